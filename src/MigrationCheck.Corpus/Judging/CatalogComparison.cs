using MigrationCheck.Corpus.Postgres;
using MigrationCheck.Corpus.Record;
using MigrationCheck.Diagnostics;
using MigrationCheck.Replay;

namespace MigrationCheck.Corpus.Judging;

/// <summary>Compares the replayed schema with <c>pg_catalog</c> after each migration of one history.</summary>
/// <param name="isNamed">Whether a table's name stands anywhere in the history's SQL.</param>
internal sealed class CatalogComparison(Session session, ProjectRecord record, Func<string, bool> isNamed)
{
    private readonly HashSet<(string, string)> _seen = [];
    private readonly Dictionary<(string, string?, string), bool> _sameDefaults = [];
    private string _file = "";

    /// <summary>The database before the history began. Its tables are not the history's.</summary>
    public Catalog Platform { get; init; } = new([], []);

    public void Compare(string file, Catalog actual, SchemaSnapshot replayed)
    {
        _file = file;
        var isOwn = StandIns.OwnTables(session, Platform);
        var tables = replayed
            .Tables.Where(table => isOwn(table.Schema, table.Name))
            .ToDictionary(table => (table.Schema, table.Name));
        foreach (var table in actual.Tables.Where(table => isOwn(table.Schema, table.Name)))
        {
            tables.Remove((table.Schema, table.Name), out var twin);
            record.Catalog += twin is null
                ? OneSided(
                    table.Schema,
                    table.Name,
                    "table missing",
                    table.Columns.Count,
                    table.Constraints.Count,
                    table.Indexes.Count
                )
                : Compare(table, twin);
        }

        foreach (var table in tables.Values)
        {
            record.Catalog += OneSided(
                table.Schema,
                table.Name,
                "table extra",
                table.Columns.Count,
                table.Constraints.Count,
                table.Indexes.Count
            );
        }
    }

    // The stand-in for PostGIS keeps no type modifiers.
    private static bool IsSameType(PgColumn actual, string? replayed) =>
        replayed == actual.TypeName
        || (actual.Type.Name is "geometry" or "geography" && replayed?.Split('(')[0] == actual.TypeName);

    private CatalogTotals OneSided(string schema, string name, string kind, int columns, int constraints, int indexes)
    {
        // A computed name may hold today's date, which the record must not.
        var named = isNamed(name);
        Differ(
            kind,
            new Target(schema, named ? name : string.Concat(name.Select(c => char.IsAsciiDigit(c) ? '#' : c))),
            null
        );
        return new CatalogTotals(
            new(1, 0),
            new(columns, 0),
            new(named ? 0 : columns, 0),
            new(constraints, 0),
            new(indexes, 0)
        );
    }

    private CatalogTotals Compare(PgTable table, TableSnapshot twin)
    {
        var columns = Agreement.None;
        var replayed = twin.Columns.ToDictionary(column => column.Name);
        foreach (var column in table.Columns)
        {
            var difference = replayed.Remove(column.Name, out var other)
                ? Difference(column, other)
                : ("column missing", null);
            columns = columns.Count(difference is null);
            if (difference is var (kind, detail))
            {
                Differ(kind, new Target(table.Schema, table.Name, column.Name), detail);
            }
        }

        replayed
            .Keys.ToList()
            .ForEach(name => Differ("column extra", new Target(table.Schema, table.Name, name), null));
        return new CatalogTotals(
            new(1, 1),
            columns + new Agreement(replayed.Count, 0),
            Agreement.None,
            CompareNames(
                "constraint",
                table,
                table.Constraints.Select(constraint => constraint.Name),
                twin.Constraints.Select(constraint => constraint.Name)
            ),
            CompareNames(
                "index",
                table,
                table.Indexes.Select(index => index.Name),
                twin.Indexes.Select(index => index.Name)
            )
        );
    }

    private (string Kind, string? Detail)? Difference(PgColumn actual, ColumnSnapshot replayed) =>
        !IsSameType(actual, replayed.Type)
            ? ("type", $"PostgreSQL {actual.TypeName}, replay {replayed.Type ?? "unknown"}")
        : actual.NotNull != replayed.NotNull
            ? ("nullability", $"PostgreSQL {(actual.NotNull ? "NOT NULL" : "nullable")}")
        : (actual.IsIdentity, actual.IsGenerated) != (replayed.IsIdentity, replayed.Generated is not null)
            ? ("generation", null)
        : !actual.IsGenerated && !IsSameDefault(actual, replayed.Default)
            ? ("default", $"PostgreSQL {actual.Default ?? "none"}, replay {replayed.Default ?? "none"}")
        : null;

    // The replay keeps a default as written. PostgreSQL's planner brings both to one form.
    private bool IsSameDefault(PgColumn actual, string? replayed)
    {
        var key = (actual.Default ?? "NULL", replayed, actual.TypeName);
        if (!_sameDefaults.TryGetValue(key, out var isSame))
        {
            string? Planned(string? expression) =>
                session
                    .TryQuery($"EXPLAIN (VERBOSE, COSTS OFF) SELECT ({expression ?? "NULL"}\n)::{actual.TypeName}")
                    ?[1][0];
            _sameDefaults[key] = isSame =
                actual.Default == replayed
                || session.RolledBack(() => Planned(actual.Default) is { } plan && plan == Planned(replayed));
        }

        return isSame;
    }

    private Agreement CompareNames(string kind, PgTable table, IEnumerable<string> actual, IEnumerable<string> replayed)
    {
        var extra = replayed.ToHashSet();
        var agreement = Agreement.None;
        foreach (var name in actual)
        {
            var isReplayed = extra.Remove(name);
            agreement = agreement.Count(isReplayed);
            if (!isReplayed)
            {
                Differ($"{kind} missing", new Target(table.Schema, table.Name) { Name = name }, null);
            }
        }

        extra
            .ToList()
            .ForEach(name => Differ($"{kind} extra", new Target(table.Schema, table.Name) { Name = name }, null));
        return agreement + new Agreement(extra.Count, 0);
    }

    private void Differ(string kind, Target target, string? detail)
    {
        if (_seen.Add((kind, target.ToString())))
        {
            record.Differences.Add(new CatalogDifference(_file, kind, target.ToString()) { Detail = detail });
        }
    }
}
