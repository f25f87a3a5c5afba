using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Postgres;

namespace MigrationCheck.Replay.Objects;

/// <summary>The replayed schema: finds objects by name, and knows how far its own knowledge goes.</summary>
internal sealed class Catalog : IReadOnlyCatalog
{
    private readonly List<Schema> _schemas = [new(Schema.Public), new(Schema.Temporary)];
    private readonly List<string> _defaultPath = [Schema.Public];

    public Moment Now { get; set; }

    public bool IsConditional { get; set; }

    public IReadOnlyList<string>? SearchPath { get; set; }

    public OutsidePath OutsidePath { get; } = new();

    public HashSet<string> UnknownNamePrefixes { get; } = [];

    public bool HasCustomCasts { get; set; }

    public int? FirstDeployWithTables { get; set; }

    public List<CatalogObject> Uncommitted { get; } = [];

    public IEnumerable<Schema> Schemas => _schemas.Where(schema => !schema.IsDropped);

    private IReadOnlyList<string> Path => SearchPath ?? _defaultPath;

    IReadOnlySet<string> IReadOnlyCatalog.UnknownNamePrefixes => UnknownNamePrefixes;

    IReadOnlyList<CatalogObject> IReadOnlyCatalog.Uncommitted => Uncommitted;

    public bool IsCertain(CatalogObject item) => !item.IsDoubtful && !item.IsAssumed && item.Born.Epoch == Now.Epoch;

    public bool KnowsAllParts(Table table) => IsCertain(table) && !table.HasUnknownParts;

    public bool IsNew(CatalogObject item) => item.Born.Deploy == Now.Deploy && !item.IsAssumed;

    /// <summary>Marks an object as made now.</summary>
    public T Stamp<T>(T item)
        where T : CatalogObject
    {
        (item.Born, item.IsDoubtful) = (Now, IsConditional);
        Uncommitted.Add(item);
        return item;
    }

    public T Add<T>(T item)
        where T : SchemaObject
    {
        Stamp(item).Link();
        return item;
    }

    public Schema? FindSchema(string name)
    {
        foreach (var schema in _schemas)
        {
            if (schema.Name == name && !schema.IsDropped)
            {
                return schema;
            }
        }

        return null;
    }

    public Schema AddSchema(Schema schema)
    {
        _schemas.RemoveAll(other => other.IsDropped);
        _schemas.Add(schema);
        return schema;
    }

    public Schema SchemaFor(QualifiedName name)
    {
        var schema = name.Schema
            ?? Path.FirstOrDefault(candidate => FindSchema(candidate) is not null || !IsPlaceholder(candidate))
            ?? Schema.Public;
        return FindSchema(schema) ?? new Schema(schema) { IsAssumed = true, HasOutsideRelations = true };
    }

    /// <summary>Like <see cref="SchemaFor"/>, but a schema that the history never created is listed from now on.</summary>
    public Schema EnsureSchemaFor(QualifiedName name)
    {
        var schema = SchemaFor(name);
        return FindSchema(schema.Name) ?? AddSchema(schema);
    }

    public Relation? FindRelation(QualifiedName name) =>
        Find(name, static (schema, name) => schema.Relations.GetValueOrDefault(name));

    public Table? FindTable(QualifiedName name) => FindRelation(name) as Table;

    public UserType? FindType(QualifiedName name) =>
        Find(name, static (schema, name) => schema.Types.GetValueOrDefault(name));

    public IReadOnlyList<Routine> FindRoutines(QualifiedName name) =>
        Find(name, static (schema, name) =>
            schema.Routines.GetValueOrDefault(name) is { Count: > 0 } overloads ? overloads : null
        ) ?? [];

    public Routine? FindRoutine(Call call) =>
        FindRoutines(call.Function) is { Count: > 0 } overloads
        && overloads.Where(routine => routine.Accepts(call.Arguments.Count)).ToList() is [var only]
            ? only
            : null;

    public CatalogObject? Find(ObjectName name) =>
        name.Kind switch
        {
            ObjectKind.Schema => FindSchema(name.Name.Name),
            ObjectKind.Type => FindType(name.Name),
            ObjectKind.Routine => FindRoutines(name.Name)
                .FirstOrDefault(routine => name.Arguments is null || HasSignature(routine, name.Arguments)),
            ObjectKind.Extension => null,
            _ => FindRelation(name.Name),
        };

    public bool HasSignature(Routine routine, IReadOnlyList<TypeName> types) =>
        routine.Signature.Count == types.Count
        && routine.Signature.Zip(types).All(pair => pair.First.IsSameAs(Resolve(pair.Second)));

    public SqlType Resolve(TypeName type)
    {
        var definition =
            type.Name.Schema == "pg_catalog" || (type.Name.Schema is null && Builtins.IsType(type.Name.Name))
                ? null
                : FindType(type.Name);
        return new SqlType(Builtins.SerialBase(type) ?? type.Name.Name, type.Modifiers, type.IsArray, definition)
        {
            OutsideSchema = definition is null && type.Name.Schema != "pg_catalog" ? type.Name.Schema : null,
        };
    }

    /// <summary>
    /// A merged migration ran, so its unqualified name was found. If the only such table is in a schema off the search path,
    /// the tool or the role must put that schema on it.
    /// </summary>
    public Relation? LearnSearchPath(QualifiedName name)
    {
        if (name.Schema is not null || SearchPath is not null || Namesakes(name.Name).ToList() is not [var only])
        {
            return null;
        }

        _defaultPath.Add(only.Schema.Name);
        return only;
    }

    public IEnumerable<Relation> Namesakes(string name) =>
        Schemas
            .Select(schema => schema.Relations.GetValueOrDefault(name))
            .OfType<Relation>()
            .Where(relation => !relation.IsAssumed);

    public IEnumerable<Schema?> SchemasSearchedFor(QualifiedName name) =>
        name.Schema is { } schema
            ? [FindSchema(schema)]
            : Path.Where(candidate => !IsPlaceholder(candidate)).DefaultIfEmpty(Schema.Public).Select(FindSchema);

    public IEnumerable<Relation> RelationsBeside(QualifiedName name) =>
        SchemasSearchedFor(name).OfType<Schema>().SelectMany(schema => schema.Relations.Values);

    private static bool IsPlaceholder(string schema) => schema is "$user" or "pg_catalog" or "";

    private T? Find<T>(QualifiedName name, Func<Schema, string, T?> member)
        where T : class
    {
        T? In(string schemaName) => FindSchema(schemaName) is { } schema ? member(schema, name.Name) : null;
        if (name.Schema is not null)
        {
            return In(name.Schema);
        }

        var found = In(Schema.Temporary);
        for (var i = 0; found is null && i < Path.Count; i++)
        {
            found = In(Path[i]);
        }

        return found ?? (Path.All(IsPlaceholder) ? In(Schema.Public) : null);
    }
}
