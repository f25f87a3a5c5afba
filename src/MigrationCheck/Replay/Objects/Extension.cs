using MigrationCheck.Replay.Postgres;

namespace MigrationCheck.Replay.Objects;

/// <summary>
/// An extension that the history installs. Under IF NOT EXISTS, a platform may already have put it in another schema.
/// </summary>
internal sealed class Extension(Schema schema, string name) : SchemaObject(schema, name)
{
    /// <summary>It is part of contrib, so <see cref="SystemCatalog"/> lists all that it brings.</summary>
    public bool IsListed => SystemCatalog.Extension(Name) is not null;

    /// <summary>Not even its types are known, so it may bring anything.</summary>
    public bool IsUnknown => Builtins.ExtensionTypes(Name) is null;

    public override string Description => $"extension {Name}";

    /// <summary>No schema lists an extension, but its types follow it to a new one.</summary>
    public override void Link()
    {
        foreach (var type in Dependents.Select(dependency => dependency.Dependent).OfType<ExtensionType>())
        {
            type.Move(Schema, type.Name);
        }
    }

    protected override void LeaveSchema() { }
}

/// <summary>A type that an extension brings.</summary>
internal sealed class ExtensionType(Schema schema, string name) : UserType(schema, name);

/// <summary>
/// The extensions that the history has installed and not dropped. An administrator may have added others.
/// </summary>
internal sealed class InstalledExtensions(IReadOnlyList<Extension> everInstalled)
{
    public IEnumerable<Extension> All => everInstalled.Where(IsStillThere);

    /// <summary>
    /// One is not from contrib, as PostGIS is not, so there are functions and operators that no list has.
    /// </summary>
    public bool HasUnlisted => All.Any(extension => !extension.IsListed);

    /// <summary>One is neither from contrib nor vetted, so there may also be any type, cast or relation.</summary>
    public bool HasUnknown => All.Any(extension => extension.IsUnknown);

    public Extension? Find(string name)
    {
        for (var index = 0; index < everInstalled.Count; index++)
        {
            var extension = everInstalled[index];
            if (extension.Name == name && IsStillThere(extension))
            {
                return extension;
            }
        }

        return null;
    }

    /// <summary>Whether the entry is built in, or comes with an extension that is installed.</summary>
    public bool Provide(SystemEntry entry) => entry.Extension is null || Find(entry.Extension) is not null;

    private static bool IsStillThere(Extension extension) => !extension.IsDropped && !extension.Schema.IsDropped;
}
