using MigrationCheck.Histories.Frameworks.Django.Editing;
using MigrationCheck.Histories.Frameworks.Django.Models;
using MigrationCheck.Histories.Frameworks.Django.Operations;
using MigrationCheck.Languages.Evaluation;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Histories.Frameworks.Django.Scripting;

/// <summary>Django's <c>connection</c>.</summary>
internal sealed class ConnectionValue() : HostValue("connection")
{
    public const string Vendor = "postgresql";

    public override Value? Read(string member) =>
        member switch
        {
            "vendor" => Of(Vendor),
            "alias" => Of("default"),
            "settings_dict" => new MapValue
            {
                IsPartial = true,
                Entries = { ["ENGINE"] = Of("django.db.backends.postgresql") },
            },
            "features" or "introspection" or "ops" => new Reference(target: null, $"connection.{member}"),
            _ => null,
        };
}

/// <summary>A cursor, through which a migration sends SQL of its own.</summary>
internal sealed class CursorValue(Sender sender, PythonRunner python) : HostValue("cursor")
{
    public override Value? Call(Invocation call)
    {
        switch (call.Name)
        {
            case "execute" or "executemany":
                var parameters = call.Name == "execute" ? call.Arguments[1, "params"] : Unknown;
                python.At(call, () => RawSql.Send(sender, call.Arguments[0, "sql"] ?? Unknown, parameters));
                return Unknown;
            case "fetchone" or "fetchall" or "fetchmany" or "close":
                return Unknown;
            default:
                return null;
        }
    }
}

/// <summary>What <c>transaction.atomic()</c> gives: a transaction, or a savepoint in one that is open.</summary>
internal sealed class AtomicBlock(SqlOutput output, Precautions precautions) : HostValue("atomic")
{
    private TransactionMode _before;

    public override bool ReachesDatabase => false;

    public override Value Enter()
    {
        precautions.HasSavepoint = true;
        _before = output.Transaction;
        output.Transaction = TransactionMode.Wrapped;
        return Null;
    }

    public override void Exit()
    {
        if (_before == TransactionMode.None)
        {
            output.Commit();
        }

        output.Transaction = _before;
    }
}

/// <summary>The <c>apps</c> that RunPython is given, and the states that a custom operation is given.</summary>
internal sealed class AppsValue(Workbench bench) : HostValue("apps")
{
    public override bool ReachesDatabase => false;

    public override Value? Read(string member) => member == "apps" ? this : null;

    public override Value? Call(Invocation call)
    {
        if (call.Name != "get_model")
        {
            return call.Name == "clear_delayed_apps_cache" ? Null : null;
        }

        return (call.Arguments[0, "app_label"]?.AsString, call.Arguments[1, "model_name"]) switch
        {
            ({ } app, { AsString: { } name }) => new ModelValue(bench, bench.State[new ModelKey(app, name)]),
            ({ } reference, null) => new ModelValue(bench, bench.State[ModelKey.Parse(reference, bench.App)]),
            _ => Unknown,
        };
    }
}

/// <summary>A model class, which also stands for its <c>_meta</c>. Its queries are unknown steps.</summary>
internal sealed class ModelValue(Workbench bench, Model model) : HostValue(model.Key.Name)
{
    public Model Model { get; } = model;

    public override bool ReachesDatabase => false;

    public override Value? Read(string member) =>
        member switch
        {
            "_meta" => this,
            "db_table" => Of(bench.Tables.NameOf(Model)),
            "app_label" => Of(Model.Key.App),
            "model_name" => Of(Model.Key.Name),
            _ => null,
        };

    public override Value? Call(Invocation call)
    {
        if (call.Name != "get_field")
        {
            return null;
        }

        return call.Arguments[0]?.AsString is { } name && Model.Find(name) is { } field
            ? new FieldValue(field)
            : Unknown;
    }
}

/// <summary>A field of a model class.</summary>
internal sealed class FieldValue(Field given) : HostValue(given.Name)
{
    public Field Field { get; } = given;

    public override bool ReachesDatabase => false;

    public override Value? Read(string member) =>
        member switch
        {
            "column" => Of(Field.ColumnName),
            "name" => Of(Field.Name),
            _ => null,
        };
}
