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
            case EnableTrigger set when set.IsEnabled || !step.Frame.IsGuarded:
                foreach (
                    var trigger in table
                        .Attachments.OfType<Trigger>()
                        .Where(trigger => !trigger.IsRule && (set.Name ?? trigger.Name) == trigger.Name)
                )
                {
                    trigger.IsEnabled = set.IsEnabled;
                }

                break;
            case ChangeAttachment { NewName: null } drop:
                Find(table, drop.Name, drop.IsPolicy)?.Drop();
                break;
            case ChangeAttachment { NewName: { } name } rename:
                Find(table, rename.Name, rename.IsPolicy)?.Name = name;
                break;
        }
    }

    public static Attachment? Find(Table table, string name, bool isPolicy) =>
        table.Attachments.FirstOrDefault(other => other is Policy == isPolicy && other.Name == name);

    private static void SetPolicy(WritableStep step, Table table, SetPolicy set)
    {
        var policy = Find(table, set.Name, isPolicy: true) as Policy;
        if (policy is null || set.IsNew)
        {
            policy?.Drop();
            table.Add(policy = step.Catalog.Stamp(new Policy(table, set.Name)));
        }

        policy.UsingReads = set.Using is null ? policy.UsingReads : Reads(step, set.Using, table, [table.Name]);
        policy.CheckReads = set.WithCheck is null ? policy.CheckReads : Reads(step, set.WithCheck, table, [table.Name]);
        policy.Release(static _ => true);
        policy.DependOn(policy.UsingReads.Union(policy.CheckReads));
    }

    private static void CreateTrigger(WritableStep step, Table table, CreateTrigger create)
    {
        Find(table, create.Name, isPolicy: false)?.Drop();
        var function = create.Function is { } name ? step.Catalog.FindRoutine(new Call(name, [])) : null;
        var trigger = step.Catalog.Stamp(new Trigger(table, create, function));
        table.Add(trigger);
        trigger.DependOn(
            create.Columns.Select(table.FindColumn).Append<CatalogObject?>(function).OfType<CatalogObject>()
        );
        trigger.DependOn(create.When is null ? [] : Reads(step, create.When, table, ["new", "old"]));
    }

    private static HashSet<CatalogObject> Reads(WritableStep step, Expr expression, Table table, string[] aliases)
    {
        var reads = new HashSet<CatalogObject>();
        if (expression is not Literal)
        {
            var scope = new Scope();
            scope.Sources.AddRange(
                aliases.Select(alias => Source.Of(table, new RowGroup(step.Rows.Unconstrained), alias))
            );
            new QueryEvaluator(step.Rows, reads).Read([expression], scope);
        }

        return reads;
    }
}
