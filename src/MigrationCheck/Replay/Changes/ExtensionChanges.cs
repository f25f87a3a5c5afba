using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;

namespace MigrationCheck.Replay.Changes;

/// <summary>Installs extensions, with the types that they bring.</summary>
internal static class ExtensionChanges
{
    public static void Create(WritableStep step, CreateExtension create)
    {
        var schema = step.Catalog.EnsureSchemaFor(new QualifiedName(create.Schema, Name: ""));
        Install(step, schema, create.Name);
    }

    private static void Install(WritableStep step, Schema schema, string name)
    {
        var catalog = step.Catalog;
        if (catalog.Extensions.Find(name) is not null)
        {
            return;
        }

        // If the statement ran, these were there already or CASCADE brought them.
        foreach (var required in SystemCatalog.Extension(name)?.Requires ?? [])
        {
            Install(step, schema, required);
        }

        var extension = catalog.AddExtension(new Extension(schema, name));
        if (Builtins.ExtensionTypes(name) is not { } typeNames)
        {
            // An extension that we do not know may bring tables.
            step.Database.ApplyDoubt(Doubt.Additions);
            return;
        }

        foreach (var typeName in typeNames.Where(typeName => !schema.Types.ContainsKey(typeName)))
        {
            var type = new ExtensionType(schema, typeName) { IsAssumed = true };
            type.Link();
            type.DependOn(extension, automatically: true);
        }
    }
}
