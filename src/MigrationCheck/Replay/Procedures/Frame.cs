using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows.Expressions;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Procedures;

/// <param name="Source">The expression it was last assigned.</param>
/// <param name="Text">Its value as part of a dynamic statement.</param>
internal sealed record Variable(Expr Source, LazyTerm Value, string Text)
{
    public static Variable Unknown() => new(OtherExpr.Unknown, new LazyTerm(Terms.Guess), DynamicText.Hole);
}

/// <summary>What surrounds an operation: nothing at the top of a file, else blocks, conditions and calls.</summary>
internal sealed record Frame
{
    public static Frame TopLevel { get; } = new();

    /// <summary>The variables of the running block or routine; null outside any.</summary>
    public Dictionary<string, Variable>? Variables { get; init; }

    /// <summary>A condition or an exception handler may keep the operation from running, or from failing.</summary>
    public bool IsGuarded { get; init; }

    public bool IsInLoop { get; init; }

    /// <summary>The error conditions that enclosing blocks catch.</summary>
    public IReadOnlyList<string> Catches { get; init; } = [];

    /// <summary>The DO block changes rows or raises an error somewhere, so its queries are there for a purpose.</summary>
    public bool ActsOnQueries { get; init; }

    /// <summary>The routines that are running, outermost first.</summary>
    public IReadOnlyList<Routine> Calls { get; init; } = [];

    public bool IsInBlock => Variables is not null;

    /// <summary>The variables, as names that SQL can use.</summary>
    public Scope? Scope =>
        Variables?.ToArray() is { Length: > 0 } all
            ? Scope.Over(
                new Source(
                    "",
                    new FieldList(
                        all.Length,
                        index => all[index].Key,
                        index => new Field(all[index].Key, null, all[index].Value.Value)
                    ),
                    IsOpen: false
                )
            )
            : null;

    /// <summary>Whether an enclosing block turns this error into nothing.</summary>
    public bool Swallows(string sqlState) => Catches.Any(condition => ErrorConditions.Catches(condition, sqlState));
}
