namespace MigrationCheck.Parsing.Syntax;

/// <summary>The kinds of object that the replay tracks.</summary>
internal enum ObjectKind
{
    Table,
    View,
    Index,
    Sequence,
    Type,
    Routine,
    Schema,
    Extension,
}

/// <summary>An object as DROP or ALTER names it.</summary>
/// <param name="Arguments">A routine's argument types, when they are written.</param>
internal sealed record ObjectName(ObjectKind Kind, QualifiedName Name, IReadOnlyList<TypeName>? Arguments = null)
{
    public bool IsRelation => Kind is ObjectKind.Table or ObjectKind.View or ObjectKind.Index or ObjectKind.Sequence;
}

/// <summary>One DROP statement. Its objects go together, so they may depend on each other.</summary>
internal sealed record DropObjects(IReadOnlyList<ObjectName> Objects, bool IfExists, bool Cascade) : Operation;

/// <summary>RENAME TO, or SET SCHEMA.</summary>
internal sealed record MoveObject(ObjectName Object, string? NewName, string? NewSchema, bool IfExists) : Operation;

/// <summary>CREATE SCHEMA, without the objects written inside it.</summary>
internal sealed record CreateSchema(string Name, bool IfNotExists) : Operation;

/// <summary>CREATE EXTENSION.</summary>
internal sealed record CreateExtension(string Name, string? Schema) : Operation;

/// <summary>CREATE VIEW or CREATE MATERIALIZED VIEW.</summary>
internal sealed record CreateView(
    QualifiedName Name,
    QuerySource Source,
    bool IsMaterialized,
    bool OrReplace,
    bool IfNotExists
) : Operation;

/// <summary>CREATE SEQUENCE.</summary>
internal sealed record CreateSequence(QualifiedName Name, bool IfNotExists) : Operation;

/// <summary>The OWNED BY clause of CREATE SEQUENCE or ALTER SEQUENCE.</summary>
/// <param name="Table">Null for OWNED BY NONE.</param>
internal sealed record SetSequenceOwner(QualifiedName Sequence, QualifiedName? Table, string Column) : Operation;

/// <summary>ALTER INDEX ... ATTACH PARTITION.</summary>
internal sealed record AttachIndex(QualifiedName Parent, QualifiedName Partition) : Operation;

/// <summary>REINDEX of one table or index, without CONCURRENTLY.</summary>
internal sealed record Reindex(QualifiedName Relation) : Operation;

/// <summary>An operation that makes a type.</summary>
internal abstract record CreateType(QualifiedName Name) : Operation;

/// <summary>CREATE TYPE ... AS ENUM.</summary>
internal sealed record CreateEnum(QualifiedName Name, IReadOnlyList<string> Labels) : CreateType(Name);

/// <summary>CREATE DOMAIN, whose base type, default and NOT NULL are held as a column's would be.</summary>
internal sealed record CreateDomain(
    QualifiedName Name,
    ColumnDefinition Definition,
    IReadOnlyList<AddConstraint> Checks
) : CreateType(Name);

/// <summary>A composite type, or without attributes a range or base type.</summary>
internal sealed record CreateOtherType(QualifiedName Name, IReadOnlyList<ColumnDefinition> Attributes)
    : CreateType(Name)
{
    /// <summary>For a range, the type of its ends.</summary>
    public TypeName? Subtype { get; init; }
}

/// <summary>DROP ... CASCADE of objects that the replay does not list, such as operators and collations.</summary>
/// <param name="Collations">Their names, if they are collations.</param>
internal sealed record CascadeFromUnlisted(IReadOnlyList<QualifiedName> Collations) : Operation;

/// <summary>CREATE CAST, of which no details are kept.</summary>
internal sealed record CreateCast : Operation;

/// <summary>CREATE OPERATOR, CREATE AGGREGATE or the like, of which only the name is kept.</summary>
internal sealed record DefineUnlisted(QualifiedName Name) : Operation;

/// <summary>ALTER TYPE ... ADD VALUE.</summary>
internal sealed record AddEnumLabel(QualifiedName Type, string Label, string? Neighbor, bool IsAfter, bool IfNotExists)
    : Operation;

/// <summary>ALTER TYPE ... RENAME VALUE.</summary>
internal sealed record RenameEnumLabel(QualifiedName Type, string Label, string NewLabel) : Operation;

/// <summary>ALTER DOMAIN ... SET NOT NULL or DROP NOT NULL.</summary>
internal sealed record SetDomainNotNull(QualifiedName Domain, bool NotNull) : Operation;

/// <summary>ALTER DOMAIN ... SET DEFAULT or DROP DEFAULT.</summary>
internal sealed record SetDomainDefault(QualifiedName Domain, WrittenExpr? Default) : Operation;

/// <summary>ALTER DOMAIN ... ADD CHECK.</summary>
internal sealed record AddDomainCheck(QualifiedName Domain, AddConstraint Constraint) : Operation;

/// <summary>ALTER DOMAIN ... DROP CONSTRAINT.</summary>
internal sealed record DropDomainCheck(QualifiedName Domain, string Name) : Operation;

/// <summary>A parameter of a routine.</summary>
/// <param name="Name">Null for a parameter known only by its position.</param>
internal sealed record Parameter(string? Name, TypeName Type, Expr? Default);

/// <summary>CREATE FUNCTION or CREATE PROCEDURE.</summary>
/// <param name="Body">
/// Parsed on first use, since most routines are never called by a migration; null for other languages.
/// </param>
internal sealed record CreateRoutine(
    QualifiedName Name,
    IReadOnlyList<Parameter> Parameters,
    TypeName? Returns,
    Lazy<IReadOnlyList<Statement>?> Body
) : Operation
{
    public Volatility Volatility { get; init; }

    public bool IsVolatile => Volatility == Volatility.Volatile;

    public bool IsProcedure { get; init; }

    /// <summary>The last of <see cref="Parameters"/>, which are the inputs, is VARIADIC.</summary>
    public bool IsVariadic { get; init; }

    /// <summary>The OUT and INOUT parameters, or the columns of RETURNS TABLE.</summary>
    public IReadOnlyList<Parameter> Outputs { get; init; } = [];

    public bool ReturnsSet { get; init; }

    /// <summary>It returns NULL, without running, when an argument is NULL.</summary>
    public bool IsStrict { get; init; }

    /// <summary>Written in SQL with nothing that stops the planner from replacing a call by the body.</summary>
    public bool MayBeInlined { get; init; }

    public IReadOnlyList<string>? SearchPath { get; init; }

    /// <summary>The whole statement, if the body is in quotes and its names are only resolved when it runs.</summary>
    public SqlText? QuotedDefinition { get; init; }

    /// <summary>
    /// Whether the PL/pgSQL parser accepts the body; null in any other language. That costs far less than
    /// <see cref="Body"/>, for which each expression is parsed on its own.
    /// </summary>
    public Lazy<bool>? IsValidPlpgsql { get; init; }

    /// <summary>The queries of a BEGIN ATOMIC or RETURN body, whose dependencies PostgreSQL records.</summary>
    public IReadOnlyList<Query> BoundQueries { get; init; } = [];
}

/// <summary>ALTER FUNCTION ... IMMUTABLE, STABLE or VOLATILE.</summary>
internal sealed record SetVolatility(ObjectName Routine, Volatility Volatility) : Operation;

/// <summary>What is written inside CREATE SCHEMA, and so is made in that schema.</summary>
internal sealed record InSchema(string Schema, Statement Elements) : Operation;
