using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Replay.Postgres;

/// <summary>
/// Something that PostgreSQL or a contrib extension brings. Types are given by their internal names, with brackets for
/// an array: <c>int4</c>, <c>text[]</c>.
/// </summary>
internal abstract record SystemEntry
{
    /// <summary>The extension that brings it; null for what every database has.</summary>
    public string? Extension { get; init; }
}

/// <summary>The kinds of type. The values are the letters of <c>pg_type.typtype</c>.</summary>
internal enum TypeKind
{
    Base = 'b',
    Composite = 'c',
    Domain = 'd',
    Enum = 'e',
    Multirange = 'm',
    Pseudo = 'p',
    Range = 'r',
}

/// <summary>A type that is not an array.</summary>
/// <param name="Category">The letter of <c>pg_type.typcategory</c>, such as N for numbers and S for strings.</param>
/// <param name="Inner">A domain's base, a range's subtype, a multirange's range, or what a subscript gives.</param>
/// <param name="Input">The volatility of reading a value from text.</param>
/// <param name="Output">The volatility of writing a value as text.</param>
internal sealed record SystemType(
    string Name,
    TypeKind Kind,
    char Category,
    string? Inner,
    Volatility Input,
    Volatility Output
) : SystemEntry
{
    public bool IsPreferred { get; init; }

    public bool HasArray { get; init; }

    public bool IsCollatable { get; init; }

    public bool TakesModifiers { get; init; }
}

/// <summary>Where a cast is applied. Each context also allows the casts of those before it.</summary>
internal enum CastContext
{
    Implicit,
    Assignment,
    Explicit,
}

/// <summary>How a cast is carried out. The values are the letters of <c>pg_cast.castmethod</c>.</summary>
internal enum CastMethod
{
    Binary = 'b',
    Function = 'f',
    ThroughText = 'i',
}

/// <summary>A row of <c>pg_cast</c>.</summary>
/// <param name="Volatility">That of its function; immutable when it has none.</param>
internal sealed record SystemCast(
    string Source,
    string Target,
    CastContext Context,
    CastMethod Method,
    Volatility Volatility
) : SystemEntry;

/// <summary>The kinds of routine. The values are the letters of <c>pg_proc.prokind</c>.</summary>
internal enum FunctionKind
{
    Aggregate = 'a',
    Function = 'f',
    Procedure = 'p',
    Window = 'w',
}

/// <summary>One overload of a function or of an operator. A prefix operator has one argument.</summary>
internal sealed record SystemFunction(
    string Name,
    IReadOnlyList<string> Arguments,
    string Result,
    Volatility Volatility
) : SystemEntry
{
    public FunctionKind Kind { get; init; } = FunctionKind.Function;

    /// <summary>It gives NULL when an argument is NULL. It may give NULL for other arguments too.</summary>
    public bool IsStrict { get; init; }

    public bool ReturnsSet { get; init; }

    /// <summary>The last argument may be repeated.</summary>
    public bool IsVariadic { get; init; }

    /// <summary>It is written in SQL, so the planner may put its body in place of a call.</summary>
    public bool IsSql { get; init; }

    /// <summary>How many of the last arguments may be left out.</summary>
    public int Defaults { get; init; }

    /// <summary>Empty when no argument has a name.</summary>
    public IReadOnlyList<string> ArgumentNames { get; init; } = [];

    /// <summary>Its OUT parameters, each as <c>name:type</c>.</summary>
    public IReadOnlyList<string> Outputs { get; init; } = [];
}

/// <summary>An access method, for indexes or for tables.</summary>
internal sealed record SystemAccessMethod(string Name, bool IsForIndexes) : SystemEntry
{
    /// <summary>Its keys take ASC, DESC, NULLS FIRST and NULLS LAST.</summary>
    public bool CanOrder { get; init; }

    public bool CanBeUnique { get; init; }

    public bool CanHaveSeveralKeys { get; init; }

    public bool CanExclude { get; init; }

    public bool CanInclude { get; init; }
}

/// <summary>An operator class of an index method.</summary>
/// <param name="Type">It may be polymorphic, as <c>anyarray</c> is.</param>
internal sealed record SystemOperatorClass(string Method, string Name, string Type, bool IsDefault) : SystemEntry;

/// <summary>The kinds of value that a storage option takes.</summary>
internal enum StorageOptionKind
{
    Boolean,
    Integer,
    Real,
    Enum,
}

/// <summary>An option of <c>WITH (...)</c> or <c>SET (...)</c>.</summary>
/// <param name="Values">
/// A number's lowest and highest value, or the words of an enum. <c>vacuum_index_cleanup</c> also takes any boolean.
/// </param>
internal sealed record SystemStorageOption(string Name, StorageOptionKind Kind, IReadOnlyList<string> Values);

/// <summary>A system table or view.</summary>
/// <param name="Schema">Null for that of an extension, which is wherever the extension is installed.</param>
internal sealed record SystemRelation(string Name, string? Schema, bool IsView) : SystemEntry;

/// <summary>A contrib extension. Its functions, operators, casts and operator classes name it themselves.</summary>
internal sealed record SystemExtension(
    string Name,
    IReadOnlyList<string> Requires,
    IReadOnlyList<string> Types,
    IReadOnlyList<string> Relations
);
