using MigrationCheck.Histories;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows.Expressions;

namespace MigrationCheck.Replay.Procedures;

/// <summary>What surrounds an operation: nothing at the top of a file, else blocks, conditions and calls.</summary>
internal sealed record Frame
{
    public static Frame TopLevel { get; } = new();

    /// <summary>The variables of the running block or routine; null outside any.</summary>
    public Dictionary<string, Variable>? Variables { get; init; }

    /// <summary>A condition or an exception handler may keep the operation from running, or from failing.</summary>
    public bool IsGuarded { get; init; }

    /// <inheritdoc cref="ScriptSection.Guard"/>
    public CodeGuard CodeGuard { get; init; }

    public bool IsInLoop { get; init; }

    /// <summary>The record variables of the enclosing FOR loops, each with one arbitrary row of its query.</summary>
    public IReadOnlyList<Source> Records { get; init; } = [];

    /// <summary>The error conditions that enclosing blocks catch.</summary>
    public IReadOnlyList<string> Catches { get; init; } = [];

    /// <summary>The DO block changes rows or raises an error somewhere, so its queries have a purpose.</summary>
    public bool ActsOnQueries { get; init; }

    /// <summary>The routines that are running, outermost first.</summary>
    public IReadOnlyList<Routine> Calls { get; init; } = [];

    /// <summary>One of the running routines was fired by a trigger.</summary>
    public bool IsInTrigger { get; init; }

    public bool IsInBlock => Variables is not null;

    /// <summary>The variables, as names that SQL can use; null when there are none.</summary>
    public Scope? Scope => Variables is { Count: > 0 } variables ? ScopeOf(variables, Records) : null;

    /// <summary>Whether an enclosing block turns this error into nothing.</summary>
    public bool Swallows(string sqlState) => Catches.Any(condition => ErrorConditions.Catches(condition, sqlState));

    private static Scope ScopeOf(Dictionary<string, Variable> variables, IReadOnlyList<Source> records)
    {
        // Fields are made on demand, so they read a copy that later assignments do not change.
        var snapshot = variables.ToArray();
        var fields = new FieldList(snapshot.Length, index => snapshot[index].Key, FieldAt);
        var scope = Scope.Over(new Source(Name: "", fields, IsOpen: false));
        scope.Sources.AddRange(records);
        return scope;

        Field FieldAt(int index)
        {
            var (name, variable) = snapshot[index];
            return new Field(name, Type: null, variable.Value);
        }
    }
}
