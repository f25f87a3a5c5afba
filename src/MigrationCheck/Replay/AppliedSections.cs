using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;

namespace MigrationCheck.Replay;

/// <summary>
/// Works out how much of a generated script has already been applied. Such a script may hold an application's whole
/// history, while the baseline already contains the first part of it.
/// </summary>
internal static class AppliedSections
{
    /// <summary>
    /// How many leading sections to skip. A section that is the first to use a name, and creates something of that name
    /// which the catalog already has, was applied. So were all the sections before it.
    /// </summary>
    public static int Count(ParsedMigration migration, Catalog catalog)
    {
        var sections = migration.Sections;
        if (sections.Count < 2 || !sections.Any(part => part.Section.StartsDeploy))
        {
            return 0;
        }

        var seenNames = new HashSet<SeenName>();
        var appliedCount = 0;
        for (var index = 0; index < sections.Count; index++)
        {
            var (section, statements) = sections[index];
            var createsExistingObject = false;
            foreach (var operation in statements.SelectMany(statement => statement.Operations))
            {
                NoteChangedNames(operation, seenNames);
                createsExistingObject |= NoteCreatedName(operation, seenNames) && ExistsAlready(operation, catalog);
            }

            var continuesAppliedDeploy = index > 0 && appliedCount == index && !section.StartsDeploy;
            if (createsExistingObject || continuesAppliedDeploy)
            {
                appliedCount = index + 1;
            }
        }

        return appliedCount;
    }

    private static void NoteChangedNames(Operation operation, HashSet<SeenName> seenNames)
    {
        switch (operation)
        {
            case ColumnOperation change:
                seenNames.Add(new SeenName(change.Table.Name.Name, change.Column));
                break;
            case DropObjects drop:
                seenNames.UnionWith(drop.Objects.Select(dropped => new SeenName(dropped.Name.Name)));
                break;
            case MoveObject move:
                seenNames.Add(new SeenName(move.Object.Name.Name));
                break;
        }
    }

    /// <summary>Returns whether the operation creates something whose name the script has not used before.</summary>
    private static bool NoteCreatedName(Operation operation, HashSet<SeenName> seenNames) =>
        operation switch
        {
            CreateTable create => seenNames.Add(new SeenName(create.Name.Name)),
            CreateIndex { Name: { } name } => seenNames.Add(new SeenName(name)),
            AddColumn add => seenNames.Add(new SeenName(add.Table.Name.Name, add.Definition.Name)),
            _ => false,
        };

    private static bool ExistsAlready(Operation operation, Catalog catalog)
    {
        switch (operation)
        {
            case CreateTable create:
                // A tool's own table exists however few migrations have run, so it is no evidence.
                var isBookkeeping = Builtins.IsSystemOrBookkeeping(create.Name.Name);
                return !isBookkeeping && catalog.FindRelation(create.Name) is not null;
            case CreateIndex { Name: { } name } create:
                return catalog.FindRelation(create.Table.Name with { Name = name }) is not null;
            case AddColumn add:
                return catalog.FindTable(add.Table.Name)?.FindColumn(add.Definition.Name) is not null;
            default:
                return false;
        }
    }

    /// <summary>A relation, or one of its columns, that the script has mentioned so far.</summary>
    private readonly record struct SeenName(string Relation, string? Column = null);
}
