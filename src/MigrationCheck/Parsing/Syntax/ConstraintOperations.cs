namespace MigrationCheck.Parsing.Syntax;

/// <summary>The kinds of constraint, in the order in which CREATE TABLE makes them.</summary>
internal enum ConstraintKind
{
    Check,
    NotNull,
    PrimaryKey,
    Unique,
    Exclusion,
    ForeignKey,
}

/// <summary>When a constraint is checked, or a constraint trigger fires.</summary>
internal enum Deferral
{
    NotDeferrable,
    InitiallyImmediate,
    InitiallyDeferred,
}

/// <summary>A column or an expression of an index.</summary>
internal sealed record IndexKey(string? Column, WrittenExpr? Expression = null)
{
    public string? OperatorClass { get; init; }

    public string? Collation { get; init; }
}

/// <summary>What an index holds, whether CREATE INDEX or a constraint makes it.</summary>
internal sealed record IndexDefinition(IReadOnlyList<IndexKey> Keys, bool IsUnique)
{
    public IReadOnlyList<string> Include { get; init; } = [];

    public WrittenExpr? Where { get; init; }

    public bool NullsNotDistinct { get; init; }

    /// <summary>The access method that USING names.</summary>
    public string Method { get; init; } = "btree";

    public bool IsBtree => Method == "btree";
}

/// <summary>The REFERENCES clause of a foreign key.</summary>
/// <param name="Columns">Empty for the table's primary key.</param>
/// <param name="ChangesRows">Deleting or updating a referenced row cascades, or sets NULL or a default.</param>
internal sealed record ForeignKeyTarget(
    QualifiedName Table,
    IReadOnlyList<string> Columns,
    bool MatchFull,
    bool ChangesRows,
    bool DeleteCascades
)
{
    public ReferentialAction OnDelete { get; init; }

    public ReferentialAction OnUpdate { get; init; }

    /// <summary>The columns that ON DELETE SET NULL or SET DEFAULT names; empty for the whole key.</summary>
    public IReadOnlyList<string> SetOnDelete { get; init; } = [];
}

/// <summary>What a foreign key does when a row that it references is deleted, or gets another key.</summary>
internal enum ReferentialAction
{
    NoAction,
    Restrict,
    Cascade,
    SetNull,
    SetDefault,
}

/// <summary>A new constraint, whether it is written on a column, in CREATE TABLE or in ALTER TABLE.</summary>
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

    public Deferral Deferral { get; init; }

    /// <summary>The CREATE TABLE or ADD COLUMN that it is written in, and is skipped with.</summary>
    public Operation? DeclaredIn { get; init; }
}

/// <summary>An operation on a constraint that must exist.</summary>
internal abstract record ConstraintOperation(TableName Table, string Constraint) : TableOperation(Table);

/// <summary>ALTER TABLE ... DROP CONSTRAINT.</summary>
internal sealed record DropConstraint(TableName Table, string Constraint, bool IfExists, bool Cascade)
    : ConstraintOperation(Table, Constraint);

/// <summary>VALIDATE CONSTRAINT, or ALTER CONSTRAINT ... ENFORCED.</summary>
internal sealed record ValidateConstraint(TableName Table, string Constraint) : ConstraintOperation(Table, Constraint);

/// <summary>ALTER TABLE ... RENAME CONSTRAINT.</summary>
internal sealed record RenameConstraint(TableName Table, string Constraint, string NewName)
    : ConstraintOperation(Table, Constraint);

/// <summary>CREATE INDEX.</summary>
internal sealed record CreateIndex(
    TableName Table,
    string? Name,
    IndexDefinition Index,
    bool IfNotExists,
    bool Concurrently
) : TableOperation(Table);
