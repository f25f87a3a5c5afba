using MigrationCheck.Histories.Frameworks.Django.Editing;
using MigrationCheck.Histories.Frameworks.Django.Models;
using MigrationCheck.Histories.Frameworks.Django.Operations;
using MigrationCheck.Histories.Frameworks.Django.Project;
using MigrationCheck.Histories.Frameworks.Django.Reading;
using MigrationCheck.Histories.Frameworks.Django.Scripting;
using MigrationCheck.Languages;
using MigrationCheck.Languages.Forms;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Histories.Frameworks.Django;

/// <summary>Acts out <c>manage.py migrate</c> for one migration.</summary>
internal sealed class DjangoFrontEnd : FrontEnd
{
    private readonly DjangoProject _project;
    private readonly Workbench _bench;
    private readonly PythonRunner _python;
    private readonly bool _wasStateComplete;
    private bool _isOnlyDeclaring;

    /// <param name="state">The models as the migrations before this one left them.</param>
    public DjangoFrontEnd(Translation translation, DjangoProject project, ProjectState state, Introspection database)
        : base(translation)
    {
        _project = project;
        Output.Schema = database.Schema;
        Output.OfferEdits(new DjangoEditor(translation.File, project));
        project.OutsidePrefixes.ForEach(Output.NoteOutsideRelations);
        var sender = new Sender(Output, database) { Place = translation.File.Start };
        var fields = new FieldReader(project.UserModel, AskField);
        _bench = new Workbench(project, project.AppOf(translation.Step.Path), state, sender, fields);
        _python = new PythonRunner(_bench, Code, Output);

        // This stands if the file turns out not to be readable.
        _wasStateComplete = state.IsComplete;
        state.IsComplete = false;
    }

    public override Value? Read(Reference reference) =>
        reference.Target?.Path switch
        {
            "django.conf.settings" => _project.Setting(reference.Name),
            "django.db.connection" => new ConnectionValue().Read(reference.Name),
            _ => reference is { Name: "vendor", Target: OperatorValue } ? Value.Of(ConnectionValue.Vendor) : null,
        };

    public override Value? Call(Invocation call) => IsRunning ? _python.Answer(call) : null;

    protected override void Run(ModuleValue module)
    {
        _bench.State.IsComplete = _wasStateComplete;
        _bench.State.AppliedPaths.Add(Translation.Step.Path);
        if (_project.IsOnlyRecorded(Translation.Step.Path))
        {
            return;
        }

        try
        {
            Migrate(module);
        }
        catch (CodeLimitException)
        {
            _bench.State.IsComplete = false;
            throw;
        }
    }

    protected override Reach? ReachOf(Invocation call)
    {
        var reach = _isOnlyDeclaring || !IsRunning ? null : base.ReachOf(call);
        if (reach == Reach.Rows)
        {
            _python.NoteRowsMayChange();
            return null;
        }

        return reach;
    }

    private void Migrate(ModuleValue module)
    {
        if (module.Scope["Migration"]?.Resolved is not ClassValue migration)
        {
            _bench.GiveUp("the file defines no class Migration");
            return;
        }

        var isAtomic = migration.Find("atomic")?.AsBool ?? true;
        var usesTransaction = isAtomic && (Translation.UsesTransaction ?? true);
        Output.Transaction = usesTransaction ? TransactionMode.Wrapped : TransactionMode.None;
        _bench.Sender.Place = migration.Place;
        _bench.State.IsComplete &= !_project.FollowsUnreadMigration(Translation.Step.Path);

        new OperationRunner(_bench, _python).RunAll(OperationsOf(migration), migration.Place);
        _bench.Sender.SendDeferred();
        if (migration.Find("apply") is FunctionValue)
        {
            _bench.Sender.Place = migration.Place;
            _bench.GiveUp("the migration's own apply method");
        }
    }

    /// <summary>A constructor may make the operations, in place of the usual list.</summary>
    private Value? OperationsOf(ClassValue migration)
    {
        if (migration.Find("__init__") is null)
        {
            return migration.Find("operations");
        }

        _isOnlyDeclaring = true;
        var instance = Code.Call(migration, Value.Unknown, Value.Of(_bench.App)) as ObjectValue;
        _isOnlyDeclaring = false;
        return instance?.Fields["operations"] ?? migration.Find("operations");
    }

    private Value AskField(Value method)
    {
        _isOnlyDeclaring = true;
        var answer = Code.Call(method, new ConnectionValue());
        _isOnlyDeclaring = false;
        var hasThrown = Code.Branches.Jump == Jump.Throw;
        Code.Branches.Jump = Jump.None;
        return hasThrown ? Value.Unknown : answer;
    }
}
