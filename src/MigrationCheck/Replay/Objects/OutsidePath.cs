using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Replay.Objects;

/// <summary>A search path that may be set outside the migration's own session: for a database, for a role, or in the tool's configuration.</summary>
internal sealed class OutsidePath
{
    private readonly HashSet<string> _schemas = [];

    /// <summary>The tool's configuration, which is not read, may name a default schema.</summary>
    public bool IsSetByTool { get; set; }

    /// <summary>An unqualified name may be created in another schema than the replay takes it to be.</summary>
    public bool MayRedirectCreation { get; private set; }

    /// <param name="isForOneRole">It is most likely meant for some other role than the one that migrates.</param>
    public void Admit(IReadOnlyList<string> schemas, bool isForOneRole)
    {
        _schemas.UnionWith(schemas);
        MayRedirectCreation |=
            !isForOneRole && schemas.FirstOrDefault(schema => schema != "$user") is not (null or Schema.Public);
    }

    /// <summary>What a name that is not in the catalog may mean under such a path.</summary>
    public Relation? Guess(IReadOnlyCatalog catalog, QualifiedName name)
    {
        if (_schemas.Count == 0 && !IsSetByTool)
        {
            return null;
        }

        // A history that keeps all its tables in one schema has most likely told its tool so, or else has left the schema to it.
        var inUse = catalog
            .Schemas.Where(schema =>
                schema.Name != Schema.Temporary && schema.Relations.Values.Any(relation => !relation.IsAssumed)
            )
            .ToList();
        var isTools = IsSetByTool && inUse.Count == 1;
        return catalog
            .Namesakes(name.Name)
            .FirstOrDefault(other =>
                name.Schema is null
                    ? isTools || _schemas.Contains(other.Schema.Name)
                    : other.Schema.Name == Schema.Public
                        && catalog.FindSchema(name.Schema) is { IsAssumed: false, HasOutsideRelations: false }
                        && (isTools || (MayRedirectCreation && _schemas.Contains(name.Schema)))
            );
    }
}
