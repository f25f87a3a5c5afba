using System.Runtime.CompilerServices;
using MigrationCheck.Languages.Forms;
using MigrationCheck.Languages.Imports;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Languages.Evaluation;

/// <summary>
/// Works out what one file's code does, without running it. It knows literals, control flow and the commonest
/// built-in functions, and leaves the rest to its host. Past a limit it throws <see cref="CodeLimitException"/>.
/// </summary>
internal sealed class Evaluator
{
    public const int MaxSteps = 1_000_000;
    private const int MaxNesting = 800;

    private readonly Calls _calls;
    private readonly ControlFlow _flow;
    private long _steps;
    private int _nesting;

    public Evaluator(SourceFile file, ICodeHost host, Modules modules)
    {
        File = file;
        Host = host;
        Modules = modules;
        Place = file.Start;
        Members = new Members(this);
        Assignments = new Assignments(this);
        _calls = new Calls(this);
        _flow = new ControlFlow(this);
    }

    public SourceFile File { get; }

    public ICodeHost Host { get; }

    public Modules Modules { get; }

    public Branches Branches { get; } = new();

    public Precautions Precautions { get; } = new();

    public Members Members { get; }

    public Assignments Assignments { get; }

    /// <summary>The latest call in <see cref="File"/>.</summary>
    public Place Place { get; set; }

    public static ModuleValue NewModule(SourceFile file, int importDepth = 0)
    {
        // A path that the code builds from these starts at the top of the tree.
        var scope = new Scope(file, importDepth);
        var folder = Value.Of($"/{Files.TreePath.FolderOf(file.Path)}");
        scope.Names["__file__"] = scope.Names["__filename"] = Value.Of($"/{file.Path}");
        scope.Names["__dirname"] = scope.Names["__dir__"] = folder;
        if (file.Language == Language.JavaScript)
        {
            var exports = new MapValue();
            scope.Names["exports"] = exports;
            scope.Names["module"] = new MapValue { Entries = { ["exports"] = exports } };
        }

        return new ModuleValue(scope);
    }

    /// <summary>Evaluates the top level of a file.</summary>
    public void Run(ModuleValue module) => Evaluate(module.Scope.File.Body, module.Scope);

    /// <summary>Calls any value: a function or class of the code, or something that the host must answer for.</summary>
    public Value Call(Value callee, Arguments arguments) => _calls.Call(callee, arguments, isStatement: false);

    public Value Call(Value callee, params IEnumerable<Value> arguments) => Call(callee, new Arguments(arguments));

    /// <summary>Runs a builder that waits to be awaited.</summary>
    public Value Await(Value value)
    {
        Spend(1);
        return value is HostValue pending ? pending.Await() : value;
    }

    /// <summary>Runs a body once for each item or, where the items are not known, perhaps.</summary>
    public void ForEach(Value items, Action<Value> body) => _flow.ForEach(items, body);

    public Value Evaluate(Form form, Scope scope)
    {
        if (_nesting >= MaxNesting || !RuntimeHelpers.TryEnsureSufficientExecutionStack())
        {
            throw new CodeLimitException("is nested or recurses too deeply");
        }

        _nesting++;
        var value = EvaluateByKind(form, scope);
        _nesting--;
        Spend(CostOf(value));
        return value;
    }

    public void Spend(long steps)
    {
        _steps += steps;
        if (_steps > MaxSteps)
        {
            throw new CodeLimitException("takes more than a million steps to work out");
        }
    }

    // Large values take long to copy, so they count for more.
    private static int CostOf(Value value) =>
        value switch
        {
            TextValue text => 1 + (text.Length / 1024) + (text.Pieces.Count / 16),
            ListValue list => 1 + (list.Items.Count / 16),
            MapValue map => 1 + (map.Entries.Count / 16),
            _ => 1,
        };

    private Value EvaluateByKind(Form form, Scope scope) =>
        form switch
        {
            LiteralForm literal => literal.Value,
            NameForm name => Members.ReadName(name.Name, scope),
            CharactersForm or TextForm => Literals.Text(this, form, scope),
            ListForm list => Literals.List(this, list, scope),
            MapForm map => Literals.Map(this, map, scope),
            MemberForm member => Members.Read(Evaluate(member.Target, scope), member.Name),
            IndexForm index => Members.ReadIndex(Evaluate(index.Target, scope), Evaluate(index.Index, scope)),
            CallForm call => EvaluateCall(call, scope),
            OperatorForm { Symbol: "and" or "or" or "??" } choice => _flow.ShortCircuit(choice, scope),
            OperatorForm operation => Operate(operation, scope),
            AwaitForm awaited => Await(Evaluate(awaited.Value, scope)),
            AssignForm assign => Assign(assign, scope),
            FunctionForm function => new FunctionValue(function, scope),
            ClassForm type => DefineClass(type, scope),
            ImportForm import => Modules.Import(scope, import.Module, import.Name),
            ImportAllForm import => ImportAll(import, scope),
            UnknownForm unknown => EvaluateForEffect(unknown.Parts, scope),
            PairForm pair => EvaluateForEffect([pair.Value], scope),
            SpreadForm spread => EvaluateForEffect([spread.Value], scope),
            _ => _flow.Run(form, scope),
        };

    private Value EvaluateCall(CallForm call, Scope scope)
    {
        var result = _calls.Evaluate(call, scope);
        Precautions.NoteCall(call, result);
        return result;
    }

    private Value Operate(OperatorForm operation, Scope scope)
    {
        List<Value> operands = [.. operation.Operands.Select(operand => Evaluate(operand, scope))];
        return Operators.Apply(this, scope.File.Language, operation.Symbol, operands);
    }

    private Value Assign(AssignForm assign, Scope scope)
    {
        var value = Evaluate(assign.Value, scope);
        Assignments.Assign(assign.Target, value, scope, assign.Declares);
        return value;
    }

    private ClassValue DefineClass(ClassForm form, Scope scope)
    {
        var members = new Scope(scope);
        var type = new ClassValue(form.Name, members, new Place(scope.File, form.Span));
        type.Bases.AddRange(form.Bases.Select(parent => Evaluate(parent, scope)));
        type.Decorators.AddRange(form.Decorators.Select(decorator => Evaluate(decorator, scope)));
        members.Names[NameForm.Self] = type;
        members.Names[NameForm.Super] = type;
        Evaluate(form.Body, members);
        return type;
    }

    private Value ImportAll(ImportAllForm import, Scope scope)
    {
        scope.WholeImports.Add(Modules.Import(scope, import.Module, name: null));
        return Value.Null;
    }

    private Value EvaluateForEffect(IEnumerable<Form> parts, Scope scope)
    {
        foreach (var part in parts)
        {
            Branches.Perhaps(() => Evaluate(part, scope));
        }

        return Value.Unknown;
    }
}
