using MigrationCheck.Parsing.Native;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Parsing.Translation;

namespace MigrationCheck.Parsing.Clauses;

/// <summary>The clauses of one statement, in the order in which they are written.</summary>
internal sealed class StatementClauses
{
    private readonly List<Clause> _all = [];

    public IReadOnlyList<Clause> All => _all;

    /// <summary>The relation that the statement makes or works on.</summary>
    public QualifiedName? Relation { get; set; }

    /// <summary>The statement makes <see cref="Relation"/>.</summary>
    public bool CreatesRelation { get; set; }

    /// <summary>The name of the routine, type, index, policy or trigger that the statement defines.</summary>
    public string? Name { get; set; }

    /// <summary>IF NOT EXISTS turns the statement into nothing when a relation has this name.</summary>
    public QualifiedName? SkippedIfTaken { get; set; }

    /// <summary>IF EXISTS turns the statement into nothing when <see cref="Relation"/> is not there.</summary>
    public bool IsSkippedIfMissing { get; set; }

    /// <summary>The columns that the statement adds, or gives another type.</summary>
    public List<DeclaredColumn> Columns { get; } = [];

    public ExpressionTranslator Expressions { get; } = new();

    public void Add(Clause clause) => _all.Add(clause);

    public void Refuse(string sqlState, string message, string help, int since = 0) =>
        Add(new Malformed(sqlState, message, help, since));

    /// <summary>Adds an expression, unless the node is missing.</summary>
    public void AddExpression(Node wrapped, Place place)
    {
        if (wrapped.Exists)
        {
            Add(new ExpressionClause(Expressions.Translate(wrapped), place));
        }
    }

    /// <summary>Marks the clauses that <paramref name="read"/> adds as written on a column.</summary>
    public void OnColumn(string column, bool ifNotExists, Action read)
    {
        var first = _all.Count;
        read();
        for (var i = first; i < _all.Count; i++)
        {
            _all[i] = _all[i] with { Column = column, IsSkippedWithColumn = ifNotExists };
        }
    }

    /// <summary>The first name that occurs twice, if any.</summary>
    public static string? FirstRepeated(IEnumerable<string> names)
    {
        var seen = new HashSet<string>();
        return names.FirstOrDefault(name => !seen.Add(name));
    }
}

/// <summary>A column as a statement declares it.</summary>
/// <param name="Type">Null where it only adds options to an inherited column.</param>
internal sealed record DeclaredColumn(string Name, TypeName? Type)
{
    public bool IsGenerated { get; init; }

    public bool IsVirtual { get; init; }

    /// <summary>ADD COLUMN IF NOT EXISTS leaves a column of this name as it is.</summary>
    public bool IfNotExists { get; init; }
}
