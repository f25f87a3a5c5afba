using MigrationCheck.Corpus.Postgres;
using MigrationCheck.Corpus.Record;
using MigrationCheck.Diagnostics;
using MigrationCheck.Replay;

namespace MigrationCheck.Corpus.Judging;

/// <summary>
/// Compares the replayed schema with <c>pg_catalog</c> after each migration of one history. What the replay lacks is
/// "missing", and what only the replay has is "extra".
/// </summary>
/// <param name="isNamed">Whether a table's name stands anywhere in the history's SQL.</param>
internal sealed class CatalogComparison(Session session, ProjectRecord record, Func<string, bool> isNamed)
{
    private readonly HashSet<(string Kind, string Target)> _recorded = [];
    private readonly Dictionary<(string Actual, string? Replayed, string Type), bool> _sameDefaults = [];
    private string _file = "";

    /// <summary>The database before the history began. Its tables are not the history's.</summary>
    public Catalog Platform { get; init; } = new(relations: [], enums: []);

    public void Compare(string file, Catalog actual, SchemaSnapshot replayed)
    {
        _file = file;
        var isOwn = StandIns.OwnTables(session, Platform);
        var unmatched = replayed
            .Tables.Where(table => isOwn(table.Schema, table.Name))
            .ToDictionary(table => (table.Schema, table.Name));
        foreach (var table in actual.Tables.Where(table => isOwn(table.Schema, table.Name)))
        {
            var isReplayed = unmatched.Remove((table.Schema, table.Name), out var replayedTable);
            record.Catalog += isReplayed ? CompareTable(table, replayedTable!) : MissingTable(table);
        }

        foreach (var table in unmatched.Values)
        {
            record.Catalog += ExtraTable(table);
        }
    }

    private CatalogTotals MissingTable(PgTable table) =>
        OneSidedTable(
            "table missing",
            table.Schema,
            table.Name,
            table.Columns.Count,
            table.Constraints.Count,
            table.Indexes.Count
        );

    private CatalogTotals ExtraTable(TableSnapshot table) =>
        OneSidedTable(
            "table extra",
            table.Schema,
            table.Name,
            table.Columns.Count,
            table.Constraints.Count,
            table.Indexes.Count
        );

    private CatalogTotals OneSidedTable(
        string kind,
        string schema,
        string name,
        int columns,
        int constraints,
        int indexes
    )
    {
        // A computed name may hold today's date, which must not get into the record.
        var isComputed = !isNamed(name);
        RecordDifference(kind, new Target(schema, isComputed ? MaskDigits(name) : name));
        return new CatalogTotals(
            Tables: Agreement.AllDifferent(1),
            Columns: Agreement.AllDifferent(columns),
            ColumnsInUnnamedTables: isComputed ? Agreement.AllDifferent(columns) : Agreement.None,
            Constraints: Agreement.AllDifferent(constraints),
            Indexes: Agreement.AllDifferent(indexes)
        );
    }

    private static string MaskDigits(string name) =>
        string.Concat(name.Select(character => char.IsAsciiDigit(character) ? '#' : character));

    private CatalogTotals CompareTable(PgTable actual, TableSnapshot replayed)
    {
        var columns = CompareColumns(actual, replayed);
        var constraints = CompareNames(
            "constraint",
            actual,
            actual.Constraints.Select(constraint => constraint.Name),
            replayed.Constraints.Select(constraint => constraint.Name)
        );
        var indexes = CompareNames(
            "index",
            actual,
            actual.Indexes.Select(index => index.Name),
            replayed.Indexes.Select(index => index.Name)
        );
        var tables = new Agreement(Compared: 1, Equal: 1);
        return new CatalogTotals(tables, columns, ColumnsInUnnamedTables: Agreement.None, constraints, indexes);
    }

    private Agreement CompareColumns(PgTable actual, TableSnapshot replayed)
    {
        var agreement = Agreement.None;
        var unmatched = replayed.Columns.ToDictionary(column => column.Name);
        foreach (var column in actual.Columns)
        {
            var difference = unmatched.Remove(column.Name, out var replayedColumn)
                ? FirstDifference(column, replayedColumn)
                : new ColumnDifference("column missing");
            agreement = agreement.Plus(isEqual: difference is null);
            if (difference is not null)
            {
                RecordDifference(
                    difference.Kind,
                    new Target(actual.Schema, actual.Name, column.Name),
                    difference.Detail
                );
            }
        }

        foreach (var name in unmatched.Keys)
        {
            RecordDifference("column extra", new Target(actual.Schema, actual.Name, name));
        }

        return agreement + Agreement.AllDifferent(unmatched.Count);
    }

    private ColumnDifference? FirstDifference(PgColumn actual, ColumnSnapshot replayed)
    {
        if (!IsSameType(actual, replayed.Type))
        {
            return new("type", $"PostgreSQL {actual.TypeName}, replay {replayed.Type ?? "unknown"}");
        }

        if (actual.NotNull != replayed.NotNull)
        {
            return new("nullability", actual.NotNull ? "PostgreSQL NOT NULL" : "PostgreSQL nullable");
        }

        var isGeneratedInReplay = replayed.Generated is not null;
        if (actual.IsIdentity != replayed.IsIdentity || actual.IsGenerated != isGeneratedInReplay)
        {
            return new("generation");
        }

        if (!actual.IsGenerated && !IsSameDefault(actual, replayed.Default))
        {
            return new("default", $"PostgreSQL {actual.Default ?? "none"}, replay {replayed.Default ?? "none"}");
        }

        return null;
    }

    private static bool IsSameType(PgColumn actual, string? replayed)
    {
        if (replayed == actual.TypeName)
        {
            return true;
        }

        // The stand-in for PostGIS keeps no type modifiers, so geometry(Point, 4326) is plain geometry there.
        return actual.Type.Name is "geometry" or "geography" && replayed?.Split('(')[0] == actual.TypeName;
    }

    private bool IsSameDefault(PgColumn actual, string? replayed)
    {
        var key = (actual.Default ?? "NULL", replayed, actual.TypeName);
        if (!_sameDefaults.TryGetValue(key, out var isSame))
        {
            isSame = actual.Default == replayed || session.RolledBack(() => IsPlannedAlike(actual, replayed));
            _sameDefaults[key] = isSame;
        }

        return isSame;
    }

    // The replay keeps a default as written, such as 'x' for 'x'::text. PostgreSQL's planner brings both to one form.
    private bool IsPlannedAlike(PgColumn actual, string? replayed)
    {
        var planned = PlannedForm(actual.Default, actual.TypeName);
        return planned is not null && planned == PlannedForm(replayed, actual.TypeName);
    }

    private string? PlannedForm(string? expression, string type)
    {
        // The line break ends any comment in the expression. The plan's second line shows the output.
        var plan = session.TryQuery($"EXPLAIN (VERBOSE, COSTS OFF) SELECT ({expression ?? "NULL"}\n)::{type}");
        return plan?[1][0];
    }

    private Agreement CompareNames(string kind, PgTable table, IEnumerable<string> actual, IEnumerable<string> replayed)
    {
        Target TargetOf(string name) => new(table.Schema, table.Name) { Name = name };

        var unmatched = replayed.ToHashSet();
        var agreement = Agreement.None;
        foreach (var name in actual)
        {
            var isReplayed = unmatched.Remove(name);
            agreement = agreement.Plus(isReplayed);
            if (!isReplayed)
            {
                RecordDifference($"{kind} missing", TargetOf(name));
            }
        }

        foreach (var name in unmatched)
        {
            RecordDifference($"{kind} extra", TargetOf(name));
        }

        return agreement + Agreement.AllDifferent(unmatched.Count);
    }

    /// <summary>Records a difference, but only at the first migration that shows it.</summary>
    private void RecordDifference(string kind, Target target, string? detail = null)
    {
        if (_recorded.Add((kind, target.ToString())))
        {
            record.Differences.Add(new CatalogDifference(_file, kind, target.ToString()) { Detail = detail });
        }
    }

    private sealed record ColumnDifference(string Kind, string? Detail = null);
}
