using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Replay.Objects;

/// <summary>What can be asked of the replayed schema without changing it.</summary>
internal interface IReadOnlyCatalog
{
    Moment Now { get; }

    /// <summary>The running statement is under a condition, so what it makes may not exist afterwards.</summary>
    bool IsConditional { get; }

    /// <summary>The search path that the running migration has set, if any.</summary>
    IReadOnlyList<string>? SearchPath { get; }

    OutsidePath OutsidePath { get; }

    /// <summary>
    /// Steps that could not be followed may have created relations whose names start with one of these. The empty
    /// prefix stands for any name.
    /// </summary>
    IReadOnlySet<string> UnknownNamePrefixes { get; }

    /// <summary>Migrations outside the repository create relations whose names start with one of these.</summary>
    IReadOnlySet<string> OutsideNamePrefixes { get; }

    /// <summary>The history may have created casts that PostgreSQL does not come with.</summary>
    bool HasCustomCasts { get; }

    InstalledExtensions Extensions { get; }

    /// <summary>The operators, aggregates and base types that the history defines. Only their names are kept.</summary>
    IReadOnlySet<string> UnlistedNames { get; }

    /// <summary>
    /// The deploy that created the first table. Before that, the history says nothing about what exists.
    /// </summary>
    int? FirstDeployWithTables { get; }

    /// <summary>The objects made since the last commit.</summary>
    IReadOnlyList<CatalogObject> Uncommitted { get; }

    /// <summary>The names that tables, views and columns gave up in the running deploy.</summary>
    IReadOnlyList<RemovedName> RemovedNames { get; }

    /// <summary>When each temporary table with ON COMMIT DROP went away, by its name.</summary>
    IReadOnlyDictionary<string, Moment> DroppedOnCommit { get; }

    IEnumerable<Schema> Schemas { get; }

    /// <summary>Whether the object is surely there, as it is listed.</summary>
    bool IsCertain(CatalogObject item);

    /// <summary>Whether the table surely has no columns or constraints but those listed.</summary>
    bool KnowsAllParts(Table table);

    /// <summary>Whether the running deploy created the object.</summary>
    bool IsNew(CatalogObject item);

    Schema? FindSchema(string name);

    /// <summary>
    /// The schema in which an object of this name is made. For one that the history never created, a stand-in.
    /// </summary>
    Schema SchemaFor(QualifiedName name);

    Relation? FindRelation(QualifiedName name);

    Table? FindTable(QualifiedName name);

    UserType? FindType(QualifiedName name);

    IReadOnlyList<Routine> FindRoutines(QualifiedName name);

    /// <summary>The routine that a call runs, when the number of arguments leaves only one.</summary>
    Routine? FindRoutine(Call call);

    CatalogObject? Find(ObjectName name);

    bool HasSignature(Routine routine, IReadOnlyList<TypeName> types);

    /// <summary>The type that a written type name stands for.</summary>
    SqlType Resolve(TypeName type);

    /// <summary>The relations of that name that the history created, in any schema.</summary>
    IEnumerable<Relation> Namesakes(string name);

    /// <summary>The schemas in which a name is looked for; null stands for one that is not known.</summary>
    IEnumerable<Schema?> SchemasSearchedFor(QualifiedName name);

    /// <summary>The relations of the schemas in which a name is looked for.</summary>
    IEnumerable<Relation> RelationsBeside(QualifiedName name);
}
