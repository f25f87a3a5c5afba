using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;

namespace MigrationCheck.Rules.Names;

/// <summary>Finds the names that PostgreSQL looks up on its way to those that a statement lists.</summary>
internal static class ImpliedNames
{
    /// <summary>The schemas of the tables that a definition names, and the argument types of its routines.</summary>
    public static IEnumerable<NameUse> Of(Step step, IReadOnlyList<NameUse> uses)
    {
        if (step.Frame.IsGuarded || step.Site.Script.HasUnresolvedPlaceholders)
        {
            return [];
        }

        var needed = uses.Where(use => !use.IfExists).ToList();
        var tables = needed.Select(use => use.Table).OfType<QualifiedName>().Concat(AlteredTables(step));
        var schemas = tables.Select(table => table.Schema).OfType<string>();
        var searches = schemas.Select(schema => NameUse.Of(NameKind.Schema, schema, NameRole.Searches));
        return searches.Concat(needed.SelectMany(use => ArgumentTypes(step, use)));
    }

    // ADD COLUMN IF NOT EXISTS needs its table all the same.
    private static IEnumerable<QualifiedName> AlteredTables(Step step) =>
        StatementNames
            .OperationsOf(step)
            .OfType<AddColumn>()
            .Where(add => !add.Table.IfExists)
            .Select(add => add.Table.Name);

    private static IEnumerable<NameUse> ArgumentTypes(Step step, NameUse use)
    {
        // A routine from outside the history may well take types from there.
        var namesOwnRoutine = use.MustExist && StatementNames.Lookup(step).Overloads(use.Name).Count > 0;
        if (use.Signature is not { } signature || !namesOwnRoutine)
        {
            return [];
        }

        return signature
            .Where(type => IsPlainType(step, type.Name))
            .Select(type => new NameUse(NameKind.Type, type.Name));
    }

    // In users.id%TYPE, what looks like a schema is a table.
    private static bool IsPlainType(Step step, QualifiedName name) =>
        name.Schema is not { } schema
        || (step.Catalog.FindSchema(schema) is not null && !step.Catalog.Namesakes(schema).Any());
}
