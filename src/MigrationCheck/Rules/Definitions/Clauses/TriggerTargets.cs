using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Clauses;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Postgres;

namespace MigrationCheck.Rules.Definitions.Clauses;

/// <summary>Judges a trigger against its table and its function.</summary>
internal static class TriggerTargets
{
    public static IEnumerable<Objection> ObjectionsTo(TriggerClause trigger, Subject subject)
    {
        Objection?[] objections =
        [
            ObjectionToTransitionTables(trigger, subject),
            ObjectionToCondition(trigger, subject),
            ObjectionToFunction(trigger, subject),
        ];
        return objections.OfType<Objection>();
    }

    private static Objection? ObjectionToTransitionTables(TriggerClause trigger, Subject subject)
    {
        var isInFamily = subject.Table is { IsPartitioned: true } or { Parents.Count: > 0 };
        if (!isInFamily || trigger is not { HasTransitionTables: true, IsForEachRow: true })
        {
            return null;
        }

        return new Objection(
            SqlStates.FeatureNotSupported,
            $"Trigger {subject.Name} fires for each row of a partitioned or child table, "
                + "and so has no transition tables.",
            "Write FOR EACH STATEMENT, or remove REFERENCING."
        ).Given(subject.Table);
    }

    // Before a row is written, its generated and system columns have no values yet.
    private static Objection? ObjectionToCondition(TriggerClause trigger, Subject subject)
    {
        if (trigger is not { IsBefore: true, IsForEachRow: true, When: { } condition })
        {
            return null;
        }

        const string Help = "Compare only plain columns, or make the trigger fire AFTER.";
        var start = $"Trigger {subject.Name} fires before the write, so its WHEN cannot read";
        var parts = condition.Flatten();
        var read = parts.OfType<ColumnRef>().Where(part => part.Qualifier == "new").Select(part => part.Name).ToList();
        if (read.Find(Builtins.IsSystemColumn) is { } system)
        {
            return new Objection(SqlStates.FeatureNotSupported, $"{start} the system column NEW.{system}.", Help);
        }

        var readsAll = parts.Exists(part =>
            part is Star { Qualifier: "new" } or ColumnRef { Qualifier: null, Name: "new" }
        );
        var generated = subject.Table?.Columns.FirstOrDefault(column =>
            column.Generated is not null && (readsAll || read.Contains(column.Name))
        );
        if (generated is null)
        {
            return null;
        }

        var message = $"{start} the generated column {generated.Name} of NEW.";
        return new Objection(SqlStates.InvalidObjectDefinition, message, Help).Given(generated);
    }

    private static Objection? ObjectionToFunction(TriggerClause trigger, Subject subject)
    {
        var candidates = subject.Catalog.FindRoutines(trigger.Function).Where(routine => routine.Signature.Count == 0);
        if (
            candidates.ToList() is not [var function]
            || function.Definition.Returns?.Name.Name is "trigger" or "opaque"
        )
        {
            return null;
        }

        var message = $"Trigger {subject.Name} runs {function.Description}, which does not return trigger.";
        const string Help = "Declare the function with RETURNS trigger.";
        return new Objection(SqlStates.InvalidObjectDefinition, message, Help).Given(function);
    }
}
