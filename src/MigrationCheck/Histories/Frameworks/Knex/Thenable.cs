using MigrationCheck.Languages;
using MigrationCheck.Languages.Forms;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Histories.Frameworks.Knex;

/// <summary>A builder of Knex. It sends nothing before it is awaited, returned or given a <c>then</c>.</summary>
internal abstract class Thenable : HostValue
{
    private readonly int _branch;

    protected Thenable(KnexFrontEnd knex, string name)
        : base(name)
    {
        Knex = knex;
        Place = knex.Code.Place;
        MayBeLost = !knex.Code.Branches.IsCertain;
        _branch = knex.Code.Branches.Current;
        knex.Builders.Add(this);
    }

    public Place Place { get; set; }

    /// <summary>It was sent, or became a part of another statement.</summary>
    public bool IsUsed { get; set; }

    /// <summary>It was made in a branch that may not run.</summary>
    public bool MayBeLost { get; }

    /// <summary>Whether sending it would change the database.</summary>
    public abstract bool HasEffect { get; }

    protected KnexFrontEnd Knex { get; }

    /// <summary>What awaiting it gives.</summary>
    protected Value Result { get; set; } = Unknown;

    /// <summary>Whether the code in hand runs whenever the code that made the builder does.</summary>
    protected bool IsInOwnBranch => Knex.Code.Branches.Current == _branch;

    /// <summary>Sends the next of its statements. False when none is left.</summary>
    public abstract bool TrySendNext();

    /// <summary>Its SQL inside another statement.</summary>
    public string AsPart()
    {
        IsUsed = true;
        return Knex.Nested(WritePart);
    }

    public override Value Await()
    {
        if (Knex.Postponed is { } later)
        {
            later.Add(this);
            return Unknown;
        }

        while (TrySendNext())
        {
            Knex.Code.Spend(1);
        }

        return Result;
    }

    public override Value? Call(Invocation call)
    {
        switch (call.Name)
        {
            case "catch" when !AlwaysThrows(call.Arguments[0]):
                Knex.Code.Branches.Perhaps(() => Await());
                return Unknown;
            case "then" or "catch" or "finally":
                return null;
            case "transacting" or "debug" or "timeout" or "queryContext" or "options" or "connection" or "on":
                return this;
            case "toString" or "toQuery":
                IsUsed = true;
                return Of(WriteWhole() is { } sql && !TextValue.HasHole(sql) ? sql : null);
            default:
                return Build(call);
        }
    }

    protected abstract Value? Build(Invocation call);

    protected virtual string WritePart() => TextValue.Hole;

    protected virtual string WriteWhole() => WritePart();

    private static bool AlwaysThrows(Value? handler) =>
        handler?.Resolved is FunctionValue { Form.Body: BlockForm { Statements: [.., JumpForm { Kind: Jump.Throw }] } };
}
