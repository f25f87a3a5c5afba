using MigrationCheck.Diagnostics;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Replay.Projections;

/// <summary>Describes a table as a database should have it before the deploy.</summary>
internal static class DeployedShapes
{
    public static DeployedName NameOf(Step step, Table table)
    {
        var name = step.Database.Deploy.DeployedName(table);
        return new DeployedName(name.Schema ?? Schema.Public, name.Name);
    }

    /// <summary>Call this before the deploy first changes the table.</summary>
    public static DeployedTable Of(Step step, Table table)
    {
        var family = table.WithDescendants();
        var triggers = family.SelectMany(member => member.Attachments).OfType<Trigger>();
        var reactions = triggers.Concat<CatalogObject>(family.SelectMany(member => member.ReferencingKeys));
        var columns = table.Columns.Where(column => !step.Catalog.IsNew(column));
        return new DeployedTable(NameOf(step, table))
        {
            Columns = [.. columns.Select(column => Of(step, column))],
            IsComplete = step.Catalog.KnowsAllParts(table),
            HasInheritors = !table.IsPartitioned && table.Children.Any(child => !step.Catalog.IsNew(child)),
            Reactions = [.. reactions.Select(reaction => reaction.Name)],
        };
    }

    private static DeployedColumn Of(Step step, Column column)
    {
        var deploy = step.Database.Deploy;
        var hasRenamedType = column.Type?.Definition is { } definition && deploy.WasRenamed(definition);
        var type = hasRenamedType ? null : column.Type?.Format(qualified: true);
        return new DeployedColumn(deploy.DeployedName(column), type, IsNotNull: column.NotNull is not null)
        {
            IsDoubtful = column.IsDoubtful || column.IsAssumed || column.NotNull is { IsDoubtful: true },
            Labels = column.Type?.Element.Definition is EnumType labelled ? DeployedLabels(step, labelled) : null,
        };
    }

    private static List<string>? DeployedLabels(Step step, EnumType type)
    {
        var added = step.Database.Deploy.AddedLabels;
        return step.Catalog.IsCertain(type) ? [.. type.Labels.Where(label => !added.Contains((type, label)))] : null;
    }
}
