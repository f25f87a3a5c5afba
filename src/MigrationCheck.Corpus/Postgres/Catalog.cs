namespace MigrationCheck.Corpus.Postgres;

/// <summary>A type with its domains resolved.</summary>
/// <param name="Name">The base type's name in <c>pg_type</c>, such as <c>int4</c>.</param>
/// <param name="Category">Its <c>typcategory</c>.</param>
/// <param name="Modifier">The type modifier that a domain gives it, or -1.</param>
internal sealed record PgType(string Name, char Category, int Modifier)
{
    /// <summary>For an array, the type of its items.</summary>
    public PgType? Element { get; init; }

    /// <summary>For an enum, its values in order.</summary>
    public IReadOnlyList<string> Labels { get; init; } = [];

    public IReadOnlyList<string> DomainChecks { get; init; } = [];

    public bool DomainNotNull { get; init; }

    public bool DomainHasDefault { get; init; }

    public bool IsArray => Category == 'A';

    public bool IsBoolean => Category == 'B';

    public bool IsEnum => Category == 'E';

    public bool IsNumber => Category == 'N';

    public bool IsRange => Category == 'R';

    public bool IsText => Category == 'S';

    public bool IsUserDefined => Category == 'U';

    public bool IsJson => Name is "json" or "jsonb";

    public PgType ElementOrSelf() => Element ?? this;
}

/// <summary>A column of a table.</summary>
/// <param name="Number">Its <c>attnum</c>, which a rename does not change.</param>
/// <param name="TypeName">As <c>format_type</c> prints it.</param>
/// <param name="Default">The default, or the expression of a generated column.</param>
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
    public string QuotedName => Sql.Name(Name);

    public bool AllowsNull => !NotNull && !Type.DomainNotNull;

    public bool IsSerial =>
        Type.IsNumber && (IsIdentity || (Default ?? "").StartsWith("nextval(", StringComparison.Ordinal));

    /// <summary>Whether an INSERT has to name it.</summary>
    public bool IsRequired => !AllowsNull && Default is null && !IsIdentity && !Type.DomainHasDefault;
}

/// <summary>A constraint of a table, with its columns given by number.</summary>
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
)
{
    /// <summary>Whether it is a foreign key with ON DELETE CASCADE.</summary>
    public bool DeleteCascades { get; init; }

    public bool IsCheck => Kind == 'c';

    public bool IsForeignKey => Kind == 'f';

    public bool IsPrimaryOrUnique => Kind is 'p' or 'u';

    public bool Includes(PgColumn column) => Columns.Contains(column.Number);
}

/// <summary>An index of a table, with its columns given by number.</summary>
/// <param name="Columns">The key columns; for an index on expressions, all the columns it reads.</param>
/// <param name="IsUnique">Unique, or behind an exclusion constraint.</param>
/// <param name="IsPlain">It covers every row and has no expression.</param>
/// <param name="Covers">
/// For a unique index that is not plain, the condition under which a row can collide with another: the predicate
/// holds, and no expression is NULL.
/// </param>
internal sealed record PgIndex(long Oid, string Name, bool IsUnique, bool IsPlain, int[] Columns, string? Covers)
{
    public bool Includes(PgColumn column) => Columns.Contains(column.Number);
}

/// <summary>A table, a view or a materialized view.</summary>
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

    public IEnumerable<PgConstraint> ForeignKeys => Constraints.Where(constraint => constraint.IsForeignKey);

    public bool IsTable => Kind is 'r' or 'p';

    public bool IsPartitioned => Kind == 'p';

    public string QuotedName => Sql.Name(Schema, Name);

    public PgColumn Column(int number) => FindColumn(number)!;

    public PgColumn? FindColumn(int number) => Columns.Find(column => column.Number == number);

    public PgColumn? Column(string name) => Columns.Find(column => column.Name == name);
}

/// <summary>An enum type with its values in order.</summary>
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
