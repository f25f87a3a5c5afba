using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Postgres;

namespace MigrationCheck.Replay.Objects;

/// <summary>Decides whether a relation that the catalog does not list is really absent, or only unknown.</summary>
internal static class Absence
{
    /// <summary>The history dropped or renamed it, and nothing unknown has happened since.</summary>
    public static bool WasRemoved(this IReadOnlyCatalog catalog, QualifiedName name) =>
        catalog
            .SchemasSearchedFor(name)
            .Any(schema => schema?.FreedNames.GetValueOrDefault(name.Name)?.Epoch == catalog.Now.Epoch);

    /// <summary>Relations of unknown origin are known to live where this name is looked for.</summary>
    public static bool MayComeFromOutside(this IReadOnlyCatalog catalog, QualifiedName name) =>
        !catalog.WasRemoved(name)
        && (
            !(catalog.FirstDeployWithTables < catalog.Now.Deploy)
            || Builtins.IsSystemOrBookkeeping(name.Name)
            || catalog.SchemasSearchedFor(name).Any(schema => schema is null or { HasOutsideRelations: true })
        );

    public static bool MayHaveBeenMadeUnseen(this IReadOnlyCatalog catalog, string name) =>
        catalog.UnknownNamePrefixes.Any(prefix => name.StartsWith(prefix, StringComparison.Ordinal));

    public static bool IsSurelyAbsent(this IReadOnlyCatalog catalog, QualifiedName name) =>
        catalog.WasRemoved(name)
        || !(
            catalog.MayHaveBeenMadeUnseen(name.Name)
            || catalog.MayComeFromOutside(name)
            || catalog.OutsidePath.Guess(catalog, name) is not null
            || catalog.SchemasSearchedFor(name).Any(schema => schema?.FreedNames.ContainsKey(name.Name) == true)
        );

    /// <summary>The tables and views that could have been meant instead.</summary>
    public static IEnumerable<string> TableNamesBeside(this IReadOnlyCatalog catalog, QualifiedName name) =>
        catalog
            .RelationsBeside(name)
            .Where(relation => relation is Table or View && !relation.IsAssumed)
            .Select(relation => relation.Name);
}
