using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Procedures;
using MigrationCheck.Rules.Fixes;

namespace MigrationCheck.Rules.NotNull;

/// <summary>Reports a column that a deploy makes required while the running code may still leave it out.</summary>
internal sealed class DeployWindowRule : IRule
{
    public RuleDescriptor Descriptor => RuleCatalog.DeployWindow;

    public bool LooksAt(Operation operation) => operation is DeployEnded;

    public void Check(Step step, IOutcomes outcomes)
    {
        var deploy = step.Database.Deploy;
        foreach (var (column, mention) in deploy.Tightened)
        {
            if (!BreaksRunningInserts(step, column))
            {
                continue;
            }

            var message =
                $"{mention.Target} ends up required with no default, "
                + "so an INSERT that leaves it out fails until the new code is running.";
            outcomes.Report(
                new Violation(mention.Target, message)
                {
                    Site = mention.Site,
                    Remedy = () => RemedyFor(deploy, column, mention),
                }
            );
        }
    }

    private static bool BreaksRunningInserts(Step step, Column column)
    {
        if (column.IsDropped || column.IsAssumed || column.Table.IsDropped)
        {
            return false;
        }

        var deploy = step.Database.Deploy;
        var needsValue = column.RejectsNull && !column.FillsItself;
        if (!needsValue || deploy.WasRequired(column) || Triggers.MayFill(column))
        {
            return false;
        }

        // Running code writes to a new table only if that has taken the name of a deployed one.
        return !step.Catalog.IsNew(column.Table) || deploy.PredecessorOf(column.Table) is not null;
    }

    private static Remedy RemedyFor(IReadOnlyDeploy deploy, Column column, Mention mention)
    {
        var sample = SampleValues.For(column.Type, column);
        var alterTable = Rewrite.AlterTable(mention.Site.Statement);

        // Where the default would be set, a retyped column may not have the type that the value is for.
        if (sample is null || alterTable is null || deploy.Retyped.Contains(column))
        {
            return new Remedy("Deploy code that writes the column first, and require it in a later deploy.");
        }

        const string Help =
            "Keep a default until all running code writes the column, and drop it in a later deploy. "
            + $"Replace {Fix.Gap} with one that is right.";
        var name = Identifier.Quote(mention.Target.Column ?? column.Name);
        Rewrite SetDefault(string value) => new() { After = [$"{alterTable} ALTER COLUMN {name} SET DEFAULT {value}"] };

        return new Remedy(Help, Rewrite.WithGap(sample, SetDefault));
    }
}
