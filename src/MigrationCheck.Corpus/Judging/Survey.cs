using MigrationCheck.Corpus.Postgres;
using Npgsql;

namespace MigrationCheck.Corpus.Judging;

/// <summary>What a first run of a migration, without synthetic rows, shows.</summary>
/// <param name="Tables">The existing tables that it locks in any mode.</param>
/// <param name="TouchesRows">It scans or writes one of them. If not, their rows cannot matter to it.</param>
/// <param name="Error">Its first error; the other statements are run all the same.</param>
internal sealed record Survey(IReadOnlyList<PgTable> Tables, bool TouchesRows, PostgresException? Error)
{
    private const string Locks = $"""
        SELECT coalesce(indrelid, relation), mode = 'RowExclusiveLock' OR pg_stat_get_xact_numscans(relation) > 0
        FROM pg_locks LEFT JOIN pg_index ON indexrelid = relation WHERE pid = pg_backend_pid() AND relation >= {CatalogReader.FirstUserOid}
        """;

    private static readonly string[] ConstraintWords = ["unique", "primary", "check", "references", "type"];

    /// <summary>The tables to fill. Rows reach a partition through its parent.</summary>
    public IReadOnlyList<PgTable> ToFill =>
        [
            .. Tables.Where(table =>
                table.IsTable && !(table.IsPartition && Tables.Any(parent => parent.Oid == table.Parent))
            ),
        ];

    /// <summary>The enums that the migration creates.</summary>
    public IReadOnlyList<PgEnum> NewEnums { get; private init; } = [];

    /// <summary>The catalog afterwards, if the migration may add a key or a check to a table that it scans.</summary>
    public Catalog? After { get; private init; }

    public static Survey Take(Sandbox sandbox, Catalog before, IReadOnlyList<Step> steps)
    {
        var survey = sandbox.Run(stage => Take(stage, before, steps));
        if (survey.Error is { } error && Stage.NeedsCommit(error))
        {
            sandbox.UsesCopies = true;
            survey = sandbox.Run(stage => Take(stage, before, steps));
        }

        return survey;
    }

    private static Survey Take(Stage stage, Catalog before, IReadOnlyList<Step> steps)
    {
        var locks = new List<ResultRow>();
        void NoteLocks() => locks.AddRange(stage.Session.QueryPrepared(Locks));
        stage.Committing += NoteLocks;
        var errors = steps.Select(stage.Run).OfType<PostgresException>().ToList();
        NoteLocks();
        var locked = locks.Select(row => row.Number(0)).ToHashSet();
        var touchesRows = locks.Exists(row => row.Flag(1) && before.Find(row.Number(0)) is not null);
        return new Survey(
            [.. before.Relations.Where(table => locked.Contains(table.Oid))],
            touchesRows,
            errors.FirstOrDefault()
        )
        {
            After =
                touchesRows && steps.Any(step => !step.IsInert && ConstraintWords.Any(step.Mentions))
                    ? CatalogReader.ReadQualified(stage.Session)
                    : null,
            NewEnums = steps.Any(step => step.Mentions("enum"))
                ?
                [
                    .. CatalogReader
                        .ReadEnums(stage.Session)
                        .ExceptBy(before.Enums.Select(type => type.Oid), type => type.Oid),
                ]
                : [],
        };
    }
}
