using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Procedures;
using MigrationCheck.Replay.Rows;
using MigrationCheck.Replay.Rows.Expressions;
using MigrationCheck.Replay.Rows.Keys;
using MigrationCheck.Replay.Rows.Partners;
using MigrationCheck.Replay.Rows.Queries;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Changes;

/// <summary>
/// Finds the rows that a statement surely writes for each row of another table. After
/// <c>INSERT INTO teams (id) SELECT team_id FROM users</c>, for example, each user's team exists.
/// </summary>
internal static class CopiedRows
{
    public static List<Derivation> OfInsert(Step step, Table table, Insert insert)
    {
        var readsQuery = insert.Source is { Values: [] };
        if (!readsQuery || Triggers.MaySkipRows(table, Writes.Insert))
        {
            return [];
        }

        // ON CONFLICT may skip rows because of a key that we do not know.
        if (insert.MaySkipRows && !step.Catalog.KnowsAllParts(table))
        {
            return [];
        }

        // With several keys, there is no telling which of its values a skipped row shares with the one that is there.
        var columns = InsertedRows.TargetColumns(table, insert);
        var conflictKeys = ConflictKeys(step.Rows, table, insert, columns);
        if (conflictKeys.Count > 1)
        {
            return [];
        }

        var source = InsertedRows.Of(step, table, insert).FirstOrDefault()?.Source;
        return OfQuery(step, columns, source, conflictKeys.FirstOrDefault());
    }

    /// <summary>The copies that a query makes, with only those values that the columns keep as given.</summary>
    /// <param name="conflictKey">The key on which ON CONFLICT may skip a row, if any.</param>
    public static List<Derivation> OfQuery(
        Step step,
        IReadOnlyList<Column> columns,
        QueryRow? source,
        List<Column?>? conflictKey = null
    )
    {
        if (source is null || step.Frame.IsGuarded)
        {
            return [];
        }

        // The writes of one statement do not see each other's rows.
        var writeCount = step.Site.Statement.Operations.Count(operation => operation is DataOperation);
        if (writeCount > 1)
        {
            return [];
        }

        var copies = new List<Derivation>();
        foreach (var copy in source.Output.Derivations.Value)
        {
            var keptValues = new List<Term?>();
            foreach (var (column, field, value) in columns.Zip(source.Output.Fields, copy.Values))
            {
                var isKept = StoresAsGiven(column, field) && SurvivesConflict(step.Rows, column, value, conflictKey);
                keptValues.Add(isKept ? value : null);
            }

            copies.Add(copy with { Values = keptValues });
        }

        return copies;
    }

    private static bool StoresAsGiven(Column column, Field given) =>
        column.StoresUnchanged(given.Type) && !Triggers.MayFill(column);

    /// <summary>Whether the value is in the table even if ON CONFLICT skips its row.</summary>
    private static bool SurvivesConflict(IReadOnlyRowFacts rows, Column column, Term? value, List<Column?>? conflictKey)
    {
        // A row is skipped only when another with the same key is there.
        if (conflictKey is null || conflictKey.Contains(column))
        {
            return true;
        }

        // If the table was empty, that other row came from the same query, and so has the same constants.
        return value is Constant && !rows.MayHoldRows(column.Table);
    }

    /// <summary>The keys on which ON CONFLICT may skip a row. An expression or unknown column in one is null.</summary>
    private static List<List<Column?>> ConflictKeys(
        IReadOnlyRowFacts rows,
        Table table,
        Insert insert,
        IReadOnlyList<Column> givenColumns
    )
    {
        if (!insert.MaySkipRows)
        {
            return [];
        }

        if (insert.ConflictColumns.Count > 0)
        {
            var namedKey = insert.ConflictColumns.Select(table.FindColumn).ToList();
            return [namedKey];
        }

        var keys = new List<List<Column?>>();
        foreach (var index in table.Indexes.Where(index => index.Shape.IsUnique))
        {
            var key = index.Shape.Keys.Select(part => part.Column).ToList();
            var neverConflicts = key.Exists(column => GetsFreshValue(rows, column, givenColumns));
            if (!neverConflicts)
            {
                keys.Add(key);
            }
        }

        return keys;
    }

    /// <summary>Whether the INSERT leaves the column to a default that never repeats, as a serial's does.</summary>
    private static bool GetsFreshValue(IReadOnlyRowFacts rows, Column? column, IReadOnlyList<Column> givenColumns) =>
        column is { FillsItself: true }
        && !givenColumns.Contains(column)
        && Uniqueness.IsFresh(ImplicitValues.DefaultOf(rows, column));
}
