using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;

namespace MigrationCheck.Rules.Names;

/// <summary>Finds the names that PostgreSQL looks up on its way to those that a statement lists.</summary>
internal static class ImpliedNames
{
    /// <summary>The schemas of the tables that a definition names, and the argument types of its routines.</summary>
    public static List<NameUse> Of(Step step, IReadOnlyList<NameUse> uses)
    {
        if (step.Frame.IsGuarded || step.Site.Script.HasUnresolvedPlaceholders)
        {
            return [];
        }

        var searches = new List<NameUse>();
        var types = new List<NameUse>();
        foreach (var use in uses.Where(use => !use.IfExists))
        {
            AddSearch(use.Table?.Schema, searches);
            types.AddRange(ArgumentTypes(step, use));
        }

        // ADD COLUMN IF NOT EXISTS needs its table all the same.
        foreach (var operation in StatementNames.OperationsOf(step))
        {
            if (operation is AddColumn { Table.IfExists: false } add)
            {
                AddSearch(add.Table.Name.Schema, searches);
            }
        }

        return [.. searches, .. types];
    }

    private static void AddSearch(string? schema, List<NameUse> searches)
    {
        if (schema is not null)
        {
            searches.Add(NameUse.Of(NameKind.Schema, schema, NameRole.Searches));
        }
    }

    private static IEnumerable<NameUse> ArgumentTypes(Step step, NameUse use)
    {
        // A routine from outside the history may well take types from there.
        if (use is not { Signature: { Count: > 0 } signature, MustExist: true } || !NamesOwnRoutine(step, use))
        {
            return [];
        }

        return signature
            .Where(type => IsPlainType(step, type.Name))
            .Select(type => new NameUse(NameKind.Type, type.Name));
    }

    private static bool NamesOwnRoutine(Step step, NameUse use) =>
        StatementNames.Lookup(step).Overloads(use.Name).Count > 0;

    // In users.id%TYPE, what looks like a schema is a table.
    private static bool IsPlainType(Step step, QualifiedName name) =>
        name.Schema is not { } schema
        || (step.Catalog.FindSchema(schema) is not null && !step.Catalog.Namesakes(schema).Any());
}
