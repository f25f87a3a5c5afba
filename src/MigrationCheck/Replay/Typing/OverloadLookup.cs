using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;

namespace MigrationCheck.Replay.Typing;

/// <summary>Finds the overloads that a name may mean.</summary>
internal sealed class OverloadLookup(IReadOnlyCatalog catalog)
{
    private const string SystemSchema = "pg_catalog";

    /// <summary>In the order of the search path.</summary>
    public List<Overload> Functions(QualifiedName name)
    {
        var schemas = catalog.SchemasSearchedFor(name).OfType<Schema>().Distinct();
        var routines = schemas.SelectMany(schema => schema.Routines.GetValueOrDefault(name.Name, []));
        return [.. Visible(SystemCatalog.Functions(name.Name), name.Schema), .. routines.Select(Overload.Of)];
    }

    /// <summary>Whether <see cref="Functions"/> lists a routine of the history.</summary>
    public bool HasRoutineOnPath(QualifiedName name) =>
        catalog.SchemasSearchedFor(name).Any(schema => schema?.Routines.GetValueOrDefault(name.Name) is [_, ..]);

    public List<Overload> Operators(QualifiedName name) =>
        [.. Visible(SystemCatalog.Operators(name.Name), name.Schema)];

    /// <summary>Those of contrib extensions that the history does not install.</summary>
    public IEnumerable<Overload> NotInstalled(IReadOnlyList<SystemFunction> overloads) =>
        overloads.Where(overload => !catalog.Extensions.Provide(overload)).Select(Overload.Of);

    /// <summary>Whether a routine of this name lies in a schema that a search path set elsewhere might reach.</summary>
    public bool HasNamesakeOffPath(QualifiedName name)
    {
        var offPath = catalog.Schemas.Except(catalog.SchemasSearchedFor(name)).OfType<Schema>();
        return name.Schema is null && offPath.Any(schema => schema.Routines.GetValueOrDefault(name.Name, []).Count > 0);
    }

    private IEnumerable<Overload> Visible(IReadOnlyList<SystemFunction> overloads, string? schema) =>
        overloads
            .Where(overload => IsVisible(overload, schema))
            .OrderBy(overload => overload.Extension is not null)
            .Select(Overload.Of);

    private bool IsVisible(SystemFunction overload, string? schema)
    {
        if (overload.Extension is null)
        {
            return schema is null or SystemSchema;
        }

        // A platform may have installed the extension before the history did, in its own schema and on the path.
        return catalog.Extensions.Find(overload.Extension) is { } extension
            && (schema is null or "extensions" || schema == extension.Schema.Name);
    }
}
