using MigrationCheck.Diagnostics;
using MigrationCheck.Histories;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Rules.Messages;

namespace MigrationCheck.Rules.NotNull;

internal sealed class NotNullRevertedRule : IRule
{
    public RuleDescriptor Descriptor => RuleCatalog.NotNullReverted;

    public bool LooksAt(Operation operation) => operation is DropNotNull or DropConstraint;

    public void Check(Step step, IOutcomes outcomes)
    {
        var column = step.Operation switch
        {
            DropNotNull => step.Column,
            DropConstraint drop
                when step.Table?.FindConstraint(drop.Constraint) is { Kind: ConstraintKind.NotNull } constraint =>
                constraint.Columns[0],
            _ => null,
        };
        if (
            column?.Requirement is not { WithDefault: false } required
            || step.Site.Migration.State != ChangeState.Merged
            || required.Site.Migration.Path == step.Site.Migration.Path
        )
        {
            return;
        }

        var migrations = step.Catalog.Now.Migration - required.Migration;
        var elapsed = step.Site.Migration.CreatedAt - required.Site.Migration.CreatedAt;
        var how = required.CameWithColumn ? "added NOT NULL without a default" : "made NOT NULL";
        outcomes.Report(
            new Violation(
                Targets.Of(column),
                $"{column.DisplayName} was {how}, and made nullable again {(migrations == 1 ? "in the next migration" : $"{migrations} migrations later")}."
            )
            {
                IsUndone = () => column.NotNull is not null,
                Revert = new Revert(
                    required.Site.Migration.Path,
                    required.Site.Line,
                    migrations,
                    elapsed >= TimeSpan.Zero ? elapsed : null
                ),
            }
        );
    }
}
