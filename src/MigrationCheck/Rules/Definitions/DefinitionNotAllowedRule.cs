using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Rules.Definitions.Clauses;
using MigrationCheck.Rules.Definitions.Families;
using MigrationCheck.Rules.Definitions.Operations;

namespace MigrationCheck.Rules.Definitions;

/// <summary>Finds definitions that PostgreSQL refuses on every database.</summary>
internal sealed class DefinitionNotAllowedRule : IRule
{
    /// <summary>Where two checks object to one operation, the earlier one is reported.</summary>
    private static readonly IDefinitionCheck[] Checks =
    [
        new ClauseCheck(),
        new WrittenRelationCheck(),
        new ColumnChangeCheck(),
        new ForeignKeyCheck(),
        new TablePartCheck(),
        new QueryColumnsCheck(),
        new WriteCheck(),
        new ConflictTargetCheck(),
        new TypedTableCheck(),
        new NewChildCheck(),
        new PartitionKeyCheck(),
        new ParentChangeCheck(),
        new PartitionedIndexCheck(),
        new InheritedColumnCheck(),
        new InheritedConstraintCheck(),
    ];

    public RuleDescriptor Descriptor => RuleCatalog.DefinitionNotAllowed;

    public bool LooksAt(Operation operation) => Array.Exists(Checks, check => check.LooksAt(operation));

    public void Check(Step step, IOutcomes outcomes)
    {
        if (step.Frame.IsGuarded || step.TableIsMissing || step.Site.Script.HasUnresolvedPlaceholders)
        {
            return;
        }

        // PostgreSQL stops at its first objection.
        foreach (var check in Checks)
        {
            if (check.LooksAt(step.Operation) && check.Refusals(step).FirstOrDefault() is { } refusal)
            {
                outcomes.Report(refusal);
                return;
            }
        }
    }
}
