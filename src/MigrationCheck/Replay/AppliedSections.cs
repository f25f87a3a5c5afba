using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;

namespace MigrationCheck.Replay;

/// <summary>A generated script may hold an application's whole history. A baseline shows how much of that has been applied.</summary>
internal static class AppliedSections
{
    /// <summary>How many leading sections to pass over: a step that first brings in a name which the catalog has was applied, and so were those before it.</summary>
    public static int Count(ParsedMigration migration, Catalog catalog)
    {
        var sections = migration.Sections;
        if (sections.Count < 2 || !sections.Any(part => part.Section.StartsDeploy))
        {
            return 0;
        }

        var seen = new HashSet<(string Relation, string? Column)>();
        var count = 0;
        for (var index = 0; index < sections.Count; index++)
        {
            var isApplied = sections[index]
                .Statements.SelectMany(statement => statement.Operations)
                .Aggregate(false, (soFar, operation) => IsThere(operation, catalog, seen) | soFar);
            count =
                isApplied || (count == index && index > 0 && !sections[index].Section.StartsDeploy) ? index + 1 : count;
        }

        return count;
    }

    private static bool IsThere(Operation operation, Catalog catalog, HashSet<(string Relation, string? Column)> seen)
    {
        seen.UnionWith(
            operation switch
            {
                ColumnOperation change => [(change.Table.Name.Name, change.Column)],
                DropObjects drop => drop.Objects.Select(name => (name.Name.Name, (string?)null)),
                MoveObject move => [(move.Object.Name.Name, null)],
                _ => [],
            }
        );
        return operation switch
        {
            CreateTable create => seen.Add((create.Name.Name, null))
                && !Builtins.IsSystemOrBookkeeping(create.Name.Name)
                && catalog.FindRelation(create.Name) is not null,
            CreateIndex { Name: { } name } create => seen.Add((name, null))
                && catalog.FindRelation(create.Table.Name with { Name = name }) is not null,
            AddColumn add => seen.Add((add.Table.Name.Name, add.Definition.Name))
                && catalog.FindTable(add.Table.Name)?.FindColumn(add.Definition.Name) is not null,
            _ => false,
        };
    }
}
