using MigrationCheck.Diagnostics;
using MigrationCheck.Histories;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Rules.Messages;

namespace MigrationCheck.Rules.NotNull;

/// <summary>Reports a NOT NULL that a later merged migration took back, which suggests that it went wrong.</summary>
internal sealed class NotNullRevertedRule : IRule
{
    public RuleDescriptor Descriptor => RuleCatalog.NotNullReverted;

    public bool LooksAt(Operation operation) => operation is DropNotNull or DropConstraint;

    public void Check(Step step, IOutcomes outcomes)
    {
        if (ColumnMadeNullable(step) is not { Requirement: { WithDefault: false } requirement } column)
        {
            return;
        }

        var migration = step.Site.Migration;
        if (migration.State != ChangeState.Merged || requirement.Site.Migration.Path == migration.Path)
        {
            return;
        }

        var revert = RevertOf(step, requirement);
        var how = requirement.CameWithColumn ? "added NOT NULL without a default" : "made NOT NULL";
        var when = revert.Migrations == 1 ? "in the next migration" : $"{revert.Migrations} migrations later";
        var message = $"{column.DisplayName} was {how}, and made nullable again {when}.";
        outcomes.Report(
            new Violation(Targets.Of(column), message) { IsUndone = () => column.NotNull is not null, Revert = revert }
        );
    }

    private static Column? ColumnMadeNullable(Step step)
    {
        if (step.Operation is DropConstraint drop)
        {
            var constraint = step.Table?.FindConstraint(drop.Constraint);
            return constraint is { Kind: ConstraintKind.NotNull } ? constraint.Columns[0] : null;
        }

        return step.Operation is DropNotNull ? step.Column : null;
    }

    private static Revert RevertOf(Step step, Requirement requirement)
    {
        var requiredIn = requirement.Site.Migration;
        var elapsed = step.Site.Migration.CreatedAt - requiredIn.CreatedAt;
        return new Revert(
            requiredIn.Path,
            requirement.Site.Line,
            Migrations: step.Catalog.Now.Migration - requirement.Migration,
            Elapsed: elapsed >= TimeSpan.Zero ? elapsed : null
        );
    }
}
