using MigrationCheck.Histories.Frameworks.Scripts;
using MigrationCheck.Languages;
using MigrationCheck.Languages.Forms;
using MigrationCheck.Languages.Values;
using static MigrationCheck.Histories.Frameworks.Scripts.ScriptLiterals;

namespace MigrationCheck.Histories.Frameworks.Kysely;

/// <summary>Runs a Kysely migration's <c>up</c>.</summary>
internal sealed class KyselyFrontEnd(Translation translation, MigratorSettings settings)
    : BuilderFrontEnd(translation, settings.UsesSnakeCase)
{
    private const string Tag = "kysely.sql";

    /// <summary>The first call of each chain that would change the schema and has not been executed.</summary>
    private readonly List<ChainCall> _unsent = [];

    /// <summary>The folder's index lists the migrations, and this is not among them.</summary>
    public bool IsLeftOut { get; init; }

    /// <summary>
    /// The builder that a call such as <c>sql`now()`</c> or <c>sql.ref("id")</c> gives. Null for other calls.
    /// </summary>
    public Chain? FromTag(Invocation call)
    {
        var path = call.Callee.Path;
        if (path != Tag && call.Receiver?.Path != Tag)
        {
            return null;
        }

        var name = path["kysely.".Length..];
        return new Chain(this).Then(ChainCall.Of(call) with { Name = name });
    }

    public override Value? Call(Invocation call)
    {
        if (FromTag(call) is { } fragment)
        {
            return fragment;
        }

        if (call.Callee.Path == "kysely.CompiledQuery.raw" && call.Arguments.Positional.Count == 1)
        {
            return new Chain(this).Then(ChainCall.Of(call) with { Name = "sql.raw" });
        }

        if (call.Callee.Path == "kysely.expressionBuilder")
        {
            return new Chain(this);
        }

        return OnApplicationConnection(call);
    }

    /// <summary>Quotes a name. One without a schema of its own gets that of <c>withSchema</c>.</summary>
    public string QuoteIn(string? schema, Value name)
    {
        var text = Text(name);
        return Quote(schema is null || text.Contains('.') ? text : $"{schema}.{text}");
    }

    /// <summary>Takes a chain that has just got its first call.</summary>
    public void NoteBegun(Chain chain)
    {
        var first = chain.Calls[0];
        var opening = first.Name == "sql" ? Text(Items(first[0]).ElementAtOrDefault(0)) : "";
        var isDdl = StartsWithAny(opening, "alter table ", "create ", "drop table ", "drop index ");
        if (chain.IsSchema || isDdl)
        {
            _unsent.Add(first);
        }
    }

    /// <summary>Sends what a chain has built.</summary>
    public void Execute(Chain chain, Place place, bool isOnOwnConnection)
    {
        _unsent.RemoveAll(chain.Calls.Contains);
        var mode = Output.Transaction;
        Output.Transaction = isOnOwnConnection ? TransactionMode.None : mode;
        Send(chain, place);
        Output.Transaction = mode;
    }

    protected override void Run(ModuleValue module)
    {
        if (IsLeftOut)
        {
            const string Reason = "the folder's index does not register it, so Kysely does not run it";
            Output.Unknown(Translation.File.Start, Reason, Reach.Nothing);
            return;
        }

        Output.Transaction = Translation.UsesTransaction switch
        {
            true when settings.Transaction == TransactionMode.None => TransactionMode.WholeDeploy,
            false => TransactionMode.None,
            _ => settings.Transaction,
        };
        RunUp(module, new Chain(this));
        if (Code.Branches.Jump == Jump.None)
        {
            _unsent.ForEach(call =>
                Output.Unknown(call.Place, "a statement that is not seen to be executed", Reach.Nothing)
            );
        }
    }

    private void Send(Chain chain, Place place)
    {
        var expressions = new Expressions(this);
        if (chain.IsSchema)
        {
            Output.SendRaw(place, new SchemaWriter(this, chain).Write());
        }
        else if (chain.IsRaw)
        {
            var sql = expressions.Raw(chain.Calls[0]);
            SendFilledIn(chain.Calls[0].Place, sql, expressions.HasParameters);
        }
        else
        {
            SendQuery(place, new QueryWriter(this, expressions, chain).Write());
        }
    }

    /// <summary>Some migrations use the application's own connection, which they import or get from a getter.</summary>
    private Value? OnApplicationConnection(Invocation call)
    {
        if (IsGetterOfConnection(call))
        {
            return new Chain(this) { IsOnOwnConnection = true };
        }

        if (call.Receiver is Reference { Name: "schema" } member && ComesFromImport(member.Target))
        {
            return new Chain(this) { IsOnOwnConnection = true, IsSchema = true }.Call(call);
        }

        var isKyselyMethod =
            call.Name is "selectFrom" or "insertInto" or "updateTable" or "deleteFrom" or "executeQuery";
        return isKyselyMethod && ComesFromImport(call.Receiver)
            ? new Chain(this) { IsOnOwnConnection = true }.Call(call)
            : null;
    }

    // Such a getter gives a variable that the application sets when it starts, so evaluating it tells nothing.
    private static bool IsGetterOfConnection(Invocation call)
    {
        string[] endings = ["Db", "DB", "Database", "Kysely", "Client", "Connection"];
        if (call is not { Callee: Reference { IsImported: true } getter, Arguments.Positional: [] })
        {
            return false;
        }

        return getter.Name.StartsWith("get", StringComparison.Ordinal)
            && endings.Any(ending => getter.Name.EndsWith(ending, StringComparison.Ordinal));
    }
}
