namespace MigrationCheck.Parsing.Syntax;

/// <summary>An operation on a table that must exist.</summary>
internal abstract record TableOperation(TableName Table) : Operation;

/// <summary>An operation on a column that must exist.</summary>
internal abstract record ColumnOperation(TableName Table, string Column) : TableOperation(Table);

/// <summary>An item of CREATE TABLE that gives the table columns.</summary>
internal abstract record TableElement;

/// <summary>A column as it is declared. Its CHECKs and keys are separate operations.</summary>
/// <param name="Type">Null where the column only adds options to an inherited one.</param>
internal sealed record ColumnDefinition(string Name, TypeName? Type) : TableElement
{
    /// <summary>NOT NULL or PRIMARY KEY is written on the column.</summary>
    public bool IsRequired { get; init; }

    /// <summary>The written NOT NULL clause, with its name if it has one.</summary>
    public SqlText? NotNullClause { get; init; }

    public string? NotNullName { get; init; }

    public WrittenExpr? Default { get; init; }

    public WrittenExpr? Generated { get; init; }

    public bool IsVirtual { get; init; }

    public QualifiedName? Collation { get; init; }

    public bool IsIdentity { get; init; }

    /// <summary>The identity is GENERATED ALWAYS, and not BY DEFAULT.</summary>
    public bool IsAlwaysIdentity { get; init; }

    public QualifiedName? IdentitySequence { get; init; }
}

/// <summary><c>LIKE source</c> in CREATE TABLE, with what its INCLUDING options copy.</summary>
internal sealed record LikeClause(
    QualifiedName Source,
    bool Constraints,
    bool Defaults,
    bool Generated,
    bool Identity,
    bool Indexes
) : TableElement;

/// <summary>CREATE TABLE in any of its forms, or SELECT INTO.</summary>
internal sealed record CreateTable(QualifiedName Name, IReadOnlyList<TableElement> Elements) : Operation
{
    public bool IfNotExists { get; init; }

    public bool DropsOnCommit { get; init; }

    public bool EmptiesOnCommit { get; init; }

    public PartitionBy? PartitionBy { get; init; }

    /// <summary>For PARTITION OF, the rows that the table takes.</summary>
    public PartitionBound? Bound { get; init; }

    public bool IsPartitioned => PartitionBy is not null;

    public bool IsPartition => Bound is not null;

    public bool IsForeign { get; init; }

    public bool IsUnlogged { get; init; }

    public IReadOnlyList<QualifiedName> Parents { get; init; } = [];

    /// <summary>The composite type of CREATE TABLE ... OF.</summary>
    public QualifiedName? OfType { get; init; }

    /// <summary>For CREATE TABLE AS and SELECT INTO.</summary>
    public QuerySource? As { get; init; }
}

/// <summary>The query that a view or a new table is made from.</summary>
/// <param name="Query">Null for EXECUTE of a prepared statement.</param>
/// <param name="Columns">Names that replace those of the query's first columns.</param>
internal sealed record QuerySource(Query? Query, IReadOnlyList<string> Columns, bool WithData);

/// <summary>ALTER TABLE ... ADD COLUMN.</summary>
internal sealed record AddColumn(TableName Table, ColumnDefinition Definition, bool IfNotExists)
    : TableOperation(Table);

/// <summary>ALTER TABLE ... DROP COLUMN.</summary>
internal sealed record DropColumn(TableName Table, string Column, bool IfExists, bool Cascade)
    : ColumnOperation(Table, Column);

/// <summary>ALTER TABLE ... RENAME COLUMN.</summary>
internal sealed record RenameColumn(TableName Table, string Column, string NewName) : ColumnOperation(Table, Column);

/// <summary>ALTER COLUMN ... SET NOT NULL.</summary>
internal sealed record SetNotNull(TableName Table, string Column) : ColumnOperation(Table, Column);

/// <summary>ALTER COLUMN ... DROP NOT NULL.</summary>
internal sealed record DropNotNull(TableName Table, string Column) : ColumnOperation(Table, Column);

/// <summary>ALTER COLUMN ... SET DEFAULT or DROP DEFAULT.</summary>
/// <param name="Default">Null for DROP DEFAULT.</param>
internal sealed record SetDefault(TableName Table, string Column, WrittenExpr? Default)
    : ColumnOperation(Table, Column);

/// <summary>ALTER COLUMN ... SET EXPRESSION or DROP EXPRESSION.</summary>
/// <param name="Expression">Null for DROP EXPRESSION.</param>
internal sealed record SetGenerated(TableName Table, string Column, WrittenExpr? Expression)
    : ColumnOperation(Table, Column);

/// <summary>ALTER COLUMN ... ADD GENERATED AS IDENTITY or DROP IDENTITY.</summary>
internal sealed record SetIdentity(TableName Table, string Column, bool IsIdentity, QualifiedName? Sequence)
    : ColumnOperation(Table, Column)
{
    /// <inheritdoc cref="ColumnDefinition.IsAlwaysIdentity"/>
    public bool IsAlways { get; init; }
}

/// <summary>ALTER COLUMN ... TYPE.</summary>
internal sealed record AlterType(TableName Table, string Column, TypeName Type, WrittenExpr? Using)
    : ColumnOperation(Table, Column)
{
    /// <summary>USING does more than cast the column.</summary>
    public bool Converts =>
        Using?.Tree.WithoutCasts switch
        {
            null => false,
            ColumnRef source => source.Name != Column,
            _ => true,
        };
}

/// <summary>Needs the column and changes nothing we track, as SET STATISTICS and COMMENT do.</summary>
internal sealed record UseColumn(TableName Table, string Column, LockLevel Lock = LockLevel.Weak)
    : ColumnOperation(Table, Column)
{
    /// <summary>True for SET GENERATED ALWAYS, and false for SET GENERATED BY DEFAULT.</summary>
    public bool? MakesIdentityAlways { get; init; }
}

/// <summary>Needs the table and changes nothing we track.</summary>
internal sealed record UseTable(TableName Table, LockLevel Lock) : TableOperation(Table)
{
    /// <summary>For ALTER CONSTRAINT, the constraint's name and when it is checked from now on.</summary>
    public (string Constraint, Deferral Deferral)? NewDeferral { get; init; }

    /// <summary>The statement that this stands for, when IF EXISTS or IF NOT EXISTS leaves it nothing to do.</summary>
    public TableOperation? InPlaceOf { get; init; }
}

/// <summary>Copies the table to new storage: VACUUM FULL, CLUSTER, SET TABLESPACE, SET LOGGED.</summary>
internal sealed record RewriteTable(TableName Table, string Command) : TableOperation(Table)
{
    /// <summary>True for SET UNLOGGED, and false for SET LOGGED.</summary>
    public bool? MakesUnlogged { get; init; }
}

/// <summary>
/// INHERIT and ATTACH PARTITION, or their opposites; <paramref name="Table"/> is the one that ALTER TABLE names.
/// </summary>
internal sealed record SetParent(TableName Table, QualifiedName Other, bool IsPartition, bool Attach)
    : TableOperation(Table)
{
    /// <summary>For ATTACH PARTITION, the rows that the partition takes.</summary>
    public PartitionBound? Bound { get; init; }

    /// <summary>The partition takes the rows that no other does.</summary>
    public bool IsDefault => Bound is DefaultBound;

    /// <summary>DETACH PARTITION CONCURRENTLY.</summary>
    public bool Concurrently { get; init; }
}
