using MigrationCheck.Files;
using MigrationCheck.Histories.Layouts;
using MigrationCheck.Histories.Scripts;
using MigrationCheck.Languages;
using MigrationCheck.Languages.Evaluation;
using MigrationCheck.Languages.Imports;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Histories.Frameworks.Alembic;

/// <summary>What <c>env.py</c> passes to <c>context.configure</c>.</summary>
internal sealed class AlembicEnvironment : ICodeHost
{
    private const string Script = "env.py";
    private const string SettingsFile = "alembic.ini";

    private readonly MapValue _options = new();
    private bool _mayHaveOwnTransaction;

    public TransactionMode Transaction
    {
        get
        {
            if (_options["transactional_ddl"]?.AsBool == false || _options["transaction_per_migration"]?.AsBool == true)
            {
                return TransactionMode.Wrapped;
            }

            return TransactionMode.WholeDeploy;
        }
    }

    /// <summary>
    /// Whether an <c>autocommit_block</c> surely runs, and commits no other revision's work. It fails in a transaction
    /// that Alembic did not begin, and SQLAlchemy 2 begins one at any statement of <c>env.py</c>.
    /// </summary>
    public bool CanLeaveTransaction => Transaction == TransactionMode.Wrapped && !_mayHaveOwnTransaction;

    /// <summary>The naming convention of <c>target_metadata</c>. Null when the metadata cannot be found.</summary>
    public MapValue? Convention => _options["target_metadata"] is { } metadata ? ConventionOf(metadata) : null;

    public static AlembicEnvironment Read(Folder root)
    {
        var environment = new AlembicEnvironment();
        if (Find(root, Script) is not { } folder)
        {
            return environment;
        }

        var files = CodeFiles.Of(root.Index);
        files.PrefetchWithImports([folder.PathOf(Script)]);
        if (files.TryParse(folder.PathOf(Script)) is { } file)
        {
            environment.Evaluate(file, new Modules(files));
        }

        return environment;
    }

    /// <summary>The database in <c>alembic.ini</c>, unless <c>env.py</c> takes its address from elsewhere.</summary>
    public static string? ConfiguredEngine(Folder root)
    {
        if (Find(root, SettingsFile) is not { } folder || Find(root, Script) is not { } scripts)
        {
            return null;
        }

        var script = root.Index.Peek(scripts.PathOf(Script));
        var hasOwnAddress =
            !Utf8Text.Contains(script, "engine_from_config"u8)
            || Utf8Text.Contains(script, "set_main_option"u8)
            || Utf8Text.Contains(script, "set_section_option"u8)
            || Utf8Text.Contains(script, "url\"] ="u8)
            || Utf8Text.Contains(script, "url'] ="u8);
        return hasOwnAddress ? null : Signs.Setting(folder, SettingsFile, "sqlalchemy.url")?.Split(':', '+')[0];
    }

    Value? ICodeHost.Read(Reference reference)
    {
        // That is how a program passes in a connection of its own.
        _mayHaveOwnTransaction |= reference.Name == "attributes";
        return null;
    }

    Value? ICodeHost.Call(Invocation call)
    {
        _mayHaveOwnTransaction |= call.Name is "begin" or "execute" or "exec_driver_sql" or "scalar";
        if (call.Callee.Path == "alembic.context.configure" && call.Arguments[0, "connection"] is not null)
        {
            _options.AddAll(call.Arguments.Named);
        }

        return call.Callee.Path == "alembic.context.is_offline_mode" ? Value.False : null;
    }

    Value ICodeHost.CallUnknown(Invocation call) => call;

    private static Folder? Find(Folder root, string file) => root.Upwards().FirstOrDefault(above => above.Has(file));

    private static MapValue? ConventionOf(Value metadata)
    {
        switch (metadata.Resolved)
        {
            case NullValue:
                return new MapValue();
            case Invocation { Name: "MetaData" } created:
                return created.Arguments["naming_convention"] is { } convention ? convention.AsMap : new MapValue();

            // As in Base = declarative_base(metadata=...), or db = SQLAlchemy(metadata=...).
            case Reference { Name: "metadata", Target.Resolved: Invocation owner }:
                return owner.Arguments["metadata"] is { } given ? ConventionOf(given) : null;
            default:
                return null;
        }
    }

    private void Evaluate(SourceFile file, Modules modules)
    {
        var code = new Evaluator(file, this, modules);
        var module = Evaluator.NewModule(file);
        try
        {
            code.Run(module);

            // The template for asyncio only passes this function on.
            if (module.Scope["do_run_migrations"] is { } run)
            {
                code.Call(run, Value.Unknown);
            }
        }
        catch (CodeLimitException)
        {
            // The defaults stand for what was not reached.
        }
    }
}
