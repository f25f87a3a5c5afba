using MigrationCheck.Languages;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Histories.Frameworks.Alembic;

/// <summary>The migration's connection or context, or an ORM session on it.</summary>
internal sealed class AlembicConnection(AlembicFrontEnd frontEnd, bool isSession = false)
    : HostValue(isSession ? "session" : "connection")
{
    // Code that is given a session works on models, and so on rows.
    public override bool ReachesDatabase => !isSession;

    public override Value? Read(string member) =>
        member switch
        {
            "bind" or "engine" or "dialect" or "impl" or "url" or "connection" when !isSession => this,
            "name" or "__dialect__" or "drivername" => Of("postgresql"),
            "default_schema_name" => Of("public"),
            "as_sql" => False,
            _ => null,
        };

    public override Value? Call(Invocation call)
    {
        switch (call.Name)
        {
            case "execute" or "scalar" or "scalars" or "exec_driver_sql":
                Execute(call);
                return call.Name == "scalar" ? Unknown : new DatabaseAnswer();
            case "get_backend_name":
                return Of("postgresql");
            case "autocommit_block":
                return new AutocommitBlock(frontEnd.Output);
            case "commit" when !isSession:
                frontEnd.Output.Commit();
                return Null;
            case "begin_nested":
                frontEnd.Code.Precautions.HasSavepoint = true;
                return this;
            case "begin" or "get_bind" or "connection":
                return this;
            case "commit" or "flush" or "close":
                return Null;
            case "has_table" when call.Arguments[0] == this:
                var inspector = new Inspector(frontEnd.Schema);
                return Of(inspector.HasTable(call.Arguments[1, "table_name"], call.Arguments[2, "schema"]));
            case "has_table" or "has_type" or "has_index" or "has_schema" or "has_sequence" or "table_names":
                return Unknown;

            // This is the call of a sessionmaker.
            case "" when isSession:
                return this;
            default:
                return null;
        }
    }

    /// <summary>Also for <c>op.execute</c>.</summary>
    public void Execute(Invocation call)
    {
        var statement = call.Arguments[0, "sqltext"] ?? call.Arguments["statement"] ?? Unknown;
        var parameters = ParametersOf(call.Arguments);
        if (call.Name == "exec_driver_sql")
        {
            frontEnd.Output.SendRaw(
                call.Place,
                parameters.Entries.Count > 0 || parameters.IsPartial ? Unknown : statement
            );
        }
        else if (TextClause.Is(statement))
        {
            frontEnd.Output.SendRaw(call.Place, TextClause.Of(statement, parameters));
        }
        else
        {
            ExecuteConstruct(call.Place, SaStatements.ChainOf(statement), hasParameters: call.Arguments[1] is not null);
        }
    }

    private static MapValue ParametersOf(Arguments arguments)
    {
        var parameters = arguments.Named.Copy();
        parameters.Entries.Remove("execution_options");
        if ((arguments[1, "parameters"] ?? arguments["params"]) is { } given)
        {
            parameters.AddAll(given.AsMap ?? Unknown);
        }

        return parameters;
    }

    private static string? SchemaStatement(Invocation construct)
    {
        var arguments = construct.Arguments;
        var schema = Sa.Quote(Sa.TextOf(arguments[0, "name"]));
        var sequence = Sa.IsCall(arguments[0], "Sequence")?.Arguments;
        var sequenceName = TableName.Of(sequence?[0, "name"], sequence?["schema"]);
        var ifNew = Sa.If(arguments["if_not_exists"], " IF NOT EXISTS");
        var ifThere = Sa.If(arguments["if_exists"], " IF EXISTS");
        return construct.Name switch
        {
            "CreateSchema" => $"CREATE SCHEMA{ifNew} {schema}",
            "DropSchema" => $"DROP SCHEMA{ifThere} {schema}{Sa.If(arguments["cascade"], " CASCADE")}",
            "CreateSequence" => $"CREATE SEQUENCE{ifNew} {sequenceName}"
                + (Sa.Given(sequence?[1, "start"]) is { } start ? $" START WITH {SaExpressions.Of(start)}" : ""),
            "DropSequence" => $"DROP SEQUENCE{ifThere} {sequenceName}",
            _ => null,
        };
    }

    private void ExecuteConstruct(Place place, List<Invocation> chain, bool hasParameters)
    {
        if (chain.Find(SaStatements.IsWrite) is { } write)
        {
            var isPlain = !hasParameters && !SaStatements.HasClientDefaults(write.Arguments[0] ?? write.Receiver);
            if (isPlain && SaStatements.Write(chain) is { } sql)
            {
                frontEnd.Output.Send(place, sql);
                return;
            }

            frontEnd.Output.Unknown(place, "a write that is built with SQLAlchemy", Reach.Rows);
        }
        else if (chain is [var only] && SchemaStatement(only) is { } sql)
        {
            frontEnd.Output.Send(place, sql);
        }
        else if (!chain.Exists(link => link.Name == "select"))
        {
            frontEnd.Output.SendRaw(place, Unknown);
        }
        else if (isSession)
        {
            // A session writes back whatever is assigned to the objects that it has loaded.
            frontEnd.Output.Unknown(place, "models that a session loads, and may write", Reach.Rows);
        }
    }
}
