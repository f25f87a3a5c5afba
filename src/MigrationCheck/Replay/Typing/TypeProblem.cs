using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Replay.Typing;

/// <summary>The reasons for which PostgreSQL refuses an expression or a query before it reads any row.</summary>
internal enum ProblemKind
{
    /// <summary>No function has this name, as far as the history shows. It is never more than a suspicion.</summary>
    UnknownFunction,

    /// <summary>No operator has this symbol, as far as the history shows. It is never more than a suspicion.</summary>
    UnknownOperator,

    /// <summary>No type has this name, as far as the history shows. It is never more than a suspicion.</summary>
    UnknownType,

    /// <summary>The function exists, but not for these arguments.</summary>
    WrongArguments,

    /// <summary>The operator exists, but not for these operands.</summary>
    WrongOperands,

    /// <summary>Several overloads of a function or operator fit equally well.</summary>
    AmbiguousCall,
    NoCast,

    /// <summary>Types that cannot be matched or assigned, or a condition that is not boolean.</summary>
    Mismatch,

    /// <summary>A quoted constant that is no value of its type.</summary>
    InvalidLiteral,
    MissingColumn,
    AmbiguousColumn,
    MissingFromEntry,
}

/// <summary>One reason for which PostgreSQL refuses a statement.</summary>
/// <param name="Message">A plain sentence, without its full stop.</param>
internal sealed record TypeProblem(ProblemKind Kind, string Message)
{
    /// <summary>The function, operator, type, column or FROM entry that was looked for, as it was written.</summary>
    public QualifiedName? Name { get; init; }

    /// <summary>A contrib extension that would provide it, but that the history does not install.</summary>
    public string? Extension { get; init; }

    /// <summary>The overloads, labels or columns that do exist.</summary>
    public IReadOnlyList<string> Alternatives { get; init; } = [];

    /// <summary>That of its kind, unless another is given.</summary>
    public string SqlState
    {
        get => field ?? UsualSqlState;
        init;
    }

    private string UsualSqlState =>
        Kind switch
        {
            ProblemKind.UnknownType => SqlStates.UndefinedObject,
            ProblemKind.AmbiguousCall => SqlStates.AmbiguousFunction,
            ProblemKind.NoCast => SqlStates.CannotCoerce,
            ProblemKind.Mismatch => SqlStates.DatatypeMismatch,
            ProblemKind.InvalidLiteral => SqlStates.InvalidText,
            ProblemKind.MissingColumn => SqlStates.UndefinedColumn,
            ProblemKind.AmbiguousColumn => SqlStates.AmbiguousColumn,
            ProblemKind.MissingFromEntry => SqlStates.UndefinedTable,
            _ => SqlStates.UndefinedFunction,
        };
}

/// <summary>A constant that PostgreSQL reads as a label of an enum while it parses the statement.</summary>
internal sealed record LabelUse(EnumType Type, string Label);

/// <summary>A call, and the overload that PostgreSQL picks for it.</summary>
internal sealed record ResolvedCall(Call Call, Overload Overload);
