using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows.Solving;
using MigrationCheck.Rules.Preflight;

namespace MigrationCheck.Rules.DataWrites;

/// <summary>Writes the preflight queries of the writes that are simple enough to have one.</summary>
internal static class WritePreflights
{
    private const int MaxListedRows = 50;

    /// <summary>Asks whether a deployed row has one of the constant keys that an INSERT lists.</summary>
    public static string? HasKey(Write write, TableIndex index, List<WrittenRow> rows)
    {
        var columns = index.Shape.Keys.Select(key => key.Column).OfType<Column>().ToList();
        if (
            columns.Count < index.Shape.Keys.Count
            || index.Shape.Where is not null
            || !IsAsDeployed(write, write.Table, columns)
        )
        {
            return null;
        }

        if (Listed(write, rows, columns, columns) is not { } tests)
        {
            return null;
        }

        return Preflights.AnyRow(write.Step, write.Table, columns, string.Join(" OR ", tests));
    }

    /// <summary>
    /// Asks whether one of the constant keys that an INSERT lists is missing from the referenced table.
    /// </summary>
    public static string? LacksParent(Write write, Constraint key, Reference reference, List<WrittenRow> rows)
    {
        if (reference.Columns.Count != key.Columns.Count || !IsAsDeployed(write, reference.Table, reference.Columns))
        {
            return null;
        }

        var parent = DeployedTables.Untouched(write.Step, reference.Table, reference.Columns);
        if (parent is null || Listed(write, rows, key.Columns, reference.Columns) is not { } tests)
        {
            return null;
        }

        var isMissing = tests.Select(test => $"NOT EXISTS (SELECT 1 FROM {parent} WHERE {test})");
        return $"SELECT {string.Join(" OR ", isMissing)} AS would_fail;";
    }

    /// <summary>Asks whether any row references a table that a DELETE empties.</summary>
    public static string? IsReferenced(Write write, Constraint key, Reference reference)
    {
        var deletesAll =
            write is { Operation: Delete { Where: null, From: [] }, Through: [] } && !write.Step.Frame.IsGuarded;
        if (
            !deletesAll
            || !key.Holds
            || !IsAsDeployed(write, key.Table, key.Columns)
            || !IsAsDeployed(write, reference.Table, [])
        )
        {
            return null;
        }

        var hasKey = key.Columns.Select(column => $"{column.SqlName} IS NOT NULL");
        return Preflights.AnyRow(write.Step, key.Table, key.Columns, string.Join(" AND ", hasKey));
    }

    private static bool IsAsDeployed(Write write, Table table, IReadOnlyList<Column> columns) =>
        write.Log.To(table).Count == 0 && !columns.Any(column => HasNewValues(write.Step, column));

    // A query cannot name an enum label before the deploy has added it.
    private static bool HasNewValues(Step step, Column column) =>
        step.Catalog.IsNew(column) || step.Database.Deploy.AddedLabels.Any(added => added.Type == column.Type?.Enum);

    /// <summary>For each listed row, the condition that a row has its values in some other columns.</summary>
    private static List<string>? Listed(
        Write write,
        List<WrittenRow> rows,
        IReadOnlyList<Column> given,
        IReadOnlyList<Column> tested
    )
    {
        var isPlainList =
            write.Operation is Insert { Source.Values.Count: > 0, MaySkipRows: false } && !write.Step.Frame.IsGuarded;
        var areConstant = rows.TrueForAll(row =>
            given.All(column => row.Values[column] is Constant { MayBeNull: false })
        );
        if (!isPlainList || !areConstant || rows.Count > MaxListedRows)
        {
            return null;
        }

        return
        [
            .. rows.Select(row =>
                    string.Join(
                        " AND ",
                        tested.Zip(given, (column, from) => Equality(column, (Constant)row.Values[from]))
                    )
                )
                .Distinct(),
        ];
    }

    private static string Equality(Column column, Constant value) =>
        $"{column.SqlName} = {Identifier.QuoteLiteral(value.Value.Value)}";
}
