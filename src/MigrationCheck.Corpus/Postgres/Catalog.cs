namespace MigrationCheck.Corpus.Postgres;

/// <summary>A type with its domains resolved.</summary>
/// <param name="Name">The base type's name in <c>pg_type</c>, such as <c>int4</c>.</param>
/// <param name="Category">Its <c>typcategory</c>.</param>
/// <param name="Modifier">The type modifier that a domain gives it, or -1.</param>
internal sealed record PgType(string Name, char Category, int Modifier)
{
    public PgType? Element { get; init; }

    public IReadOnlyList<string> Labels { get; init; } = [];

    public IReadOnlyList<string> DomainChecks { get; init; } = [];

    public bool DomainNotNull { get; init; }

    public bool DomainHasDefault { get; init; }
}

/// <param name="TypeName">As <c>format_type</c> prints it.</param>
/// <param name="Default">Also the expression of a generated column.</param>
internal sealed record PgColumn(
    int Number,
    string Name,
    string TypeName,
    PgType Type,
    int Modifier,
    bool NotNull,
    string? Default,
    bool IsIdentity,
    bool IsGenerated
)
{
    public bool AllowsNull => !NotNull && !Type.DomainNotNull;

    /// <summary>An INSERT has to name it.</summary>
    public bool IsRequired => !AllowsNull && Default is null && !IsIdentity && !Type.DomainHasDefault;
}

/// <param name="Kind">Its <c>contype</c>.</param>
/// <param name="Check">The expression of a CHECK constraint.</param>
internal sealed record PgConstraint(
    long Oid,
    string Name,
    char Kind,
    bool IsValid,
    int[] Columns,
    string? Check,
    long ReferencedTable,
    int[] ReferencedColumns
);

/// <param name="Columns">The key columns; for an index on expressions, all the columns it reads.</param>
/// <param name="IsUnique">Unique, or behind an exclusion constraint.</param>
/// <param name="IsPlain">It covers every row and has no expression.</param>
/// <param name="Covers">For a unique index that is not plain, what makes a row count: the predicate holds, and no expression is NULL.</param>
internal sealed record PgIndex(long Oid, string Name, bool IsUnique, bool IsPlain, int[] Columns, string? Covers);

/// <param name="Kind">Its <c>relkind</c>.</param>
/// <param name="Parent">The table it is a partition of or first inherits from, or 0.</param>
/// <param name="PartitionCheck">What a row must satisfy to have a place in this partition or partitioned table.</param>
internal sealed record PgTable(
    long Oid,
    string Schema,
    string Name,
    char Kind,
    long Parent,
    bool IsPartition,
    string? PartitionCheck
)
{
    public List<PgColumn> Columns { get; } = [];

    public List<PgConstraint> Constraints { get; } = [];

    public List<PgIndex> Indexes { get; } = [];

    public bool IsTable => Kind is 'r' or 'p';

    public string QuotedName => Sql.Name(Schema, Name);

    public PgColumn Column(int number) => Columns.Find(column => column.Number == number)!;

    public PgColumn? Column(string name) => Columns.Find(column => column.Name == name);
}

internal sealed record PgEnum(long Oid, string Schema, string Name, IReadOnlyList<string> Labels);

/// <summary>What <c>pg_catalog</c> holds at one moment, sorted by name. Views have no columns here.</summary>
internal sealed class Catalog(IReadOnlyList<PgTable> relations, IReadOnlyList<PgEnum> enums)
{
    private readonly Dictionary<long, PgTable> _byOid = relations.ToDictionary(table => table.Oid);

    public IReadOnlyList<PgTable> Relations { get; } = relations;

    public IReadOnlyList<PgEnum> Enums { get; } = enums;

    public IEnumerable<PgTable> Tables => Relations.Where(relation => relation.IsTable);

    public PgTable? Find(long oid) => _byOid.GetValueOrDefault(oid);

    public PgTable? Find(string? schema, string? name) =>
        Relations.FirstOrDefault(table => table.Name == name && table.Schema == schema);
}
