using MigrationCheck.Histories.Frameworks.Scripts;
using MigrationCheck.Languages.Evaluation.Builtins;
using MigrationCheck.Languages.Values;
using static MigrationCheck.Histories.Frameworks.Scripts.QueryParts;

namespace MigrationCheck.Histories.Frameworks.Knex;

/// <summary>What <c>knex("users")</c> gives. Each method changes the builder and returns it.</summary>
internal sealed class QueryBuilder(KnexFrontEnd knex) : Thenable(knex, "knex()")
{
    private readonly List<ChainCall> _calls = [];
    private bool _isSent;

    public override bool ReachesDatabase => false;

    public override bool HasEffect =>
        _calls.Exists(call => call.Name is "insert" or "update" or "del" or "delete" or "truncate");

    /// <summary>Its WHERE, for a group of conditions or a partial index.</summary>
    public string Conditions()
    {
        IsUsed = true;
        var parts = Write();
        return parts.HasUnknownPart ? TextValue.Hole : parts.Where;
    }

    public QueryBuilder With(string method, Value argument)
    {
        _calls.Add(new ChainCall(method, new Arguments(argument), Place));
        return this;
    }

    public override bool TrySendNext()
    {
        if (_isSent)
        {
            return false;
        }

        _isSent = true;
        IsUsed = true;
        var hasNoRows = _calls.Exists(call => call.Name == "insert" && call[0].AsList is []);
        if (!hasNoRows)
        {
            Knex.SendQuery(Place, Write());
        }

        return true;
    }

    /// <summary>The query without parentheses.</summary>
    public string Statement()
    {
        IsUsed = true;
        return Write().ToString();
    }

    public override Value? Call(Invocation call) => call.Name == "on" ? Build(call) : base.Call(call);

    protected override Value Build(Invocation call)
    {
        var given = ChainCall.Of(call);
        switch (given.Name)
        {
            case "modify":
                Knex.CallWith(given[0], this, given.All.Skip(1));
                return this;
            case "clone":
                IsUsed = true;
                var copy = new QueryBuilder(Knex);
                copy._calls.AddRange(_calls);
                Knex.Code.Spend(_calls.Count);
                return copy;
            case "stream" or "pipe" or "asCallback" or "map" or "each" or "tap" or "spread":
                Await();
                BuiltinCalls.PerhapsRunCallbacks(Knex.Code, call);
                return Unknown;
        }

        // After a call in a branch that may not run, the query is one of two.
        _calls.Add(given);
        if (!IsInOwnBranch)
        {
            With(TextValue.Hole, Unknown);
        }

        _isSent = false;
        return this;
    }

    protected override string WritePart()
    {
        var alias = _calls.FindLast(call => call.Name == "as");
        return Words($"({Statement()})", alias is null ? null : $"as {Knex.Name(alias[0])}");
    }

    protected override string WriteWhole() => Statement();

    private QueryParts Write() => Knex.Nested(() => new QueryWriter(Knex).Write([.. _calls]));
}
