using MigrationCheck.Histories.Frameworks.Django.Models;
using MigrationCheck.Histories.Frameworks.Django.Operations;
using MigrationCheck.Languages.Evaluation;
using MigrationCheck.Languages.Forms;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Histories.Frameworks.Django.Scripting;

/// <summary>Reads the functions of RunPython and the methods of custom operations for the SQL that they send.</summary>
internal sealed class PythonRunner(Workbench bench, Evaluator code, SqlOutput output)
{
    private Action? _runBaseOperation;

    public void CountStep() => code.Spend(1);

    public void Run(Value function, bool isAtomic)
    {
        if (function is Reference { Name: "noop" })
        {
            return;
        }

        var opensTransaction = isAtomic && output.Transaction == TransactionMode.None;
        if (opensTransaction)
        {
            output.Transaction = TransactionMode.Wrapped;
        }

        if (function.IsUnknown)
        {
            NoteRowsMayChange();
        }
        else
        {
            Call(function, new AppsValue(bench), new SchemaEditorValue(bench, this));
        }

        if (opensTransaction)
        {
            output.Commit();
            output.Transaction = TransactionMode.None;
        }
    }

    /// <param name="runBase">What <c>super().database_forwards(...)</c> does.</param>
    public void RunForwards(FunctionValue forwards, Action runBase)
    {
        var outer = _runBaseOperation;
        _runBaseOperation = runBase;
        var state = new AppsValue(bench);
        Call(forwards, Value.Of(bench.App), new SchemaEditorValue(bench, this), state, state);
        _runBaseOperation = outer;
    }

    /// <summary>Whether a <c>state_forwards</c> method does no more than call that of its base.</summary>
    public static bool LeavesStateAlone(FunctionValue method) =>
        method.Form.Body is not BlockForm body || body.Statements.All(IsInert);

    /// <summary>Answers the calls that mean the same wherever the connection came from.</summary>
    public Value? Answer(Invocation call)
    {
        switch (call.Name)
        {
            case "cursor" when call.Callee.IsUnknown:
                return new CursorValue(bench.Sender, this);
            case "schema_editor" when call.Callee.IsUnknown:
                return new SchemaEditorValue(bench, this);
            case "atomic" when call.Callee.Path == "django.db.transaction.atomic":
                return new AtomicBlock(output, code.Precautions);
            case "quote_name":
                return Value.Of(call.Arguments[0]?.AsString is { } name ? DjangoNames.Quote(name) : null);
            case "allow_migrate_model" or "allow_migrate":
                return Value.True;
            case "database_forwards" when call.Receiver is SuperValue && _runBaseOperation is { } runBase:
                runBase();
                return Value.Null;
            default:
                return OnlyDescribes(call) ? call : null;
        }
    }

    /// <summary>Sends statements for a call, so that findings point at it and not at the operation.</summary>
    public void At(Invocation call, Action send)
    {
        var operation = bench.Sender.Place;
        bench.Sender.Place = call.Place.File == operation.File ? call.Place : operation;
        send();
        bench.Sender.Place = operation;
    }

    public void NoteRowsMayChange() => bench.Sender.Unknown("Python code, which may write rows", Reach.Rows);

    /// <summary>Whether the call makes a field, an index, an expression or the like, and runs no query.</summary>
    private static bool OnlyDescribes(Invocation call)
    {
        var path = call.Callee.Path;
        return path.StartsWith("django.db.models.", StringComparison.Ordinal)
            || path.StartsWith("django.contrib.postgres.", StringComparison.Ordinal);
    }

    private static bool IsInert(Form statement) =>
        statement is TextForm or CharactersForm or LiteralForm or BlockForm { Statements: [] }
        || statement is CallForm { Callee: MemberForm { Name: "state_forwards" } }
        || statement is JumpForm { Value: null };

    private void Call(Value function, params Value[] arguments)
    {
        code.Place = bench.Sender.Place;
        code.Call(function, arguments);
        if (code.Branches.Jump == Jump.Throw)
        {
            bench.Sender.Unknown("Python code that raises an error", Reach.Rows);
            code.Branches.Jump = Jump.None;
        }
    }
}
