using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows;
using MigrationCheck.Replay.Rows.Expressions;
using MigrationCheck.Replay.Rows.Queries;

namespace MigrationCheck.Replay.Changes;

/// <summary>Makes, changes and drops policies, triggers and rules.</summary>
internal static class AttachmentChanges
{
    public static void Apply(WritableStep step, Table table)
    {
        switch (step.Operation)
        {
            case SetPolicy set:
                SetPolicy(step, table, set);
                break;
            case CreateTrigger create:
                CreateTrigger(step, table, create);
                break;
            case EnableTrigger enable:
                EnableOrDisableTriggers(step, table, enable);
                break;
            case ChangeAttachment change:
                RenameOrDrop(table, change);
                break;
        }
    }

    /// <summary>The table's policy of that name, or else its trigger or rule.</summary>
    public static Attachment? Find(Table table, string name, bool isPolicy) =>
        table.Attachments.FirstOrDefault(attachment => (attachment is Policy) == isPolicy && attachment.Name == name);

    private static void SetPolicy(WritableStep step, Table table, SetPolicy set)
    {
        var policy = Find(table, set.Name, isPolicy: true) as Policy;
        if (policy is null || set.IsNew)
        {
            policy?.Drop();
            policy = step.Catalog.Stamp(new Policy(table, set.Name) { Command = set.Command });
            table.Add(policy);
        }

        if (set.Using is not null)
        {
            policy.UsingReads = ObjectsReadBy(step, set.Using, table, aliases: [table.Name]);
        }

        if (set.WithCheck is not null)
        {
            policy.CheckReads = ObjectsReadBy(step, set.WithCheck, table, aliases: [table.Name]);
        }

        policy.Release(static _ => true);
        policy.DependOn(policy.UsingReads.Union(policy.CheckReads));
    }

    private static void CreateTrigger(WritableStep step, Table table, CreateTrigger create)
    {
        var replaced = Find(table, create.Name, isPolicy: false);
        replaced?.Drop();

        var function = create.Function is { } name ? step.Catalog.FindRoutine(new Call(name, Arguments: [])) : null;
        var trigger = step.Catalog.Stamp(new Trigger(table, create, function));
        table.Add(trigger);

        trigger.DependOn(create.Columns.Select(table.FindColumn).OfType<Column>());
        if (function is not null)
        {
            trigger.DependOn(function);
        }

        if (create.When is not null)
        {
            trigger.DependOn(ObjectsReadBy(step, create.When, table, aliases: ["new", "old"]));
        }
    }

    private static void EnableOrDisableTriggers(WritableStep step, Table table, EnableTrigger enable)
    {
        // A trigger that is disabled only under a condition may still fire.
        if (!enable.IsEnabled && step.Frame.IsGuarded)
        {
            return;
        }

        foreach (var trigger in table.Attachments.OfType<Trigger>())
        {
            var isMeant = enable.Name is null || enable.Name == trigger.Name;
            if (isMeant && !trigger.IsRule)
            {
                trigger.IsEnabled = enable.IsEnabled;
            }
        }
    }

    private static void RenameOrDrop(Table table, ChangeAttachment change)
    {
        if (Find(table, change.Name, change.IsPolicy) is not { } attachment)
        {
            return;
        }

        if (change.NewName is null)
        {
            attachment.Drop();
        }
        else
        {
            attachment.Name = change.NewName;
        }
    }

    /// <param name="aliases">The names under which the condition sees the table's row.</param>
    private static HashSet<CatalogObject> ObjectsReadBy(
        WritableStep step,
        Expr condition,
        Table table,
        string[] aliases
    )
    {
        var reads = new HashSet<CatalogObject>();
        if (condition is Literal)
        {
            return reads;
        }

        var scope = new Scope();
        foreach (var alias in aliases)
        {
            scope.Sources.Add(Source.Of(table, new RowGroup(step.Rows.Unconstrained), alias));
        }

        new QueryEvaluator(step.Rows, reads).Read([condition], scope);
        return reads;
    }
}
