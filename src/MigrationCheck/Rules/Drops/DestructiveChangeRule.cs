using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Changes;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Rules.Fixes;
using MigrationCheck.Rules.Messages;

namespace MigrationCheck.Rules.Drops;

internal sealed class DestructiveChangeRule : IRule
{
    private const string TwoDeploys =
        "Deploy code that no longer uses it first, and keep a copy of what may still be needed.";
    private const string ComesBack =
        "The column of that name that takes its place does not inherit its values. Copy them first, or change its type with USING instead.";

    public RuleDescriptor Descriptor => RuleCatalog.DestructiveChange;

    public bool LooksAt(Operation operation) =>
        operation is DropColumn or DropObjects or Truncate or RenameEnumLabel or AlterType or DeployEnded;

    public void Check(Step step, IOutcomes outcomes)
    {
        var violations = step.Operation switch
        {
            DropColumn drop when step.Column is { } column => Dropped(step, [column], drop.Cascade),
            DropObjects drop => Dropped(
                step,
                [
                    .. drop
                        .Objects.Select(name => step.Catalog.Find(name) ?? Unseen(step, drop, name))
                        .OfType<CatalogObject>(),
                ],
                drop.Cascade
            ),
            Truncate truncate when step.Table is { } table => Truncated(step, table, truncate),
            RenameEnumLabel rename
                when step.Catalog.FindType(rename.Type) is EnumType type && !step.Catalog.IsNew(type) =>
            [
                Report(
                    Targets.Of(type),
                    $"Renaming '{rename.Label}' of type {type.DisplayName} breaks running code that uses that value.",
                    "Add the new value, move the code and the rows to it, and only then retire the old one."
                ),
            ],
            AlterType change when step.Column is { } column => LabelsGone(
                step,
                column,
                step.Catalog.Resolve(change.Type)
            ),
            DeployEnded => NamesGone(step),
            _ => [],
        };
        foreach (var violation in violations)
        {
            outcomes.Report(violation);
        }
    }

    private static Violation Report(Target target, string message, string help, Rewrite? fix = null) =>
        new(target, message) { Remedy = () => new Remedy(help, fix) };

    private static Table? Unseen(Step step, DropObjects drop, ObjectName name) =>
        name.Kind == ObjectKind.Table && !drop.IfExists && !step.Frame.IsGuarded
            ? new Table(step.Catalog.SchemaFor(name.Name), name.Name.Name) { IsAssumed = true }
            : null;

    private static bool HoldsDeployedData(Step step, CatalogObject item) =>
        item is Table { IsForeign: false } or Column && !step.Catalog.IsNew(item);

    private static IEnumerable<Violation> Dropped(Step step, List<CatalogObject> named, bool cascade)
    {
        var cascaded = cascade
            ? new DropPlan(named)
                .Cascaded.Where(item =>
                    !step.Catalog.IsNew(item)
                    && !(item is Column { Table: var table } && (named.Contains(table) || step.Catalog.IsNew(table)))
                )
                .ToList()
            : [];
        cascaded.RemoveAll(item => (item as Column)?.Table is { } owner && cascaded.Contains(owner));
        var along = Phrases.List(
            cascaded
                .Where(item => item is Table or Column or View or Policy or Constraint { References: not null })
                .Select(item => item.Description)
        );
        var lost = named.FindAll(item => HoldsDeployedData(step, item));
        foreach (var item in lost)
        {
            var cascades = along != "" && item == lost[0] ? $"; CASCADE also drops {along}" : "";
            yield return new Violation(
                Targets.Of(item),
                $"Dropping {item.Description} deletes its data and breaks running code that uses it{cascades}."
            )
            {
                Remedy = () =>
                    new Remedy(
                        item is Column column && column.Table.FindColumn(column.Name) is not null
                            ? ComesBack
                            : TwoDeploys
                    ),
            };
        }

        foreach (var item in cascaded.Where(item => lost.Count == 0 && HoldsDeployedData(step, item)))
        {
            yield return Report(
                Targets.Of(item),
                $"CASCADE drops {item.Description} and its data along with {named[0].Description}.",
                "Leave CASCADE out, and name what is meant to go."
            );
        }
    }

    private static Violation[] Truncated(Step step, Table table, Truncate truncate)
    {
        var emptied = DataChanges
            .Truncated(table, truncate)
            .FindAll(each => !step.Catalog.IsNew(each) && step.Rows.MayHoldRows(each, only: true));
        var others = Phrases.List(emptied.Except(table.Family()).Select(each => each.DisplayName));
        return emptied.Count == 0
            ? []
            :
            [
                Report(
                    Targets.Of(table),
                    $"TRUNCATE deletes every row of {table.DisplayName}{(others == "" ? "" : $", and through CASCADE of {others}")}.",
                    "Keep a copy of what may still be needed."
                ),
            ];
    }

    /// <summary>PostgreSQL cannot drop an enum's value, so migrations move its columns to a new type without it.</summary>
    private static Violation[] LabelsGone(Step step, Column column, SqlType target)
    {
        if (
            step.Catalog.IsNew(column)
            || column.Type?.Base.Element.Enum is not { } old
            || step.Catalog.IsNew(old)
            || !step.Catalog.IsCertain(old)
            || target.Base.Element.Enum is not { } type
            || !step.Catalog.IsCertain(type)
        )
        {
            return [];
        }

        var lost = old
            .Labels.Except(type.Labels)
            .Where(label => !step.Database.Deploy.AddedLabels.Contains((old, label)))
            .Select(Identifier.QuoteLiteral)
            .ToList();
        var name = step.Database.Deploy.DeployedName(old);
        var message =
            $"{column.DisplayName} no longer takes {Phrases.List(lost, conjunction: "or")} of type {name}, which breaks running code that uses {(lost.Count == 1 ? "that value" : "those values")}.";
        return lost.Count == 0
            ? []
            :
            [
                Report(
                    Targets.Of(old) with
                    {
                        Name = name.Name,
                    },
                    message,
                    "Deploy code that no longer uses it first."
                ) with
                {
                    Explains = [RuleCatalog.DestructiveChange],
                },
            ];
    }

    /// <summary>Only at the end is it known whether something else answers to the old name.</summary>
    private static IEnumerable<Violation> NamesGone(Step step)
    {
        var deploy = step.Database.Deploy;
        foreach (var (item, (site, target)) in deploy.Renamed.Where(rename => !rename.Item.IsDropped))
        {
            if (
                item is Column column
                && deploy.DeployedName(column) is var oldColumn
                && column.Table.FindColumn(oldColumn) is null
            )
            {
                var help =
                    "Add the new column, write to both, move the code to the new one, and only then drop the old.";
                yield return Report(
                    target,
                    $"Renaming {target} to {column.Name} breaks running code that uses the old name.",
                    help
                ) with
                {
                    Site = site,
                };
            }
            else if (item is Relation relation && deploy.DeployedName(relation) is var old && Find(step, old) is null)
            {
                var isFinal =
                    site.Statement.Operations is [MoveObject move] && (move.NewName ?? old.Name) == relation.Name;

                // The view would stand in the way of a later change to the table's columns.
                var keepsColumns =
                    relation is not Table table
                    || !(deploy.Narrowed.Contains(table) || table.Columns.Any(deploy.Retyped.Contains));
                var fix =
                    isFinal && keepsColumns
                        ? new Rewrite
                        {
                            After = [$"CREATE VIEW {Identifier.Quote(old)} AS SELECT * FROM {relation.SqlName}"],
                        }
                        : null;
                var message = $"Renaming {old} to {relation.DisplayName} breaks running code that uses the old name.";
                yield return Report(target, message, "Leave a view under the old name until no code uses it.", fix) with
                {
                    Site = site,
                };
            }
        }

        foreach (
            var (view, site) in deploy.DroppedViews.Where(dropped =>
                Find(step, deploy.DeployedName(dropped.View)) is null
            )
        )
        {
            yield return Report(
                Targets.Of(view),
                $"Dropping {view.Description} breaks running code that uses it.",
                "Deploy code that no longer uses it first."
            ) with
            {
                Site = site,
            };
        }
    }

    private static Relation? Find(Step step, QualifiedName name) =>
        step.Catalog.FindRelation(name with { Schema = name.Schema ?? Schema.Public });
}
