namespace MigrationCheck.Parsing.Syntax;

/// <summary>An operation on a table that must exist.</summary>
internal abstract record TableOperation(TableName Table) : Operation;

/// <summary>An operation on a column that must exist.</summary>
internal abstract record ColumnOperation(TableName Table, string Column) : TableOperation(Table);

internal abstract record TableElement;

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

    public bool IsIdentity { get; init; }

    public QualifiedName? IdentitySequence { get; init; }
}

internal sealed record LikeClause(
    QualifiedName Source,
    bool Constraints,
    bool Defaults,
    bool Generated,
    bool Identity,
    bool Indexes
) : TableElement;

internal sealed record CreateTable(QualifiedName Name, IReadOnlyList<TableElement> Elements) : Operation
{
    public bool IfNotExists { get; init; }

    public bool DropsOnCommit { get; init; }

    public bool IsPartitioned { get; init; }

    public bool IsPartition { get; init; }

    public bool IsForeign { get; init; }

    public IReadOnlyList<QualifiedName> Parents { get; init; } = [];

    /// <summary>The composite type of CREATE TABLE ... OF.</summary>
    public QualifiedName? OfType { get; init; }

    /// <summary>For CREATE TABLE AS and SELECT INTO.</summary>
    public QuerySource? As { get; init; }
}

/// <param name="Query">Null for EXECUTE of a prepared statement.</param>
/// <param name="Columns">Names that replace those of the query's first columns.</param>
internal sealed record QuerySource(Query? Query, IReadOnlyList<string> Columns, bool WithData);

internal sealed record AddColumn(TableName Table, ColumnDefinition Definition, bool IfNotExists)
    : TableOperation(Table);

internal sealed record DropColumn(TableName Table, string Column, bool IfExists, bool Cascade)
    : ColumnOperation(Table, Column);

internal sealed record RenameColumn(TableName Table, string Column, string NewName) : ColumnOperation(Table, Column);

internal sealed record SetNotNull(TableName Table, string Column) : ColumnOperation(Table, Column);

internal sealed record DropNotNull(TableName Table, string Column) : ColumnOperation(Table, Column);

/// <param name="Default">Null for DROP DEFAULT.</param>
internal sealed record SetDefault(TableName Table, string Column, WrittenExpr? Default)
    : ColumnOperation(Table, Column);

/// <param name="Expression">Null for DROP EXPRESSION.</param>
internal sealed record SetGenerated(TableName Table, string Column, WrittenExpr? Expression)
    : ColumnOperation(Table, Column);

internal sealed record SetIdentity(TableName Table, string Column, bool IsIdentity, QualifiedName? Sequence)
    : ColumnOperation(Table, Column);

internal sealed record AlterType(TableName Table, string Column, TypeName Type, WrittenExpr? Using)
    : ColumnOperation(Table, Column)
{
    /// <summary>USING does more than cast the column.</summary>
    public bool Converts => Using?.Tree.WithoutCasts is { } source && (source as ColumnRef)?.Name != Column;
}

/// <summary>Needs the column and changes nothing we track, as SET STATISTICS and COMMENT do.</summary>
internal sealed record UseColumn(TableName Table, string Column) : ColumnOperation(Table, Column);

/// <summary>Needs the table and changes nothing we track.</summary>
internal sealed record UseTable(TableName Table, bool BlocksWrites) : TableOperation(Table);

/// <summary>Copies the table to new storage: VACUUM FULL, CLUSTER, SET TABLESPACE, SET LOGGED.</summary>
internal sealed record RewriteTable(TableName Table, string Command) : TableOperation(Table);

/// <summary>INHERIT and ATTACH PARTITION, or their opposites; <paramref name="Table"/> is the one that ALTER TABLE names.</summary>
internal sealed record SetParent(TableName Table, QualifiedName Other, bool IsPartition, bool Attach)
    : TableOperation(Table)
{
    /// <summary>The partition takes the rows that no other does.</summary>
    public bool IsDefault { get; init; }
}

internal enum ConstraintKind
{
    Check,
    NotNull,
    PrimaryKey,
    Unique,
    Exclusion,
    ForeignKey,
}

/// <summary>A column or an expression of an index.</summary>
internal sealed record IndexKey(string? Column, WrittenExpr? Expression = null);

internal sealed record IndexDefinition(IReadOnlyList<IndexKey> Keys, bool IsUnique)
{
    public IReadOnlyList<string> Include { get; init; } = [];

    public WrittenExpr? Where { get; init; }

    public bool NullsNotDistinct { get; init; }
}

/// <param name="Columns">Empty for the table's primary key.</param>
/// <param name="ChangesRows">Deleting or updating a referenced row cascades, or sets NULL or a default.</param>
internal sealed record ForeignKeyTarget(
    QualifiedName Table,
    IReadOnlyList<string> Columns,
    bool MatchFull,
    bool ChangesRows,
    bool DeleteCascades
);

/// <param name="Columns">The key columns; none for CHECK.</param>
internal sealed record AddConstraint(TableName Table, ConstraintKind Kind, string? Name, IReadOnlyList<string> Columns)
    : TableOperation(Table)
{
    public WrittenExpr? Check { get; init; }

    public IndexDefinition? Index { get; init; }

    public string? UsingIndex { get; init; }

    public ForeignKeyTarget? References { get; init; }

    /// <summary>NOT VALID or NOT ENFORCED: existing rows are not looked at.</summary>
    public bool SkipsValidation { get; init; }

    public bool IsEnforced { get; init; } = true;

    public bool NoInherit { get; init; }

    /// <summary>The CREATE TABLE or ADD COLUMN that it is written in, and is skipped with.</summary>
    public Operation? DeclaredIn { get; init; }
}

/// <summary>An operation on a constraint that must exist.</summary>
internal abstract record ConstraintOperation(TableName Table, string Constraint) : TableOperation(Table);

internal sealed record DropConstraint(TableName Table, string Constraint, bool IfExists, bool Cascade)
    : ConstraintOperation(Table, Constraint);

internal sealed record ValidateConstraint(TableName Table, string Constraint) : ConstraintOperation(Table, Constraint);

internal sealed record RenameConstraint(TableName Table, string Constraint, string NewName)
    : ConstraintOperation(Table, Constraint);

internal sealed record CreateIndex(
    TableName Table,
    string? Name,
    IndexDefinition Index,
    bool IfNotExists,
    bool Concurrently
) : TableOperation(Table);

internal sealed record SetPolicy(TableName Table, string Name, Expr? Using, Expr? WithCheck, bool IsNew)
    : TableOperation(Table);

[Flags]
internal enum Writes
{
    None = 0,
    Insert = 4,
    Delete = 8,
    Update = 16,
    Truncate = 32,
}

/// <param name="Columns">Those of UPDATE OF.</param>
/// <param name="Function">Null for a rule, whose actions are not followed.</param>
internal sealed record CreateTrigger(
    TableName Table,
    string Name,
    Writes Events,
    QualifiedName? Function,
    IReadOnlyList<string> Columns
) : TableOperation(Table)
{
    public bool IsBeforeRow { get; init; }

    public bool OrReplace { get; init; }

    public Expr? When { get; init; }
}

/// <param name="Name">Null for all of the table's triggers.</param>
internal sealed record EnableTrigger(TableName Table, string? Name, bool IsEnabled) : TableOperation(Table);

/// <summary>Drops or renames a policy, trigger or rule.</summary>
/// <param name="NewName">Null drops it.</param>
internal sealed record ChangeAttachment(TableName Table, bool IsPolicy, string Name, string? NewName)
    : TableOperation(Table);
