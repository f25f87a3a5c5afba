using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Procedures;
using MigrationCheck.Rules.Fixes;

namespace MigrationCheck.Rules.NotNull;

internal sealed class DeployWindowRule : IRule
{
    public RuleDescriptor Descriptor => RuleCatalog.DeployWindow;

    public bool LooksAt(Operation operation) => operation is DeployEnded;

    public void Check(Step step, IOutcomes outcomes)
    {
        var deploy = step.Database.Deploy;
        foreach (var (column, (site, target)) in deploy.Tightened)
        {
            if (
                column
                    is {
                        IsDropped: false,
                        RejectsNull: true,
                        FillsItself: false,
                        IsAssumed: false,
                        Table.IsDropped: false
                    }
                && !deploy.WasRequired(column)
                && !Triggers.MayFill(column)
                && (!step.Catalog.IsNew(column.Table) || deploy.PredecessorOf(column.Table) is not null)
            )
            {
                outcomes.Report(
                    new Violation(
                        target,
                        $"{target} ends up required with no default, so an INSERT that leaves it out fails until the new code is running."
                    )
                    {
                        Site = site,
                        Remedy = () =>
                            Remedy(
                                column,
                                site,
                                deploy.Retyped.Contains(column),
                                Identifier.Quote(target.Column ?? column.Name)
                            ),
                    }
                );
            }
        }
    }

    // A value of the column's final type may not fit it where the default would be set.
    private static Remedy Remedy(Column column, Site site, bool isRetyped, string name) =>
        SampleValues.For(column.Type, column) is { } value && !isRetyped && site.Statement.Subcommands.Count > 0
            ? new Remedy(
                "Keep a default until all running code writes the column, and drop it in a later deploy. Replace the placeholder with a value that is right.",
                new Rewrite
                {
                    After = [$"{Rewrite.AlterTable(site.Statement)} ALTER COLUMN {name} SET DEFAULT {value}"],
                }
            )
            : new Remedy("Deploy code that writes the column first, and require it in a later deploy.");
}
