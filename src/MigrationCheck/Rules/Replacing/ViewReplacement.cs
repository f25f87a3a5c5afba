using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Typing;
using MigrationCheck.Rules.Messages;
using MigrationCheck.Rules.TypeMismatches;

namespace MigrationCheck.Rules.Replacing;

/// <summary>A view that is replaced must keep its columns' names and types. It may add more at the end.</summary>
internal static class ViewReplacement
{
    public static Violation? Refusal(Step step, CreateView create)
    {
        var existing = step.Catalog.SchemaFor(create.Name).Relations.GetValueOrDefault(create.Name.Name);
        if (existing is not View { IsAssumed: false } view)
        {
            return null;
        }

        if (view.IsMaterialized)
        {
            return Refused(step, view, "a plain view cannot take its place") with
            {
                SqlState = SqlStates.WrongObjectType,
            };
        }

        // PostgreSQL objects to a faulty query before it compares the columns.
        var query = TypedQuery.Of(step);
        if (
            query.ColumnsNamed(create.Source.Columns) is not { } columns
            || view.TypedColumns is not { } old
            || query.Check.Problems.Count > 0
        )
        {
            return null;
        }

        if (Difference(old, columns) is not { } difference)
        {
            return null;
        }

        var violation = Refused(step, view, difference);
        var restsOnDoubt = old.Concat(columns).Any(column => column.IsDoubtful);
        return restsOnDoubt ? violation with { IsWarning = true } : violation;
    }

    private static string? Difference(IReadOnlyList<TypedColumn> old, IReadOnlyList<TypedColumn> columns)
    {
        if (columns.Count < old.Count)
        {
            var lost = old.Select(column => column.Name).Except(columns.Select(column => column.Name)).OfType<string>();
            return lost.Any() ? $"it would lose {Phrases.List(lost)}" : "it would have fewer columns";
        }

        for (var position = 0; position < old.Count; position++)
        {
            var before = old[position];
            var after = columns[position];
            if (before.Name is not null && after.Name is not null && before.Name != after.Name)
            {
                return $"its column {position + 1} would change from {before.Name} to {after.Name}";
            }

            if (before.Type is { } oldType && after.Type is { } newType && !IsSame(oldType, newType))
            {
                var name = before.Name ?? $"{position + 1}";
                return $"the type of its column {name} would change from {oldType} to {newType}";
            }
        }

        return null;
    }

    // Modifiers count too. They are compared as they are printed, since numeric(5) is numeric(5,0).
    private static bool IsSame(SqlType first, SqlType second) =>
        first.Matches(second)
        && (first.Definition is not null || second.Definition is not null || $"{first}" == $"{second}");

    private static Violation Refused(Step step, View view, string reason)
    {
        var kind = view.IsMaterialized ? "MATERIALIZED VIEW" : "VIEW";
        var alternative = view.IsMaterialized
            ? "Give the view another name"
            : "Keep the existing columns as they are and add new ones at the end";
        var remedy = DropFirst.Of(step, view, $"DROP {kind} {view.SqlName}", alternative);

        return new Violation(
            Targets.Of(view),
            $"{Phrases.Capitalize(view.Description)} cannot be replaced, because {reason}."
        )
        {
            SqlState = SqlStates.InvalidTableDefinition,
            IsWarning = !step.Catalog.IsCertain(view),
            Remedy = () => remedy,
        };
    }
}
