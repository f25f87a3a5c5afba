using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Rules.Messages;

namespace MigrationCheck.Rules.Drops;

/// <summary>Reports a DROP or TRUNCATE that fails because something depends on what it names.</summary>
internal sealed class DropTableInUseRule : IRule
{
    public RuleDescriptor Descriptor => RuleCatalog.DropTableInUse;

    public bool LooksAt(Operation operation) =>
        operation is DropObjects { Cascade: false } or Truncate { Cascade: false };

    public void Check(Step step, IOutcomes outcomes)
    {
        var violation = step.Operation switch
        {
            DropObjects drop => CheckDrop(step, drop),
            Truncate when step.Table is { } table && !step.Frame.IsGuarded => CheckTruncate(step, table),
            _ => null,
        };
        if (violation is not null)
        {
            outcomes.Report(violation);
        }
    }

    private static Violation? CheckDrop(Step step, DropObjects drop)
    {
        if (drop.Objects is [] or [{ Kind: ObjectKind.Index or ObjectKind.Extension }, ..])
        {
            return null;
        }

        var dropped = drop.Objects.Select(step.Catalog.Find).OfType<CatalogObject>();
        return Dependents.InUse(step, [.. dropped.Where(HasKnownUses)]);
    }

    // Calls are matched without their argument types, so only a trigger's use of a function is certain.
    private static bool HasKnownUses(CatalogObject item) =>
        item is not Routine routine || routine.Definition.Returns?.Name.Name == "trigger";

    private static Violation? CheckTruncate(Step step, Table table)
    {
        var truncated = TablesTruncatedTogether(step);
        if (!truncated.Contains(table))
        {
            return null;
        }

        var keysFromOutside = table.ReferencingKeys.Where(key => !truncated.Contains(key.Table));
        if (keysFromOutside.FirstOrDefault(step.Catalog.IsCertain) is not { } foreignKey)
        {
            return null;
        }

        var message = $"Table {table.DisplayName} cannot be truncated while {foreignKey.Description} references it.";
        return new Violation(Targets.Of(table), message)
        {
            SqlState = SqlStates.FeatureNotSupported,
            Remedy = () => new Remedy("Truncate both tables in one statement, or use DELETE."),
        };
    }

    private static List<Table> TablesTruncatedTogether(Step step)
    {
        var truncates = step.Site.Statement.Operations.OfType<Truncate>();
        var named = truncates.Select(truncate => step.Catalog.FindTable(truncate.Table.Name)).OfType<Table>();
        return [.. named.SelectMany(table => table.WithDescendants())];
    }
}
