using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Rules.Messages;

namespace MigrationCheck.Rules.Drops;

/// <summary>Finds the names and enum values that a deploy takes away while the running code may use them.</summary>
internal static class LostNames
{
    private const string DeployCodeFirst = "Deploy code that no longer uses it first.";

    public static IEnumerable<Violation> ByLabelRename(Step step, RenameEnumLabel rename)
    {
        if (step.Catalog.FindType(rename.Type) is not EnumType type || step.Catalog.IsNew(type))
        {
            return [];
        }

        const string Help = "Add the new value, move the code and the rows to it, and only then retire the old one.";
        var message = $"Renaming '{rename.Label}' of type {type.DisplayName} breaks running code that uses that value.";
        return [new Violation(Targets.Of(type), message) { Remedy = () => new Remedy(Help) }];
    }

    /// <summary>PostgreSQL cannot drop an enum's value, so migrations move columns to a new type without it.</summary>
    public static IEnumerable<Violation> ByTypeChange(Step step, Column column, AlterType change)
    {
        var catalog = step.Catalog;
        var oldEnum = column.Type?.Base.Element.Enum;
        var newEnum = catalog.Resolve(change.Type).Base.Element.Enum;
        if (oldEnum is null || newEnum is null || catalog.IsNew(column) || catalog.IsNew(oldEnum))
        {
            return [];
        }

        if (!catalog.IsCertain(oldEnum) || !catalog.IsCertain(newEnum))
        {
            return [];
        }

        var deploy = step.Database.Deploy;
        var deployedLabels = oldEnum.Labels.Where(label => !deploy.AddedLabels.Contains((oldEnum, label)));
        var lostLabels = deployedLabels.Except(newEnum.Labels).ToList();
        return lostLabels.Count == 0 ? [] : [LostLabels(deploy, column, oldEnum, lostLabels)];
    }

    /// <summary>Renames and dropped views. Only at the end is it known whether something has the old name.</summary>
    public static IEnumerable<Violation> AtEndOfDeploy(Step step)
    {
        var deploy = step.Database.Deploy;
        foreach (var (item, rename) in deploy.Renamed)
        {
            var violation = item switch
            {
                { IsDropped: true } => null,
                Column column => RenamedColumn(deploy, column, rename),
                Relation relation => RenamedRelation(step, relation, rename),
                _ => null,
            };
            if (violation is not null)
            {
                yield return violation;
            }
        }

        foreach (var (view, site) in deploy.DroppedViews)
        {
            if (!RelationExists(step, deploy.DeployedName(view)))
            {
                yield return DroppedView(view, site);
            }
        }
    }

    private static Violation LostLabels(IReadOnlyDeploy deploy, Column column, EnumType type, List<string> labels)
    {
        var typeName = deploy.DeployedName(type);
        var target = Targets.Of(type) with { Name = typeName.Name };
        var listed = Phrases.List(labels.Select(Identifier.QuoteLiteral), conjunction: "or");
        var them = labels.Count == 1 ? "that value" : "those values";
        var message =
            $"{column.DisplayName} no longer takes {listed} of type {typeName}, "
            + $"which breaks running code that uses {them}.";
        return new Violation(target, message)
        {
            // The other columns of this type need no finding of their own.
            Explains = [RuleCatalog.DestructiveChange],
            Remedy = () => new Remedy(DeployCodeFirst),
        };
    }

    private static Violation? RenamedColumn(IReadOnlyDeploy deploy, Column column, Mention rename)
    {
        if (column.Table.FindColumn(deploy.DeployedName(column)) is not null)
        {
            return null;
        }

        const string Help =
            "Add the new column, write to both, move the code to the new one, and only then drop the old.";
        var message = $"Renaming {rename.Target} to {column.Name} breaks running code that uses the old name.";
        return new Violation(rename.Target, message) { Site = rename.Site, Remedy = () => new Remedy(Help) };
    }

    private static Violation? RenamedRelation(Step step, Relation relation, Mention rename)
    {
        var deploy = step.Database.Deploy;
        var oldName = deploy.DeployedName(relation);
        if (RelationExists(step, oldName))
        {
            return null;
        }

        const string Help = "Leave a view under the old name until no code uses it.";
        var message = $"Renaming {oldName} to {relation.DisplayName} breaks running code that uses the old name.";
        var fix = DropFixes.ViewUnderOldName(deploy, relation, rename.Site.Statement);
        return new Violation(rename.Target, message) { Site = rename.Site, Remedy = () => new Remedy(Help, fix) };
    }

    private static Violation DroppedView(View view, Site site) =>
        new(Targets.Of(view), $"Dropping {view.Description} breaks running code that uses it.")
        {
            Site = site,
            Remedy = () => new Remedy(DeployCodeFirst),
        };

    private static bool RelationExists(Step step, QualifiedName name) =>
        step.Catalog.FindRelation(name with { Schema = name.Schema ?? Schema.Public }) is not null;
}
