using MigrationCheck.Languages.Forms;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Languages.Evaluation;

/// <summary>
/// Evaluates blocks, conditions, loops and jumps. Where the way is not known, it takes each as possible.
/// </summary>
internal sealed class ControlFlow(Evaluator code)
{
    private Branches Branches => code.Branches;

    public Value Run(Form form, Scope scope)
    {
        switch (form)
        {
            case BlockForm block:
                return RunBlock(block, block.HasOwnScope ? new Scope(scope) : scope);
            case IfForm condition:
                return RunIf(condition, scope);
            case TryForm attempt:
                return RunTry(attempt, scope);
            case ReturnPointForm method:
                return Branches.AtReturnPoint(() => code.Evaluate(method.Body, scope));
            case ForEachForm loop:
                ForEach(code.Evaluate(loop.Items, scope), item => RunRound(loop, item, scope));
                break;
            case WhileForm loop:
                Branches.InLoop(() => RunWhile(loop, scope));
                break;
            case WithForm with:
                RunWith(with, scope);
                break;
            case JumpForm jump:
                StartJump(jump, scope);
                break;
        }

        return Value.Null;
    }

    public void ForEach(Value items, Action<Value> body) => Branches.InLoop(() => RunRounds(items, body));

    /// <summary>Evaluates <c>and</c>, <c>or</c> and <c>??</c>, whose right side may not run.</summary>
    public Value ShortCircuit(OperatorForm choice, Scope scope)
    {
        var language = scope.File.Language;
        var left = code.Evaluate(choice.Operands[0], scope);
        bool? hasValue = left.IsUnknown ? null : !left.IsNull;
        var truth = choice.Symbol == "??" ? hasValue : Conversions.Truth(left, language);
        var truthThatDecides = choice.Symbol != "and";
        if (truth is not null)
        {
            return truth == truthThatDecides ? left : code.Evaluate(choice.Operands[1], scope);
        }

        // Whatever x is, "x and false" is not true, and "x or true" is.
        var right = Value.Unknown;
        Branches.Perhaps(() => right = code.Evaluate(choice.Operands[1], scope));
        return choice.Symbol != "??" && right.AsBool == truthThatDecides ? right : Value.Unknown;
    }

    private Value RunBlock(BlockForm block, Scope scope)
    {
        var last = Value.Null;
        foreach (var statement in block.Statements)
        {
            if (Branches.Jump != Jump.None)
            {
                break;
            }

            last = code.Evaluate(statement, scope);
        }

        return last;
    }

    private Value RunIf(IfForm form, Scope scope)
    {
        var truth = Conversions.Truth(code.Evaluate(form.Condition, scope), scope.File.Language);
        if (truth is { } known)
        {
            var chosen = known ? form.Then : form.Else;
            return chosen is null ? Value.Null : code.Evaluate(chosen, scope);
        }

        // A builder is awaited in its own branch, since the value that leaves the branch is unknown.
        Branches.Perhaps(() => AwaitResultOf(form.Then, scope));
        if (form.Else is { } otherwise)
        {
            Branches.Perhaps(() => AwaitResultOf(otherwise, scope));
        }

        return Value.Unknown;
    }

    private void AwaitResultOf(Form branch, Scope scope)
    {
        var value = code.Evaluate(branch, scope);
        if (Branches.Jump == Jump.Return)
        {
            code.Await(Branches.Returned);
        }
        else if (branch is CallForm { IsStatement: false })
        {
            code.Await(value);
        }
    }

    private void RunRound(ForEachForm loop, Value item, Scope scope)
    {
        code.Assignments.Assign(loop.Target, item, scope, declares: true);
        code.Evaluate(loop.Body, scope);
    }

    private void RunRounds(Value items, Action<Value> body)
    {
        foreach (var item in Conversions.Items(items, code.File.Language))
        {
            code.Spend(1);
            if (item == Value.Unknown)
            {
                Branches.Perhaps(() => body(item));
            }
            else
            {
                body(item);
            }

            if (!TryStartNextRound())
            {
                return;
            }
        }
    }

    private void RunWhile(WhileForm loop, Scope scope)
    {
        while (true)
        {
            var truth = Conversions.Truth(code.Evaluate(loop.Condition, scope), scope.File.Language);
            if (truth == false)
            {
                return;
            }

            // One more round stands for any number of them.
            if (truth is null)
            {
                Branches.Perhaps(() => RunRound(loop, scope));
                return;
            }

            var branchBefore = Branches.Current;
            RunRound(loop, scope);
            var mayHaveEnded = Branches.MayHaveJumped && Branches.Current != branchBefore;
            if (mayHaveEnded || Branches.Jump != Jump.None)
            {
                return;
            }
        }
    }

    private void RunRound(WhileForm loop, Scope scope)
    {
        code.Evaluate(loop.Body, scope);
        if (TryStartNextRound() && loop.Step is { } step)
        {
            code.Evaluate(step, scope);
        }
    }

    private bool TryStartNextRound()
    {
        if (Branches.Jump == Jump.Continue)
        {
            Branches.Jump = Jump.None;
        }

        return Branches.Jump == Jump.None;
    }

    private Value RunTry(TryForm attempt, Scope scope)
    {
        var result = Value.Unknown;
        if (attempt.Handlers.All(EndsByThrowing))
        {
            result = code.Evaluate(attempt.Body, scope);
        }
        else
        {
            RunCaught(attempt, scope);
        }

        if (attempt.Finally is { } cleanUp)
        {
            RunDespiteJump(() => code.Evaluate(cleanUp, scope));
        }

        return result;
    }

    private void RunCaught(TryForm attempt, Scope scope)
    {
        var precautions = code.Precautions;
        var wasCatching = precautions.CatchesErrors;
        var wasInHandler = precautions.IsInHandler;

        // The code goes on even if the body fails, so the body proves nothing.
        precautions.CatchesErrors = true;
        Branches.Perhaps(() => AwaitResultOf(attempt.Body, scope));
        precautions.CatchesErrors = wasCatching;

        precautions.IsInHandler = true;
        foreach (var handler in attempt.Handlers)
        {
            Branches.Perhaps(() => AwaitResultOf(handler, scope));
        }

        precautions.IsInHandler = wasInHandler;
    }

    private static bool EndsByThrowing(Form handler) =>
        handler is JumpForm { Kind: Jump.Throw }
        || (handler is BlockForm { Statements: [.., var last] } && EndsByThrowing(last));

    private void RunWith(WithForm with, Scope scope)
    {
        var resource = code.Evaluate(with.Resource, scope);
        switch (resource)
        {
            case HostValue host:
                RunBody(host.Enter());
                host.Exit();
                break;
            case FunctionValue { Form.IsContextManager: true }:
                var body = new WithBody(Branches, RunBody);
                code.Call(resource, body);
                body.ResumeJump();
                break;
            case ObjectValue when Members.Find(resource, "__enter__") is { } enter:
                RunBody(code.Call(enter));
                if (Members.Find(resource, "__exit__") is { } exit)
                {
                    RunDespiteJump(() => code.Call(exit, Value.Null, Value.Null, Value.Null));
                }

                break;
            default:
                RunBody(resource);
                break;
        }

        void RunBody(Value entered)
        {
            if (with.Target is { } target)
            {
                code.Assignments.Assign(target, entered, scope, declares: true);
            }

            code.Evaluate(with.Body, scope);
        }
    }

    private void RunDespiteJump(Action body)
    {
        var jump = Branches.Jump;
        var returned = Branches.Returned;
        Branches.Jump = Jump.None;
        body();
        if (Branches.Jump == Jump.None)
        {
            Branches.Jump = jump;
            Branches.Returned = returned;
        }
    }

    private void StartJump(JumpForm jump, Scope scope)
    {
        // What is thrown is only a message, and is not worth an unknown step.
        var hasValue = (jump.Kind is Jump.Return or Jump.ReturnFromBlock) && jump.Value is not null;
        var value = hasValue ? code.Evaluate(jump.Value!, scope) : Value.Null;
        if (jump.Kind == Jump.Throw && scope.File == code.File)
        {
            code.Place = new Place(scope.File, jump.Span);
        }

        if (Branches.Jump == Jump.None)
        {
            Branches.Returned = value;
            Branches.Jump = jump.Kind;
        }
    }
}
