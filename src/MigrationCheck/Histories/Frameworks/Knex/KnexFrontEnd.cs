using System.Text;
using MigrationCheck.Histories.Frameworks.Scripts;
using MigrationCheck.Languages.Forms;
using MigrationCheck.Languages.Values;
using static MigrationCheck.Histories.Frameworks.Scripts.QueryParts;
using static MigrationCheck.Histories.Frameworks.Scripts.ScriptLiterals;

namespace MigrationCheck.Histories.Frameworks.Knex;

/// <summary>Runs a Knex migration's <c>up</c>.</summary>
internal sealed class KnexFrontEnd(Translation translation, Knexfile settings, KnownSchema schema)
    : BuilderFrontEnd(translation, settings.UsesSnakeCase)
{
    public KnownSchema Schema => schema;

    /// <summary>
    /// What <c>knex.client.config.client</c> gives. Knex takes three names for PostgreSQL, and code that tests for one
    /// of them is taken to know which its project uses.
    /// </summary>
    public string ClientName => field ??= settings.PostgresClient ?? ClientNameInCode();

    /// <summary>Every builder that the migration has made.</summary>
    public List<Thenable> Builders { get; } = [];

    /// <summary>
    /// While the callback of a table block runs, the builders that it awaits. Knex does not wait for the callback, so
    /// they follow the block's own statements.
    /// </summary>
    public List<Thenable>? Postponed { get; set; }

    /// <summary>How many values have been written that Knex sends as bind parameters.</summary>
    public int ParameterCount { get; private set; }

    public override Value? Call(Invocation call)
    {
        if (call.Callee.Path is "Promise.all" or "Promise.join" or "bluebird.all" or "bluebird.join")
        {
            return AwaitTogether(call);
        }

        // As in .then(trx.commit), which passes no function of the migration's own.
        if (call is { Name: "then", Receiver: { } promise } && call.Arguments[0] is HostValue callback)
        {
            return Code.Call(callback, Code.Await(promise));
        }

        if (call.Receiver is Reference { Name: "schema" } member && ComesFromImport(member.Target))
        {
            return new SchemaBuilder(this).Call(call);
        }

        return null;
    }

    /// <summary>A name in quotes, or the SQL of something that stands in for a name.</summary>
    public string Name(Value name) => name is Thenable builder ? builder.AsPart() : Quote(Text(name));

    public string Names(Value names) => Commas(Items(names).Select(Name));

    /// <summary>A bind parameter, or the SQL of something that stands in for a value.</summary>
    public string Parameter(Value value) =>
        value.Resolved switch
        {
            Thenable builder => builder.AsPart(),
            FunctionValue => QueryOf(value).AsPart(),
            _ => Counted(value),
        };

    /// <summary>The query that a callback builds.</summary>
    public QueryBuilder QueryOf(Value callback)
    {
        var query = new QueryBuilder(this) { IsUsed = true };
        CallWith(callback, query);
        return query;
    }

    protected override void Run(ModuleValue module)
    {
        Output.Schema = schema;
        Output.Transaction = TransactionOf(module);

        // Before version 0.18, Knex passed its Promise as the second argument.
        RunUp(module, new KnexInstance(this), new Reference(target: null, "Promise"));
        if (Code.Branches.Jump == Jump.None)
        {
            NoteUnusedBuilders();
        }
    }

    private string Counted(Value parameter)
    {
        ParameterCount++;
        return Bound(parameter);
    }

    private string ClientNameInCode()
    {
        var code = Encoding.UTF8.GetString(Translation.File.Text).Replace('"', '\'');
        string[] names = ["pg", "postgresql", "postgres"];
        return names.FirstOrDefault(name => code.Contains($"'{name}'", StringComparison.Ordinal)) ?? "pg";
    }

    private TransactionMode TransactionOf(ModuleValue module)
    {
        var byDefault = Translation.UsesTransaction ?? !settings.DisablesTransactions;
        var config = MigrationExports.Find(module, "config");
        var option = config?.AsMap?.Read("transaction") ?? config;
        var isWanted = TransactionOption.Read(this, option) ?? byDefault;
        if (!isWanted)
        {
            return TransactionMode.None;
        }

        return byDefault ? TransactionMode.WholeDeploy : TransactionMode.Wrapped;
    }

    /// <summary>
    /// Builders that are awaited together take turns on the connection. So two tables may be created side by side,
    /// with a foreign key from the first to the second.
    /// </summary>
    private ListValue AwaitTogether(Invocation call)
    {
        var items = ChainCall.Of(call).Flattened.ToList();
        var running = items.OfType<Thenable>().ToList();
        while (running.Count > 0 && Postponed is null)
        {
            running = running.FindAll(builder => builder.TrySendNext());
        }

        return new ListValue(items.Select(Code.Await));
    }

    private void NoteUnusedBuilders()
    {
        foreach (var builder in Builders.FindAll(builder => !builder.IsUsed && builder.HasEffect))
        {
            // The evaluator forgets what a branch that may not run has put in a list or a variable.
            if (builder.MayBeLost)
            {
                Code.Branches.Perhaps(() => builder.Await());
            }
            else
            {
                Output.Unknown(
                    builder.Place,
                    "a query that is not awaited or returned, and so not sent",
                    Reach.Nothing
                );
            }
        }
    }
}
