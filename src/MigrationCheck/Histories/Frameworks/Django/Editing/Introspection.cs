using MigrationCheck.Histories.Frameworks.Django.Models;
using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Histories.Frameworks.Django.Editing;

internal enum KeyKind
{
    PrimaryKey,
    Unique,
    ForeignKey,
    Check,

    /// <summary>An index that is not unique.</summary>
    Index,
}

/// <param name="IsSure">False when the key may not exist.</param>
internal readonly record struct FoundKey(string Name, bool IsSure);

/// <summary>
/// Answers what Django asks the database. To drop a key it has to ask for the name, because a name outlives the
/// renaming of its table and columns.
/// </summary>
internal sealed class Introspection(KnownSchema schema)
{
    public KnownSchema Schema { get; } = schema;

    /// <summary>The names of the models' own indexes and constraints, which are never the key of a field.</summary>
    public HashSet<string> DeclaredNames { get; } = [];

    /// <summary>The collations that are not deterministic. Text in them gets no index for LIKE.</summary>
    public HashSet<string> LooseCollations { get; } = [];

    /// <summary>Whether the table has no keys but those that can be found.</summary>
    public bool IsComplete(string table) => TableNamed(table) is { IsComplete: true };

    /// <summary>The keys on exactly these columns. A primary key is found whatever its columns.</summary>
    public List<FoundKey> Find(string table, KeyKind kind, IReadOnlyList<string> columns)
    {
        if (TableNamed(table) is not { } known)
        {
            return [];
        }

        IEnumerable<KnownPart> parts = kind switch
        {
            KeyKind.Index => known.Indexes.Where(index => !index.IsUnique && index.Columns.SequenceEqual(columns)),
            KeyKind.PrimaryKey => known.Constraints.Where(key => key.Kind == ConstraintKind.PrimaryKey),
            _ => known.Constraints.Where(key => key.Kind == KindInSql(kind) && key.Columns.SequenceEqual(columns)),
        };
        return
        [
            .. parts
                .Where(part => !DeclaredNames.Contains(part.Name))
                .Select(part => new FoundKey(part.Name, part.IsSure)),
        ];
    }

    public string? SequenceOf(string table, string column) => TableNamed(table)?.Column(column)?.Sequence;

    private static ConstraintKind KindInSql(KeyKind kind) =>
        kind switch
        {
            KeyKind.Unique => ConstraintKind.Unique,
            KeyKind.ForeignKey => ConstraintKind.ForeignKey,
            _ => ConstraintKind.Check,
        };

    private KnownTable? TableNamed(string table) => Schema.Table(Identifier.Parse(DjangoNames.Quote(table)));
}
