using MigrationCheck.Languages.Evaluation.Builtins;
using MigrationCheck.Languages.Forms;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Languages.Evaluation;

/// <summary>Finds who answers a call: the code itself, the host, an imported file or a built-in function.</summary>
internal sealed class Calls(Evaluator code)
{
    private static readonly string[] ConstructorNames = ["__init__", "initialize", "constructor"];

    /// <summary>For each function that is running, the branch in which it was last entered.</summary>
    private readonly Dictionary<FunctionForm, int?> _entryBranches = new(ReferenceEqualityComparer.Instance);

    public Value Evaluate(CallForm form, Scope scope)
    {
        if (
            form is { Callee: MemberForm { Name: "catch" } guarded, Arguments: [FunctionForm handler] }
            && !Rethrows(handler)
        )
        {
            return EvaluateCaught(guarded.Target, handler, scope);
        }

        var callee = form.Callee is MemberForm member
            ? code.Members.ReadMethod(code.Evaluate(member.Target, scope), member.Name)
            : code.Evaluate(form.Callee, scope);
        var isVariable = callee is not (Reference or SuperValue or FunctionValue { Form.IsMethod: true });
        if (form.IsBare && (isVariable || IsVariableName(form.Callee, scope, callee)))
        {
            return callee;
        }

        var arguments = EvaluateArguments(form, scope);
        if (code.Branches.Jump != Jump.None)
        {
            return Value.Unknown;
        }

        if (scope.File == code.File)
        {
            code.Place = new Place(scope.File, form.Span);
        }

        if (
            callee is Reference { Target: null } name
            && ScopeFunctions.Call(code, name.Name, arguments, scope) is { } result
        )
        {
            return result;
        }

        return Call(callee, arguments, form.IsStatement);
    }

    public Value Call(Value callee, Arguments arguments, bool isStatement)
    {
        switch (callee)
        {
            case FunctionValue function:
                return Invoke(function, arguments);
            case ClassValue type:
                return Construct(type, arguments);
            case SuperValue super:
                return CallSuper(super, arguments);
            case Reference { Target: SuperValue super } method when ConstructorNames.Contains(method.Name):
                return CallForeignConstructor(super, arguments);

            // This is a call through "?." on nothing.
            case NullValue:
                return Value.Undefined;
            default:
                return CallOutside(new Invocation(callee, arguments, code.Place) { IsStatement = isStatement });
        }
    }

    private static bool Rethrows(FunctionForm handler) =>
        handler.Body is BlockForm { Statements: [.., JumpForm { Kind: Jump.Throw }] };

    /// <summary>The code goes on even if the promise fails, so what led to it proves nothing.</summary>
    private Value EvaluateCaught(Form promise, FunctionForm handler, Scope scope)
    {
        code.Branches.Perhaps(() => code.Await(code.Evaluate(promise, scope)));
        code.Branches.Perhaps(() => code.Await(code.Call(code.Evaluate(handler, scope), Value.Unknown)));
        return Value.Unknown;
    }

    private static bool IsVariableName(Form callee, Scope scope, Value value) =>
        value is Reference && callee is NameForm name && scope.Owner(name.Name) is not null;

    private static Value CallForeignConstructor(SuperValue super, Arguments arguments)
    {
        if (super.Self is ObjectValue instance)
        {
            instance.BaseArguments = arguments;
        }

        return Value.Null;
    }

    private Arguments EvaluateArguments(CallForm form, Scope scope)
    {
        var arguments = new Arguments { TypeArguments = form.TypeArguments };
        foreach (var argument in form.Arguments)
        {
            if (argument is PairForm or SpreadForm { IsNamed: true })
            {
                Literals.AddEntry(code, arguments.Named, argument, scope);
                continue;
            }

            var values = Literals.ValuesOf(code, argument, scope);
            arguments.Positional.AddRange(values);
            arguments.Named.IsPartial |= argument is SpreadForm && values.Contains(Value.Unknown);
        }

        var block = form.Block is null ? null : code.Evaluate(form.Block, scope);
        arguments.Block = block is NullValue ? null : block;
        return arguments;
    }

    private Value Invoke(FunctionValue function, Arguments arguments)
    {
        // A function that calls itself under a condition that cannot be decided would never come to an end here.
        var outerEntry = _entryBranches.GetValueOrDefault(function.Form);
        if (outerEntry is { } branch && branch != code.Branches.Current && function.Form.Name is not null)
        {
            return code.Host.CallUnknown(new Invocation(function, arguments, code.Place));
        }

        _entryBranches[function.Form] = code.Branches.Current;
        var result = Enter(function, arguments);
        _entryBranches[function.Form] = outerEntry;
        return result;
    }

    private Value Enter(FunctionValue function, Arguments arguments)
    {
        var form = function.Form;
        var scope = new Scope(function.Closure);
        if (function.Self is { } self)
        {
            scope.Names[NameForm.Self] = self;
        }

        if (form.IsMethod)
        {
            scope.Names[NameForm.Block] = arguments.Block ?? Value.Null;
        }

        var callersPlace = code.Place;
        code.Assignments.BindParameters(form, arguments, scope);
        var result = code.Branches.InFunction(() => RunBody(form, scope));
        if (code.Branches.Jump != Jump.Throw)
        {
            code.Place = callersPlace;
        }

        return result;
    }

    private Value RunBody(FunctionForm form, Scope scope)
    {
        var last = code.Evaluate(form.Body, scope);
        var hasReturned = code.Branches.Jump == Jump.Return;
        var result = form.GivesLastValue ? last : Value.Undefined;

        // If the function may have returned earlier, its result is lost, so a builder has to run now.
        if (!form.IsAsync && !code.Branches.MayHaveJumped)
        {
            return result;
        }

        var jump = code.Branches.Jump;
        code.Branches.Jump = Jump.None;
        var awaited = code.Await(hasReturned ? code.Branches.Returned : result);
        code.Branches.Jump = jump;
        code.Branches.Returned = awaited;
        return awaited;
    }

    private ObjectValue Construct(ClassValue type, Arguments arguments)
    {
        var instance = new ObjectValue(type, arguments, code.Place);
        if (ConstructorOf(instance) is { } constructor)
        {
            Invoke(constructor, arguments);
        }

        return instance;
    }

    private static FunctionValue? ConstructorOf(Value owner) =>
        ConstructorNames.Select(name => Members.Find(owner, name)).OfType<FunctionValue>().FirstOrDefault();

    // In Python, super() is the way to the base class. Elsewhere it calls that class's constructor.
    private Value CallSuper(SuperValue super, Arguments arguments)
    {
        if (super.Class.Place.File.Language == Language.Python)
        {
            return super;
        }

        return ConstructorOf(super) is { } constructor
            ? Invoke(constructor, arguments)
            : CallForeignConstructor(super, arguments);
    }

    private Value CallOutside(Invocation call)
    {
        var owner = (call.Receiver ?? call.Callee) as HostValue;
        if ((owner?.Call(call) ?? code.Host.Call(call)) is { } answer)
        {
            return answer;
        }

        if (call.Callee.Resolved != call.Callee)
        {
            return Call(call.Callee.Resolved, call.Arguments, call.IsStatement);
        }

        if (BuiltinCalls.Call(code, call) is { } result)
        {
            return result;
        }

        var unknown = code.Host.CallUnknown(call);
        BuiltinCalls.PerhapsRunCallbacks(code, call);
        return unknown;
    }
}
