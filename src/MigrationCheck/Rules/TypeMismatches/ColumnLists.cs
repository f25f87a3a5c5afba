using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Typing;

namespace MigrationCheck.Rules.TypeMismatches;

/// <summary>Finds a query whose columns do not match, in number or in name, the place that takes them.</summary>
internal static class ColumnLists
{
    public static Violation? Misfit(Step step) =>
        step.Operation switch
        {
            CreateView create => OfNewRelation(step, $"View {create.Name}", create.Source),
            CreateTable { As: { } source } create => OfNewRelation(step, $"Table {create.Name}", source),
            Insert { Source: { } source } insert when step.Table is { } table => OfInsert(step, insert, source, table),
            _ => null,
        };

    private static Violation? OfNewRelation(Step step, string relation, QuerySource source)
    {
        if (TypeCheck.For(step).ColumnsOf(source) is not { } columns)
        {
            return null;
        }

        var isDoubtful = columns.Any(column => column.IsDoubtful);
        if (source.Columns.Count > columns.Count)
        {
            var tooMany = $"{relation} names {source.Columns.Count} columns, but its query gives {columns.Count}.";
            return Refusal(step, tooMany, SqlStates.SyntaxError, "Name one column for each output.", isDoubtful);
        }

        var namesakes = columns.Where(column => column.Name is not null).GroupBy(column => column.Name);
        if (namesakes.FirstOrDefault(group => group.Count() > 1) is not { } repeated)
        {
            return null;
        }

        var message = $"{relation} would have more than one column called {repeated.Key}.";
        const string Help = "Give each a name of its own with AS, or list the columns in place of *.";
        return Refusal(step, message, SqlStates.DuplicateColumn, Help, repeated.Any(column => column.IsDoubtful));
    }

    private static Violation? OfInsert(Step step, Insert insert, Query source, Table table)
    {
        var namesColumns = insert.Columns.Count > 0;
        if (insert.SetsPartOfColumn || (!namesColumns && !step.Catalog.KnowsAllParts(table)))
        {
            return null;
        }

        // Without a list of columns, the last ones may be left to their defaults.
        var wanted = namesColumns ? insert.Columns.Count : table.Columns.Count;
        foreach (var width in WidthsOf(step, insert, source))
        {
            if (width > wanted || (namesColumns && width < wanted))
            {
                var message =
                    $"The INSERT into {table.DisplayName} gives {Count(width, "value")} for {Count(wanted, "column")}.";
                return Refusal(
                    step,
                    message,
                    SqlStates.SyntaxError,
                    "Give one value for each column.",
                    isDoubtful: false
                );
            }
        }

        return null;
    }

    /// <summary>The numbers of values in the rows, as far as they are sure.</summary>
    private static IEnumerable<int> WidthsOf(Step step, Insert insert, Query source)
    {
        if (source.Values.Count > 0)
        {
            return source.Values.Where(row => !row.Any(StandsForSeveral)).Select(row => row.Count);
        }

        var columns = TypeCheck.For(step).ColumnsOf(source with { With = [.. insert.With, .. source.With] });
        return columns is null || columns.Any(column => column.IsDoubtful) ? [] : [columns.Count];
    }

    private static bool StandsForSeveral(Expr value) => value is Star or OtherExpr { Selection: Selection.AllFields };

    private static string Count(int number, string noun) => number == 1 ? $"1 {noun}" : $"{number} {noun}s";

    private static Violation Refusal(Step step, string message, string sqlState, string help, bool isDoubtful) =>
        new(TypeViolations.TargetOf(step), message)
        {
            SqlState = sqlState,
            IsWarning = isDoubtful,
            Remedy = () => new Remedy(help),
        };
}
