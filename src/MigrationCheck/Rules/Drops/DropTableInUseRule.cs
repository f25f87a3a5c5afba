using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Rules.Messages;

namespace MigrationCheck.Rules.Drops;

internal sealed class DropTableInUseRule : IRule
{
    public RuleDescriptor Descriptor => RuleCatalog.DropTableInUse;

    public bool LooksAt(Operation operation) =>
        operation is DropObjects { Cascade: false } or Truncate { Cascade: false };

    public void Check(Step step, IOutcomes outcomes)
    {
        var violation = step.Operation switch
        {
            DropObjects { Objects: [{ Kind: not (ObjectKind.Index or ObjectKind.Extension) }, ..] } drop =>
                Dependents.InUse(
                    step,
                    [.. drop.Objects.Select(step.Catalog.Find).OfType<CatalogObject>().Where(IsTracked)]
                ),
            Truncate when step is { Table: { } table, Frame.IsGuarded: false } => Referenced(step, table),
            _ => null,
        };
        if (violation is not null)
        {
            outcomes.Report(violation);
        }
    }

    // Calls are matched without their argument types, so only a trigger's use of a function is certain.
    private static bool IsTracked(CatalogObject item) =>
        item is not Routine routine || routine.Definition.Returns?.Name.Name == "trigger";

    private static Violation? Referenced(Step step, Table table)
    {
        var together = step
            .Site.Statement.Operations.OfType<Truncate>()
            .Select(each => step.Catalog.FindTable(each.Table.Name))
            .OfType<Table>()
            .SelectMany(each => each.Family())
            .ToList();
        return
            together.Contains(table)
            && table.ReferencingKeys.FirstOrDefault(key => !together.Contains(key.Table) && step.Catalog.IsCertain(key))
                is { } foreignKey
            ? new Violation(
                Targets.Of(table),
                $"Table {table.DisplayName} cannot be truncated while {foreignKey.Description} references it."
            )
            {
                Remedy = () => new Remedy("Truncate both tables in one statement, or use DELETE."),
            }
            : null;
    }
}
