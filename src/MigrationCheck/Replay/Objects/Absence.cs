using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Postgres;

namespace MigrationCheck.Replay.Objects;

/// <summary>Decides whether a relation that the catalog does not list is really absent, or only unknown.</summary>
internal static class Absence
{
    /// <summary>Whether the history dropped or renamed the relation, and nothing unknown has happened since.</summary>
    public static bool WasRemoved(this IReadOnlyCatalog catalog, QualifiedName name) =>
        catalog.SchemasSearchedFor(name).Any(schema => WasFreedInEpoch(schema, name.Name, catalog.Now.Epoch));

    /// <summary>Whether a commit in the running migration has dropped a temporary table of this name.</summary>
    public static bool WasDroppedOnCommit(this IReadOnlyCatalog catalog, QualifiedName name) =>
        name.Schema is null or Schema.Temporary
        && catalog.DroppedOnCommit.TryGetValue(name.Name, out var droppedAt)
        && droppedAt == catalog.Now;

    /// <summary>Whether relations that the history does not create may live where this name is looked for.</summary>
    public static bool MayComeFromOutside(this IReadOnlyCatalog catalog, QualifiedName name)
    {
        if (catalog.WasRemoved(name))
        {
            return false;
        }

        var earlierDeployMadeTables = catalog.FirstDeployWithTables is { } first && first < catalog.Now.Deploy;
        if (!earlierDeployMadeTables || Builtins.IsSystemOrBookkeeping(name.Name))
        {
            return true;
        }

        if (catalog.OutsideNamePrefixes.Any(prefix => name.Name.StartsWith(prefix, StringComparison.Ordinal)))
        {
            return true;
        }

        return catalog.SchemasSearchedFor(name).Any(schema => schema is null || schema.MayHaveFromOutside(name.Name));
    }

    /// <summary>Whether a step that could not be followed may have created a relation of this name.</summary>
    public static bool MayHaveBeenMadeUnseen(this IReadOnlyCatalog catalog, string name) =>
        catalog.UnknownNamePrefixes.Any(prefix => name.StartsWith(prefix, StringComparison.Ordinal));

    public static bool IsSurelyAbsent(this IReadOnlyCatalog catalog, QualifiedName name)
    {
        if (catalog.WasRemoved(name) || catalog.WasDroppedOnCommit(name))
        {
            return true;
        }

        return !catalog.MayHaveBeenMadeUnseen(name.Name) && catalog.IsAbsentUnlessMadeUnseen(name);
    }

    /// <summary>Whether only a step of which nothing at all is known may have created the relation.</summary>
    public static bool IsAbsentUnlessMadeUnseen(this IReadOnlyCatalog catalog, QualifiedName name)
    {
        var knownPrefixes = catalog.UnknownNamePrefixes.Where(prefix => prefix != "");
        var mayExist =
            knownPrefixes.Any(prefix => name.Name.StartsWith(prefix, StringComparison.Ordinal))
            || catalog.MayComeFromOutside(name)
            || catalog.OutsidePath.Guess(catalog, name) is not null
            || WasPerhapsRemoved(catalog, name);
        return !mayExist;
    }

    /// <summary>The tables and views that could have been meant instead.</summary>
    public static IEnumerable<string> TableNamesBeside(this IReadOnlyCatalog catalog, QualifiedName name) =>
        catalog
            .RelationsBeside(name)
            .Where(relation => relation is Table or View && !relation.IsAssumed)
            .Select(relation => relation.Name);

    private static bool WasFreedInEpoch(Schema? schema, string name, int epoch) =>
        schema?.FreedNames.GetValueOrDefault(name) is { } freedAt && freedAt.Epoch == epoch;

    /// <summary>
    /// Whether the name was given up at all, even under a condition or before a step that may have undone it.
    /// </summary>
    private static bool WasPerhapsRemoved(IReadOnlyCatalog catalog, QualifiedName name) =>
        catalog.SchemasSearchedFor(name).Any(schema => schema is not null && schema.FreedNames.ContainsKey(name.Name));
}
