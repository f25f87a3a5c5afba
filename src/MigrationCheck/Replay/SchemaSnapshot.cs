namespace MigrationCheck.Replay;

/// <summary>A copy of the replayed catalog, sorted by schema and name. Temporary objects are left out.</summary>
internal sealed record SchemaSnapshot(
    IReadOnlyList<string> Schemas,
    IReadOnlyList<TableSnapshot> Tables,
    IReadOnlyList<ViewSnapshot> Views,
    IReadOnlyList<EnumSnapshot> Enums,
    IReadOnlyList<DomainSnapshot> Domains,
    IReadOnlyList<SequenceSnapshot> Sequences
);

/// <summary>A table with its columns, constraints and indexes.</summary>
/// <param name="Parents">The tables it inherits from or is a partition of, as <c>schema.name</c>.</param>
/// <param name="IsComplete">
/// False for a table that the history changes but never creates: only what it did is listed.
/// </param>
internal sealed record TableSnapshot(
    string Schema,
    string Name,
    bool IsPartitioned,
    IReadOnlyList<string> Parents,
    bool IsComplete,
    IReadOnlyList<ColumnSnapshot> Columns,
    IReadOnlyList<ConstraintSnapshot> Constraints,
    IReadOnlyList<IndexSnapshot> Indexes
);

/// <summary>A column of a table.</summary>
/// <param name="Type">As <c>format_type</c> prints it with an empty <c>search_path</c>; null when unknown.</param>
/// <param name="Default">The expression as written, or <c>nextval(...)</c> for a serial column.</param>
/// <param name="Generated">The expression of a generated column, as written.</param>
internal sealed record ColumnSnapshot(
    string Name,
    string? Type,
    bool NotNull,
    string? Default,
    bool IsIdentity,
    string? Generated
);

/// <summary>A constraint of a table.</summary>
/// <param name="Kind">
/// <c>primary key</c>, <c>unique</c>, <c>foreign key</c>, <c>check</c>, <c>exclusion</c> or <c>not null</c>.
/// </param>
/// <param name="References">For a foreign key, its table as <c>schema.name</c>.</param>
internal sealed record ConstraintSnapshot(
    string Name,
    string Kind,
    IReadOnlyList<string> Columns,
    string? References,
    bool IsValid
);

/// <summary>An index on a table.</summary>
/// <param name="Keys">Column names, and expressions as written.</param>
internal sealed record IndexSnapshot(string Name, bool IsUnique, IReadOnlyList<string> Keys, string? Where);

/// <summary>A view or materialized view.</summary>
/// <param name="DependsOn">The tables and views it reads, as <c>schema.name</c>.</param>
internal sealed record ViewSnapshot(string Schema, string Name, bool IsMaterialized, IReadOnlyList<string> DependsOn);

/// <summary>An enum type with its labels in order.</summary>
internal sealed record EnumSnapshot(string Schema, string Name, IReadOnlyList<string> Labels);

/// <summary>A domain over another type.</summary>
internal sealed record DomainSnapshot(string Schema, string Name, string Type, bool NotNull, string? Default);

/// <summary>A sequence, of which only the name is kept.</summary>
internal sealed record SequenceSnapshot(string Schema, string Name);
