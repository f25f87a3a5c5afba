using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Clauses;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Typing;
using MigrationCheck.Rules.Messages;

namespace MigrationCheck.Rules.Definitions.Operations;

/// <summary>Judges which columns an INSERT or UPDATE gives values to, and how many.</summary>
internal sealed class WriteCheck : IDefinitionCheck
{
    public bool LooksAt(Operation operation) => operation is Insert { Source: not null } or Update;

    public IEnumerable<Violation> Refusals(Step step)
    {
        if (step.Table is not { } table)
        {
            return [];
        }

        var objections = step.Operation switch
        {
            Insert { Source: { } source } insert => ObjectionsToInsert(step, table, insert, source),
            Update update => ObjectionsToUpdate(table, update),
            _ => [],
        };
        return objections.SelectMany(objection => objection.About(Targets.Of(table), step.Catalog));
    }

    private static IEnumerable<Objection> ObjectionsToInsert(Step step, Table table, Insert insert, Query source)
    {
        if (!insert.SetsPartOfColumn && StatementClauses.FirstRepeated(insert.Columns) is { } repeated)
        {
            yield return new Objection(
                SqlStates.DuplicateColumn,
                $"INSERT lists column {repeated} twice.",
                "List it once."
            );
        }

        var widths = WidthsOf(step, insert, source);
        if (ObjectionToWidths(table, insert, widths) is { } wrongCount)
        {
            yield return wrongCount;
        }

        foreach (var (position, column) in WrittenColumns(table, insert, widths.DefaultIfEmpty(0).Max()).Index())
        {
            var isAlwaysGenerated = column.Generated is not null || (column.IsAlwaysIdentity && !MayOverride(insert));
            if (isAlwaysGenerated && GivesValue(source, position))
            {
                yield return WritesGenerated(column, "INSERT");
            }
        }

        // The update of ON CONFLICT runs for some rows only, but is checked whether it runs or not.
        var updates = insert.UpdatesOnConflict ? step.Site.Statement.Operations.OfType<Branch>() : [];
        var onConflict = updates.SelectMany(branch => branch.Then.AllOperations()).OfType<Update>();
        foreach (var update in onConflict.Where(update => ReferenceEquals(update.ProposedBy, insert)))
        {
            foreach (var objection in ObjectionsToUpdate(table, update))
            {
                yield return objection;
            }
        }
    }

    // The OVERRIDING clause of a MERGE is not kept.
    private static bool MayOverride(Insert insert) => insert.Overrides || insert.IsInMerge;

    /// <summary>The different numbers of values in the rows. Empty when they are not known.</summary>
    private static List<int> WidthsOf(Step step, Insert insert, Query source)
    {
        if (source.Values.Count == 0)
        {
            var columns = TypeCheck.For(step).ColumnsOf(source with { With = [.. insert.With, .. source.With] });
            return columns is null || columns.Any(column => column.IsDoubtful) ? [] : [columns.Count];
        }

        var expandsRow = source.Values.Any(row =>
            row.Any(value => value is Star or OtherExpr { Selection: Selection.AllFields })
        );
        return expandsRow ? [] : [.. source.Values.Select(row => row.Count).Distinct()];
    }

    private static Objection? ObjectionToWidths(Table table, Insert insert, List<int> widths)
    {
        const string Help = "Give one value for each column.";
        if (widths is not [var width, ..])
        {
            return null;
        }

        if (widths.Count > 1)
        {
            return new Objection(SqlStates.SyntaxError, "The rows of VALUES differ in length.", Help);
        }

        if (insert.Columns.Count > 0 && width != insert.Columns.Count)
        {
            var message = $"INSERT has different numbers of columns and values, {insert.Columns.Count} and {width}.";
            return new Objection(SqlStates.SyntaxError, message, Help);
        }

        if (insert.Columns.Count == 0 && !table.HasUnknownParts && width > table.Columns.Count)
        {
            var message = $"INSERT gives {width} values, which is more than {table.Description} has columns.";
            return new Objection(SqlStates.SyntaxError, message, Help).Given(table);
        }

        return null;
    }

    private static IEnumerable<Column> WrittenColumns(Table table, Insert insert, int width)
    {
        if (insert.Columns.Count > 0)
        {
            return insert.Columns.Select(name => Step.ColumnOf(table, name));
        }

        var knowsOrder = !table.HasUnknownParts && !table.Columns.Any(column => column.IsDoubtful);
        return knowsOrder ? table.Columns.Take(width) : [];
    }

    private static bool GivesValue(Query source, int position) =>
        source.Values.Count > 0
            ? source.Values.Any(row =>
                !row.Any(value => value is Star) && row.ElementAtOrDefault(position) is not (null or DefaultValue)
            )
            : source.Outputs.ElementAtOrDefault(position)?.Value is not DefaultValue;

    private static IEnumerable<Objection> ObjectionsToUpdate(Table table, Update update)
    {
        // Several elements or fields of one column may be set, but not together with the whole of it.
        var whole = update.Assignments.Where(assignment => !assignment.SetsPartOfColumn);
        var parts = update.Assignments.Where(assignment => assignment.SetsPartOfColumn).DistinctBy(part => part.Column);
        if (StatementClauses.FirstRepeated(whole.Concat(parts).Select(assignment => assignment.Column)) is { } repeated)
        {
            yield return new Objection(SqlStates.SyntaxError, $"UPDATE sets column {repeated} twice.", "Set it once.");
        }

        foreach (var assignment in update.Assignments.Where(assignment => assignment.Value is not DefaultValue))
        {
            if (
                table.FindColumn(assignment.Column) is { } column
                && (column.Generated is not null || column.IsAlwaysIdentity)
            )
            {
                yield return WritesGenerated(column, "UPDATE");
            }
        }
    }

    private static Objection WritesGenerated(Column column, string command)
    {
        var help =
            column.IsAlwaysIdentity && command == "INSERT"
                ? "Leave the column out, or write OVERRIDING SYSTEM VALUE."
                : "Leave the column out, or give it DEFAULT.";
        var message = $"{command} gives a value to {column.DisplayName}, which is GENERATED ALWAYS.";
        return new Objection(SqlStates.GeneratedAlways, message, help).Given(column);
    }
}
