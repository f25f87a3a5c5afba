using MigrationCheck.Histories.Frameworks.Scripts;
using MigrationCheck.Languages.Values;
using MigrationCheck.Parsing;

namespace MigrationCheck.Histories.Frameworks.Sequelize;

/// <summary>
/// What a migration's <c>up</c> is given. With Umzug that may be the query interface, the Sequelize instance or an
/// object that holds them. Their methods do not clash, so this stands for them all.
/// </summary>
internal sealed class QueryInterface(SequelizeFrontEnd migration) : HostValue("queryInterface")
{
    public override Value? Read(string member) =>
        member switch
        {
            "context" or "queryInterface" or "sequelize" => this,
            "Sequelize" or "DataTypes" or "constructor" => SequelizeFrontEnd.Package,
            _ => null,
        };

    public override Value? Call(Invocation call)
    {
        switch (call.Name)
        {
            case "query":
                migration.Send(
                    call.Place,
                    WithParameters(call.Arguments[0] ?? Unknown, call.Arguments[1]),
                    call.Arguments[1]
                );
                return Unknown;
            case "transaction" or "startUnmanagedTransaction":
                return SequelizeTransaction.Start(migration, call);
            case "getQueryInterface":
                return this;
            case "getDialect":
                return Of("postgres");
            case "escape":
                return WithHoles(ScriptLiterals.Spread(call.Arguments[0]));
            case "quoteIdentifier" or "quoteTable":
                return WithHoles(Identifier.Quote(ScriptLiterals.Text(call.Arguments[0])));
            case "define" or "model":
                return call;
            default:
                return SqlExpressions.IsHelper(call.Name) ? call : Ask(call) ?? Change(call);
        }
    }

    private static Value WithHoles(string text) => TextValue.HasHole(text) ? TextValue.Missing : Of(text);

    private static Value WithParameters(Value query, Value? options)
    {
        var sql = query.AsMap?["query"] ?? query;
        var replacements = query.AsMap?["values"] ?? options?.AsMap?["replacements"];
        var binds = query.AsMap?["bind"] ?? options?.AsMap?["bind"];
        if (options is { IsUnknown: true } or { AsMap.IsPartial: true })
        {
            replacements ??= Unknown;
            binds ??= Unknown;
        }

        if (replacements is { AsList: null, IsNull: false })
        {
            sql = QueryParameters.Fill(sql, ':', key => ScriptLiterals.Spread(replacements.AsMap?[key]));
        }

        if (replacements is { AsMap: null, IsNull: false })
        {
            var values = new Queue<Value>(replacements.Resolved is ListValue { IsWhole: true } list ? list.Items : []);
            sql = QueryParameters.Fill(sql, '?', _ =>
                ScriptLiterals.Spread(values.TryDequeue(out var next) ? next : null)
            );
        }

        return QueryParameters.Bind(sql, binds);
    }

    private Value? Ask(Invocation call)
    {
        var schema = migration.Schema;
        var name = new SequelizeTable(call.Arguments[0], call.Arguments[1]).Name;
        var isNamed = !TextValue.HasHole(name.ToString());
        var table = isNamed && call.Name is "describeTable" or "showIndex" ? schema.Table(name) : null;
        return call.Name switch
        {
            "tableExists" when isNamed => Of(schema.HasTable(name)),
            "describeTable" when table is not null => Describe(table),
            "tableExists" or "describeTable" or "showIndex" or "showConstraint" or "showConstraints" => Unknown,
            "showAllTables" or "listTables" or "showAllSchemas" or "databaseVersion" or "authenticate" => Unknown,
            "getForeignKeysForTables" or "getForeignKeyReferencesForTable" or "select" or "rawSelect" => Unknown,
            _ => null,
        };
    }

    private static MapValue Describe(KnownTable table)
    {
        var columns = new MapValue { IsPartial = !table.IsComplete };
        foreach (var column in table.Columns)
        {
            var described = new MapValue { IsPartial = true, Entries = { ["allowNull"] = Of(!column.IsRequired) } };
            columns.Entries[column.Name] = column.IsSure ? described : Unknown;
        }

        return columns;
    }

    private Value? Change(Invocation call)
    {
        var rows = RowCommands.For(call);
        try
        {
            var command = rows ?? new SchemaCommands(call).Find() ?? RoutineCommands.For(call);
            if (command is null)
            {
                return null;
            }

            // The options follow the table and the other arguments, at a position that depends on the method.
            var options = call
                .Arguments.Positional.Skip(1)
                .LastOrDefault(argument => argument.AsMap?["transaction"] is not null);
            migration.Send(call.Place, Of(command()), options);
        }
        catch (UnreadableCallException)
        {
            var schemaReach = call.Name == "createTable" ? Reach.NewObjects : Reach.Everything;
            var reason = $"a call of {call.Name} that depends on something unknown";
            migration.Output.Unknown(call.Place, reason, rows is null ? schemaReach : Reach.Rows);
        }

        return Unknown;
    }
}
