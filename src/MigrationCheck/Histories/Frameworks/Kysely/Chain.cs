using MigrationCheck.Histories.Frameworks.Scripts;
using MigrationCheck.Languages.Values;
using static MigrationCheck.Histories.Frameworks.Scripts.ScriptLiterals;

namespace MigrationCheck.Histories.Frameworks.Kysely;

/// <summary>
/// Any builder of Kysely, from <c>db</c> itself to an expression. Builders never change, so each is just the calls
/// that led to it. They are interpreted when something is executed.
/// </summary>
internal sealed class Chain(KyselyFrontEnd kysely) : HostValue("db")
{
    public IReadOnlyList<ChainCall> Calls { get; private init; } = [];

    /// <summary>It began with <c>db.schema</c>.</summary>
    public bool IsSchema { get; init; }

    /// <summary>What <c>withSchema</c> named.</summary>
    public string? Schema { get; private init; }

    /// <summary>It began with a connection of the application, which is outside the migration's transaction.</summary>
    public bool IsOnOwnConnection { get; init; }

    /// <summary>It began with the <c>sql</c> tag or one of its helpers.</summary>
    public bool IsRaw => Calls is [var first, ..] && first.Name.StartsWith("sql", StringComparison.Ordinal);

    public override bool ReachesDatabase => IsSchema || IsRaw || Calls.Count == 0;

    public Chain Then(ChainCall call)
    {
        kysely.Code.Spend(Calls.Count / 16);
        var longer = Copy([.. Calls, call], Schema, IsSchema);
        if (Calls.Count == 0)
        {
            kysely.NoteBegun(longer);
        }

        return longer;
    }

    public bool Has(string method) => Calls.Any(call => call.Name == method);

    public ChainCall? Last(string method) => Calls.LastOrDefault(call => call.Name == method);

    /// <summary>The keywords if the chain has the call.</summary>
    public string? If(string method, string keywords) => Has(method) ? keywords : null;

    /// <summary>A hole when the chain has a call other than these.</summary>
    public string? HoleUnlessOnly(string methods, int skipped = 0) =>
        Calls.Skip(skipped).All(call => methods.Split(' ').Contains(call.Name)) ? null : TextValue.Hole;

    public override Value? Read(string member) =>
        member switch
        {
            "schema" when Calls.Count == 0 => Copy(Calls, Schema, isSchema: true),
            "eb" => this,
            "fn" or "dynamic" => Then(new ChainCall(member, new Arguments(), kysely.Code.Place)),
            _ => null,
        };

    public override Value? Call(Invocation call)
    {
        var given = ChainCall.Of(call);
        switch (given.Name)
        {
            case "execute" when Has("transaction") || Has("connection"):
                return RunBlock(given[0]);
            case "execute" or "executeTakeFirst" or "executeTakeFirstOrThrow" or "stream":
                var connection = given[0] as Chain ?? this;
                kysely.Execute(this, call.Place, connection.IsOnOwnConnection || ComesFromElsewhere(given[0]));
                return Unknown;
            case "executeQuery" when given[0] is Chain compiled:
                kysely.Execute(compiled, call.Place, IsOnOwnConnection);
                return Unknown;
            case "withSchema":
                return Copy(Calls, Text(given[0]), IsSchema);
            case "$call":
                return kysely.Code.Call(given[0], this);
            case "$if" when BuilderFrontEnd.Flag(given[0], fallback: false) is { } isWanted:
                return isWanted ? kysely.Code.Call(given[1], this) : this;
            case "compile" or "withTables" or "$castTo" or "$narrowType" or "$notNull" or "$assertType" or "$asScalar":
                return this;
            case "then" when !Has("case"):
            case "executeQuery" or "withPlugin" or "withoutPlugins" or "startTransaction":
                return null;
            default:
                return Then(given);
        }
    }

    private static bool ComesFromElsewhere(Value connection) => connection is Reference { IsImported: true };

    private Chain Copy(IReadOnlyList<ChainCall> calls, string? schema, bool isSchema) =>
        new(kysely)
        {
            Calls = calls,
            Schema = schema,
            IsSchema = isSchema,
            IsOnOwnConnection = IsOnOwnConnection,
        };

    private Value RunBlock(Value body)
    {
        var connection = new Chain(kysely) { Schema = Schema };
        return Has("transaction") ? kysely.InTransaction(Run) : Run();

        Value Run() => kysely.Code.Call(body, connection);
    }
}
