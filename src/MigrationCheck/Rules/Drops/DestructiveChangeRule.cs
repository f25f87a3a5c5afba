using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Rules.Drops;

/// <summary>Reports a change that succeeds, but deletes data or breaks the code that is still running.</summary>
internal sealed class DestructiveChangeRule : IRule
{
    public RuleDescriptor Descriptor => RuleCatalog.DestructiveChange;

    public bool LooksAt(Operation operation) =>
        operation is DropColumn or DropObjects or Truncate or RenameEnumLabel or AlterType or DeployEnded;

    public void Check(Step step, IOutcomes outcomes)
    {
        var violations = step.Operation switch
        {
            DropColumn drop when step.Column is { } column => LostData.ByDrop(step, [column], drop.Cascade),
            DropObjects drop => LostData.ByDrop(step, NamedObjects(step, drop), drop.Cascade),
            Truncate truncate when step.Table is { } table => LostData.ByTruncate(step, table, truncate),
            RenameEnumLabel rename => LostNames.ByLabelRename(step, rename),
            AlterType change when step.Column is { } column => LostNames.ByTypeChange(step, column, change),
            DeployEnded => LostNames.AtEndOfDeploy(step).Concat(LostParts.AtEndOfDeploy(step)),
            _ => [],
        };
        foreach (var violation in violations)
        {
            outcomes.Report(violation);
        }
    }

    private static List<CatalogObject> NamedObjects(Step step, DropObjects drop)
    {
        var objects = drop.Objects.Select(name => step.Catalog.Find(name) ?? AssumedTable(step, drop, name));
        return [.. objects.OfType<CatalogObject>()];
    }

    /// <summary>A stand-in for a table that the history never created, but that a plain DROP expects.</summary>
    private static Table? AssumedTable(Step step, DropObjects drop, ObjectName name)
    {
        if (name.Kind != ObjectKind.Table || drop.IfExists || step.Frame.IsGuarded)
        {
            return null;
        }

        return new Table(step.Catalog.SchemaFor(name.Name), name.Name.Name) { IsAssumed = true };
    }
}
