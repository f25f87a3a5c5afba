using MigrationCheck.Corpus.Judging;
using MigrationCheck.Corpus.Postgres;

namespace MigrationCheck.Corpus.Mutations;

/// <param name="PerThousand">How often it is tried. Those that few migrations lend themselves to are tried more often.</param>
/// <param name="Apply">The mutant's statements, or null when the migration has nothing to break this way.</param>
internal sealed record Mutation(string Name, int PerThousand, Func<Mutator, IEnumerable<string>?> Apply);

/// <summary>Makes the mistakes that people make, in one real migration. Whether the result fails is for PostgreSQL to say.</summary>
/// <param name="next">The statements of the migration after this one.</param>
internal sealed class Mutator(IReadOnlyList<Step> steps, IReadOnlyList<Step> next, Catalog catalog, Random random)
{
    public static IReadOnlyList<Mutation> All { get; } =
    [
        new("lose a token", 25, m => m.Replace((_, _) => true, _ => "")),
        new("misspell a keyword", 15, m => m.Replace((_, at) => at < 2, Misspell)),
        new("misspell a table", 50, m => m.Replace(m.NamesTable, Misspell)),
        new("misspell a column", 90, m => m.Replace(m.NamesColumn, Misspell)),
        new("misspell a constraint or index", 80, m => m.Replace(m.NamesConstraintOrIndex, Misspell)),
        new("misspell a reference", 220, m => m.Replace(NamesReferenced, Misspell)),
        new("misspell what is renamed", 350, m => m.Replace(NamesRenamed, Misspell)),
        new("repeat a statement", 60, m => m.Repeat()),
        new("leave out a statement", 40, m => m.LeaveOut(_ => true)),
        new("leave out a DROP", 200, m => m.LeaveOut(step => step.Has("drop"))),
        new("leave out CASCADE", 600, m =>
            m.Replace(
                (step, at) => step.WordAt(at) == "cascade" && step.Has("drop") && !step.Has("references"),
                _ => ""
            )
        ),
        new("leave out the previous migration", 60, m => m.Next()),
        new("drop a column", 45, m => m.DropColumn()),
        new("drop a table or view", 55, m => m.DropRelation()),
        new("drop an index", 45, m => m.DropIndex()),
        new("rename to a taken name", 20, m => m.RenameOntoSibling()),
        new("build an index concurrently", 90, m =>
            m.Replace((step, at) => step.CreatesIndex && step.WordAt(at) == "index", index => $"{index} CONCURRENTLY")
        ),
        new("vacuum", 6, m => m.Append(m.Pick(m.Tables) is { } table ? $"VACUUM {table.QuotedName}" : null)),
        new("use a new enum value", 20, m => m.UseNewEnumValue()),
    ];

    private IEnumerable<PgTable> Tables => catalog.Tables.Where(table => table.Columns.Count > 0);

    private static string Misspell(string word) =>
        word[0] == '"' ? $"{word[..^1]}x\""
        : word.Length > 3 ? word.Remove(word.Length - 2, 1)
        : $"{word}x";

    private static bool NamesReferenced(Step step, int at) =>
        step.Words[at].IsName
        && step.WordAt(at + 1) != "."
        && step.Words[Math.Max(0, at - 5)..at].ConvertAll(word => word.Text)
            is [.., "references"]
                or [.., "references", _, "." or "("]
                or ["references", _, ".", _, "("];

    private static bool NamesRenamed(Step step, int at) =>
        step.StartsWith("alter")
        && step.Has("rename")
        && step.Words[at].IsName
        && step.WordAt(at) != "rename"
        && (step.WordAt(at + 1) == "to" || (step.WordAt(at + 1), step.WordAt(at + 2)) == ("rename", "to"));

    private bool NamesTable(Step step, int at) =>
        step.Words[at] is { IsName: true, Name: var name } && Tables.Any(table => table.Name == name);

    private bool NamesColumn(Step step, int at) =>
        step.Words[at] is { IsName: true, Name: var name }
        && Tables.Any(table => table.Column(name) is not null && step.Mentions(table.Name));

    private bool NamesConstraintOrIndex(Step step, int at) =>
        step.Words[at] is { IsName: true, Name: var name }
        && Tables.Any(table =>
            table.Constraints.Exists(constraint => constraint.Name == name)
            || table.Indexes.Exists(index => index.Name == name)
        );

    private T? Pick<T>(IEnumerable<T> items)
        where T : class => items.ToList() is { Count: > 0 } list ? list[random.Next(list.Count)] : null;

    private IEnumerable<string>? Replace(Func<Step, int, bool> isCandidate, Func<string, string> change) =>
        Pick(
            steps.SelectMany(step =>
                step.Words.Where((_, at) => isCandidate(step, at)).Select(word => Tuple.Create(step, word.Token.Span))
            )
        )
            is var (chosen, span)
            ? steps.Select(step => step == chosen ? step.Replacing(span, change(step.Script.Text(span))) : step.Sql)
            : null;

    private IEnumerable<string>? Repeat() =>
        Pick(steps) is { } chosen
            ? steps.SelectMany(step => Enumerable.Repeat(step.Sql, step == chosen ? 2 : 1))
            : null;

    private IEnumerable<string>? LeaveOut(Func<Step, bool> isCandidate) =>
        Pick(steps.SkipLast(1).Where(isCandidate)) is { } chosen
            ? steps.Where(step => step != chosen).Select(step => step.Sql)
            : null;

    private IEnumerable<string>? Next() => next.Count == 0 ? null : next.Select(step => step.Sql);

    private IEnumerable<string>? Append(string? sql) => sql is null ? null : steps.Select(step => step.Sql).Append(sql);

    // Few columns have dependents, so two times in three it is one that a foreign key references.
    private IEnumerable<string>? DropColumn()
    {
        var referenced = Tables
            .SelectMany(table => table.Constraints)
            .Where(key => key.Kind == 'f' && catalog.Find(key.ReferencedTable) is not null)
            .Select(key => Tuple.Create(catalog.Find(key.ReferencedTable)!, key.ReferencedColumns[0]));
        var any = Tables.SelectMany(table => table.Columns.Select(column => Tuple.Create(table, column.Number)));
        return Append(
            Pick(random.Next(3) == 0 ? any : referenced) is var (owner, number)
                ? $"ALTER TABLE {owner.QuotedName} DROP COLUMN {Sql.Name(owner.Column(number).Name)}"
                : null
        );
    }

    private IEnumerable<string>? DropRelation() =>
        Append(
            Pick(catalog.Relations) is { } relation
                ? $"DROP {relation.Kind switch { 'v' => "VIEW", 'm' => "MATERIALIZED VIEW", _ => "TABLE" }} {relation.QuotedName}"
                : null
        );

    private IEnumerable<string>? DropIndex() =>
        Append(
            Pick(
                Tables.SelectMany(table =>
                    table.Indexes.Select(index => $"DROP INDEX {Sql.Name(table.Schema, index.Name)}")
                )
            )
        );

    private IEnumerable<string>? RenameOntoSibling() =>
        Append(
            Pick(Tables) is not { } table ? null
            : random.Next(2) == 0 ? $"ALTER TABLE {table.QuotedName} RENAME TO {Sql.Name(Pick(Tables)!.Name)}"
            : $"ALTER TABLE {table.QuotedName} RENAME {Sql.Name(Pick(table.Columns)!.Name)} TO {Sql.Name(Pick(table.Columns)!.Name)}"
        );

    private IEnumerable<string>? UseNewEnumValue() =>
        Append(
            Pick(
                from table in Tables
                from column in table.Columns
                where column.Type is { Category: 'E' } && !column.IsGenerated
                select $"ALTER TYPE {column.TypeName} ADD VALUE 'brand_new';\nALTER TABLE {table.QuotedName} ALTER {Sql.Name(column.Name)} SET DEFAULT 'brand_new'"
            )
        );
}
