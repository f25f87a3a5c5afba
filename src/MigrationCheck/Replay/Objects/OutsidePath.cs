using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Replay.Objects;

/// <summary>
/// A search path that may be set outside the migration's own session: for a database, for a role, or in the tool's
/// configuration.
/// </summary>
internal sealed class OutsidePath
{
    private readonly HashSet<string> _schemas = [];

    /// <summary>The tool's configuration, which is not read, may name a default schema.</summary>
    public bool IsSetByTool { get; set; }

    /// <summary>An unqualified name may be created in another schema than the replay takes it to be.</summary>
    public bool MayRedirectCreation { get; private set; }

    /// <summary>Notes a path that a statement such as <c>ALTER DATABASE app SET search_path = app</c> sets.</summary>
    /// <param name="isForOneRole">The path is most likely meant for another role than the one that migrates.</param>
    public void NoteSearchPath(IReadOnlyList<string> schemas, bool isForOneRole)
    {
        _schemas.UnionWith(schemas);
        var creationSchema = schemas.FirstOrDefault(schema => schema != "$user") ?? Schema.Public;
        if (!isForOneRole && creationSchema != Schema.Public)
        {
            MayRedirectCreation = true;
        }
    }

    /// <summary>The relation that a name which the catalog cannot find may mean under such a path.</summary>
    public Relation? Guess(IReadOnlyCatalog catalog, QualifiedName name)
    {
        if (_schemas.Count == 0 && !IsSetByTool)
        {
            return null;
        }

        // A history that keeps all its tables in one schema has most likely made that schema its tool's default.
        var toolChoosesSchema = IsSetByTool && catalog.Schemas.Count(HoldsRelationsOfHistory) == 1;
        var namesakes = catalog.Namesakes(name.Name);
        if (name.Schema is null)
        {
            return namesakes.FirstOrDefault(relation => toolChoosesSchema || _schemas.Contains(relation.Schema.Name));
        }

        // The replay puts CREATE TABLE users in public, but under such a path it may have become app.users.
        var isSchemaOfHistory = catalog.FindSchema(name.Schema) is { IsAssumed: false, HasOutsideRelations: false };
        var mayBeCreatedThere = toolChoosesSchema || (MayRedirectCreation && _schemas.Contains(name.Schema));
        if (!isSchemaOfHistory || !mayBeCreatedThere)
        {
            return null;
        }

        return namesakes.FirstOrDefault(relation => relation.Schema.Name == Schema.Public);
    }

    private static bool HoldsRelationsOfHistory(Schema schema) =>
        schema.Name != Schema.Temporary && schema.Relations.Values.Any(relation => !relation.IsAssumed);
}
