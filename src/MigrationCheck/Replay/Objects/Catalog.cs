using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Postgres;

namespace MigrationCheck.Replay.Objects;

/// <summary>The replayed schema: finds objects by name, and knows how far its own knowledge goes.</summary>
internal sealed class Catalog : IReadOnlyCatalog
{
    private const string SystemSchema = "pg_catalog";

    private readonly List<Schema> _schemas = [new(Schema.Public), new(Schema.Temporary)];
    private readonly List<string> _defaultPath = [Schema.Public];
    private readonly List<Extension> _extensions = [];

    public Moment Now { get; set; }

    public bool IsConditional { get; set; }

    public IReadOnlyList<string>? SearchPath { get; set; }

    public OutsidePath OutsidePath { get; } = new();

    public HashSet<string> UnknownNamePrefixes { get; } = [];

    public HashSet<string> OutsideNamePrefixes { get; } = [];

    public bool HasCustomCasts { get; set; }

    public InstalledExtensions Extensions => field ??= new InstalledExtensions(_extensions);

    public HashSet<string> UnlistedNames { get; } = [];

    public int? FirstDeployWithTables { get; set; }

    public List<CatalogObject> Uncommitted { get; } = [];

    public List<RemovedName> RemovedNames { get; } = [];

    public Dictionary<string, Moment> DroppedOnCommit { get; } = [];

    public IEnumerable<Schema> Schemas => _schemas.Where(schema => !schema.IsDropped);

    private IReadOnlyList<string> Path => SearchPath ?? _defaultPath;

    IReadOnlySet<string> IReadOnlyCatalog.UnknownNamePrefixes => UnknownNamePrefixes;

    IReadOnlySet<string> IReadOnlyCatalog.OutsideNamePrefixes => OutsideNamePrefixes;

    IReadOnlySet<string> IReadOnlyCatalog.UnlistedNames => UnlistedNames;

    IReadOnlyList<RemovedName> IReadOnlyCatalog.RemovedNames => RemovedNames;

    IReadOnlyDictionary<string, Moment> IReadOnlyCatalog.DroppedOnCommit => DroppedOnCommit;

    IReadOnlyList<CatalogObject> IReadOnlyCatalog.Uncommitted => Uncommitted;

    public bool IsCertain(CatalogObject item) =>
        !item.IsDoubtful && !item.IsAssumed && item.CreatedAt.Epoch == Now.Epoch;

    public bool KnowsAllParts(Table table) => IsCertain(table) && !table.HasUnknownParts;

    public bool IsNew(CatalogObject item) => item.CreatedAt.Deploy == Now.Deploy && !item.IsAssumed;

    /// <summary>Marks an object as made now.</summary>
    public T Stamp<T>(T item)
        where T : CatalogObject
    {
        item.CreatedAt = Now;
        item.IsDoubtful = IsConditional;
        Uncommitted.Add(item);
        return item;
    }

    /// <summary>Marks an object as made now, and lists it in its schema.</summary>
    public T Add<T>(T item)
        where T : SchemaObject
    {
        Stamp(item);
        item.Link();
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

    public Extension AddExtension(Extension extension)
    {
        _extensions.Add(Stamp(extension));
        return extension;
    }

    public Schema SchemaFor(QualifiedName name)
    {
        var schemaName = name.Schema ?? Path.FirstOrDefault(CanCreateIn) ?? Schema.Public;
        return FindSchema(schemaName) ?? new Schema(schemaName) { IsAssumed = true, HasOutsideRelations = true };
    }

    /// <summary>
    /// Like <see cref="SchemaFor"/>, but a schema that the history never created is listed from now on.
    /// </summary>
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

    public IReadOnlyList<Routine> FindRoutines(QualifiedName name) => Find(name, OverloadsIn) ?? [];

    public Routine? FindRoutine(Call call)
    {
        var overloads = FindRoutines(call.Function);
        if (overloads.Count == 0)
        {
            return null;
        }

        if (overloads is [var only])
        {
            return only.Accepts(call.Arguments.Count) ? only : null;
        }

        var callable = overloads.Where(routine => routine.Accepts(call.Arguments.Count)).ToList();
        return callable.Count == 1 ? callable[0] : null;
    }

    public CatalogObject? Find(ObjectName name) =>
        name.Kind switch
        {
            ObjectKind.Schema => FindSchema(name.Name.Name),
            ObjectKind.Type => FindType(name.Name),
            ObjectKind.Routine => FindOverload(name),
            ObjectKind.Extension => Extensions.Find(name.Name.Name),
            _ => FindRelation(name.Name),
        };

    public bool HasSignature(Routine routine, IReadOnlyList<TypeName> types)
    {
        if (routine.Signature.Count != types.Count)
        {
            return false;
        }

        for (var position = 0; position < types.Count; position++)
        {
            if (!routine.Signature[position].IsSameAs(Resolve(types[position])))
            {
                return false;
            }
        }

        return true;
    }

    public SqlType Resolve(TypeName type)
    {
        var writtenSchema = type.Name.Schema;
        var isBuiltin = writtenSchema is null ? Builtins.IsType(type.Name.Name) : writtenSchema == SystemSchema;
        var definition = isBuiltin ? null : FindType(type.Name);
        var isFromOutside = !isBuiltin && definition is null;
        var name = Builtins.SerialBase(type) ?? type.Name.Name;
        return new SqlType(name, type.Modifiers, type.IsArray, definition)
        {
            OutsideSchema = isFromOutside ? writtenSchema : null,
        };
    }

    /// <summary>
    /// A merged migration has run, so PostgreSQL found its unqualified name. If the only relation of that name is in a
    /// schema off the search path, the tool or the role must put that schema on the path, and so does this method.
    /// </summary>
    /// <returns>That relation, or null when nothing was learned.</returns>
    public Relation? LearnSearchPath(QualifiedName name)
    {
        var usesDefaultPath = name.Schema is null && SearchPath is null;
        if (!usesDefaultPath)
        {
            return null;
        }

        if (Namesakes(name.Name).ToList() is not [var relation])
        {
            return null;
        }

        _defaultPath.Add(relation.Schema.Name);
        return relation;
    }

    public IEnumerable<Relation> Namesakes(string name) =>
        Schemas
            .Select(schema => schema.Relations.GetValueOrDefault(name))
            .OfType<Relation>()
            .Where(relation => !relation.IsAssumed);

    public IEnumerable<Schema?> SchemasSearchedFor(QualifiedName name)
    {
        if (name.Schema is not null)
        {
            return [FindSchema(name.Schema)];
        }

        if (Path is [Schema.Public])
        {
            return [FindSchema(Schema.Public)];
        }

        return Path.Where(entry => !IsPlaceholder(entry)).DefaultIfEmpty(Schema.Public).Select(FindSchema);
    }

    public IEnumerable<Relation> RelationsBeside(QualifiedName name) =>
        SchemasSearchedFor(name).OfType<Schema>().SelectMany(schema => schema.Relations.Values);

    /// <summary>Whether an entry of the search path names no schema that a history would put its objects in.</summary>
    private static bool IsPlaceholder(string pathEntry) => pathEntry is "$user" or SystemSchema or "";

    private static IReadOnlyList<Routine>? OverloadsIn(Schema schema, string name) =>
        schema.Routines.GetValueOrDefault(name) is { Count: > 0 } overloads ? overloads : null;

    private bool CanCreateIn(string pathEntry) => FindSchema(pathEntry) is not null || !IsPlaceholder(pathEntry);

    private Routine? FindOverload(ObjectName name) =>
        FindRoutines(name.Name)
            .FirstOrDefault(routine => name.Arguments is null || HasSignature(routine, name.Arguments));

    /// <summary>
    /// Looks in the schema that the name gives, or else in the temporary schema and then along the search path.
    /// </summary>
    private T? Find<T>(QualifiedName name, Func<Schema, string, T?> findMember)
        where T : class
    {
        if (name.Schema is not null)
        {
            return FindIn(name.Schema);
        }

        if (FindIn(Schema.Temporary) is { } temporary)
        {
            return temporary;
        }

        for (var i = 0; i < Path.Count; i++)
        {
            if (FindIn(Path[i]) is { } found)
            {
                return found;
            }
        }

        // PostgreSQL always searches its own schema, into which a history may have moved something.
        var namesNoSchema = SearchPath is not null && SearchPath.All(IsPlaceholder);
        var inDefaultSchema = namesNoSchema ? FindIn(Schema.Public) : null;
        return inDefaultSchema ?? FindMovedToSystemSchema();

        T? FindMovedToSystemSchema()
        {
            var found = FindIn(SystemSchema);
            return found is CatalogObject { IsAssumed: true } ? null : found;
        }

        T? FindIn(string schemaName) => FindSchema(schemaName) is { } schema ? findMember(schema, name.Name) : null;
    }
}
