using MigrationCheck.Diagnostics;
using MigrationCheck.Histories;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Changes;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Projections;

namespace MigrationCheck.Rules.Preflight;

/// <summary>Writes the SQL condition of a preflight query.</summary>
internal delegate string Question(QueryDraft draft);

/// <summary>Writes the read-only queries that ask the database, before the deploy, if a statement would fail.</summary>
/// <remarks>Every writer of such a query returns null when the deployed rows cannot answer the question.</remarks>
internal static class Preflights
{
    public static string Exists(string query) => $"EXISTS ({query})";

    /// <summary>The rows of a table as they are before the step.</summary>
    public static RowSet RowsOf(Step step, Table table) => step.Database.Deploy.Projection.RowsOf(step, table);

    /// <summary>A query whose answer is yes exactly where the statement fails.</summary>
    public static PreflightQuery? Ask(Step step, Question fails) => Ask(step, mayFail: fails, surelyFails: fails);

    /// <param name="mayFail">True at least where the statement fails. This is the one that is shown.</param>
    /// <param name="surelyFails">True at most there.</param>
    public static PreflightQuery? Ask(Step step, Question mayFail, Question? surelyFails)
    {
        var draft = new QueryDraft(isStrict: false);
        var shown = mayFail(draft);
        if (!draft.IsComplete || shown.Length > PreflightQuery.MaxLength)
        {
            return null;
        }

        var query = new PreflightQuery(shown);
        var projection = step.Database.Deploy.Projection;
        var hasStandIn =
            (step.Site.Script.HasUnresolvedPlaceholders || step.Site.Script.IsGenerated)
            && shown.Contains(MigrationScript.StandInPrefix, StringComparison.Ordinal);
        if (!projection.IsAskedOfDatabase || !projection.IsExact(step) || step.Frame.IsInLoop || hasStandIn)
        {
            return query;
        }

        // Under a condition the statement may not run at all.
        var (clearing, clearingTables) = Exactly(mayFail);
        var (confirming, confirmingTables) = Exactly(step.Frame.IsGuarded ? null : surelyFails);
        return query with
        {
            MayFail = clearing,
            SurelyFails = confirming,
            Tables = [.. clearingTables.Union(confirmingTables)],
            WrittenTables = [.. projection.WrittenTables],
        };
    }

    /// <summary>Asks whether the table has a row.</summary>
    public static PreflightQuery? HasRows(Step step, Table table) => Ask(step, HasAny(RowsOf(step, table)));

    public static Question HasAny(RowSet rows) =>
        draft =>
        {
            // Before PostgreSQL 16, a subquery needs an alias.
            var source = draft.Source(rows, []);
            return Exists(source.StartsWith('(') ? $"SELECT 1 FROM {source} AS deployed" : $"SELECT 1 FROM {source}");
        };

    /// <summary>Asks whether a row of the table meets a condition on some of its columns.</summary>
    public static PreflightQuery? AnyRow(Step step, Table table, IReadOnlyList<Column> columns, string condition) =>
        Ask(step, AnyOf(RowsOf(step, table), table, columns, condition));

    /// <summary>Whether one of some rows of a table meets a condition on some of its columns.</summary>
    public static Question AnyOf(RowSet rows, Table table, IEnumerable<Column> columns, string condition) =>
        draft => Exists($"SELECT 1 FROM {draft.From(rows, Names(columns), table.Name)} WHERE {condition}");

    /// <summary>Whether one of some rows of a table fails a CHECK.</summary>
    public static Question AnyFailing(RowSet rows, Table table, Constraint check) =>
        draft =>
        {
            // The planner splits NOT (a OR b) and may skip a, though the constraint would raise an error there.
            var fails = draft.IsStrict ? $"({check.Check}) IS FALSE" : $"NOT ({check.Check})";
            return AnyOf(rows, table, check.Columns, fails)(draft);
        };

    public static IEnumerable<string> Names(IEnumerable<Column> columns) => columns.Select(column => column.Name);

    /// <summary>The same query where a yes does not show that the statement fails.</summary>
    public static PreflightQuery? OnlyClearing(PreflightQuery? query) =>
        query is null ? null : query with { SurelyFails = null };

    /// <summary>The same query where a no does not show that the statement passes.</summary>
    public static PreflightQuery? OnlyConfirming(PreflightQuery? query) =>
        query is null ? null : query with { MayFail = null };

    /// <summary>The same query where no answer settles the finding.</summary>
    public static PreflightQuery? OnlyShown(PreflightQuery? query) => query is null ? null : new(query.Condition);

    /// <summary>Whether a query of the table also reads rows that its keys and some of its checks leave out.</summary>
    public static bool HasInheritors(Table table) => !table.IsPartitioned && table.Children.Count > 0;

    /// <summary>Whether an expression can be run before the deploy, because all that it uses exists then.</summary>
    public static bool CanRun(Step step, BoundExpr? expression)
    {
        if (expression is null)
        {
            return true;
        }

        if (expression.Needs(step.Catalog).Any(needed => IsNotYetThere(step, needed)))
        {
            return false;
        }

        return expression.Columns.All(read => read.Name == read.Column.Name && !HasNewLabel(step, read.Column));
    }

    /// <summary>Whether the column may be compared with a label that its enum lacks before the deploy.</summary>
    public static bool HasNewLabel(Step step, Column column) =>
        column.Type?.Enum is { } type && IsNotYetThere(step, type);

    private static bool IsNotYetThere(Step step, CatalogObject needed) =>
        step.Catalog.IsNew(needed) || step.Database.Deploy.AddedLabels.Any(added => added.Type == needed);

    /// <summary>A condition that tests the rows just as they would be at the statement, if there is one.</summary>
    private static (string? Condition, List<DeployedTable> Tables) Exactly(Question? question)
    {
        var draft = new QueryDraft(isStrict: true);
        var condition = question?.Invoke(draft);
        return draft is { IsComplete: true, IsRough: false } ? (condition, draft.Tables) : (null, []);
    }
}
