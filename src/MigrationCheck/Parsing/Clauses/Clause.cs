using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Parsing.Clauses;

/// <summary>A part of a definition that PostgreSQL checks, whether or not the replay follows it.</summary>
internal abstract record Clause
{
    /// <summary>The column that it is written on.</summary>
    public string? Column { get; init; }

    /// <summary>It is in ADD COLUMN IF NOT EXISTS, so it is skipped when that column is there.</summary>
    public bool IsSkippedWithColumn { get; init; }
}

/// <summary>Text that parses, but that PostgreSQL refuses whatever the schema is.</summary>
/// <param name="Since">The first major version that refuses it.</param>
internal sealed record Malformed(string SqlState, string Message, string Help, int Since = 0) : Clause;

/// <summary>What a written type is for.</summary>
internal enum TypeRole
{
    Column,
    IdentityColumn,
    VirtualColumn,
    DomainBase,
    VariadicParameter,
}

/// <summary>A type that is written for a column, a domain or a parameter.</summary>
internal sealed record TypeClause(TypeName Type, TypeRole Role, bool HasCollation = false) : Clause;

/// <summary>The places in a definition that hold an expression.</summary>
internal enum Place
{
    Check,
    Default,
    ParameterDefault,
    Generated,
    VirtualGenerated,
    IndexKey,
    IndexPredicate,
    Policy,
    TriggerCondition,
}

/// <summary>An expression, and the place where it stands.</summary>
internal sealed record ExpressionClause(Expr Value, Place Place) : Clause;

/// <summary>A key of an index, with what is written after it.</summary>
/// <param name="IsSorted">It says ASC, DESC, NULLS FIRST or NULLS LAST.</param>
internal sealed record IndexElement(Expr Value, QualifiedName? OperatorClass, bool IsSorted, bool HasCollation);

/// <summary>An index, whether CREATE INDEX or a constraint makes it.</summary>
internal sealed record IndexClause(string Method, IReadOnlyList<IndexElement> Keys) : Clause
{
    public bool IsUnique { get; init; }

    public bool IsExclusion { get; init; }

    public bool HasIncludedColumns { get; init; }
}

/// <summary>One item of <c>WITH (...)</c> or <c>SET (...)</c>.</summary>
/// <param name="Prefix">The <c>toast</c> of <c>toast.autovacuum_enabled</c>.</param>
internal sealed record StorageOption(string? Prefix, string Name, string Value);

/// <summary>A list of storage options.</summary>
/// <param name="Owner">
/// <c>table</c>, <c>view</c>, <c>column</c> or an index method. Null for the relation that the statement alters.
/// </param>
internal sealed record OptionsClause(string? Owner, IReadOnlyList<StorageOption> Options) : Clause;

/// <summary>The kinds of relation that commands tell apart.</summary>
[Flags]
internal enum RelationKinds
{
    None = 0,
    Table = 1,
    ForeignTable = 2,
    View = 4,
    MaterializedView = 8,
    Index = 16,
    Sequence = 32,
    AnyTable = Table | ForeignTable,
}

/// <summary>A command that works only on some kinds of relation.</summary>
/// <param name="Command">How a message names it, such as "DROP TABLE".</param>
internal sealed record RelationCommand(QualifiedName Relation, string Command, RelationKinds Allowed) : Clause;

/// <summary>A command that works only on a domain, or only on an enum.</summary>
internal sealed record TypeCommand(QualifiedName Type, string Command, bool NeedsDomain) : Clause;

/// <summary>A command that says FUNCTION or PROCEDURE, and works only on that.</summary>
internal sealed record RoutineCommand(ObjectName Routine, string Command, bool NeedsProcedure) : Clause;

/// <summary>A subcommand that works only on an identity column, or only on a generated one.</summary>
internal sealed record ColumnCommand(string Command, bool NeedsIdentity) : Clause;

/// <summary>REPLICA IDENTITY USING INDEX.</summary>
internal sealed record ReplicaIdentityIndex(string Index) : Clause;

/// <summary>REFRESH MATERIALIZED VIEW.</summary>
internal sealed record RefreshClause(bool Concurrently) : Clause;

/// <summary>What PostgreSQL checks of a trigger against its table and its function.</summary>
internal sealed record TriggerClause(QualifiedName Function, Expr? When) : Clause
{
    public bool IsBefore { get; init; }

    public bool IsForEachRow { get; init; }

    public bool HasTransitionTables { get; init; }
}
