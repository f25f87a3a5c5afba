using MigrationCheck.Histories.Scripts;
using MigrationCheck.Languages.Evaluation.Builtins;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Histories.Frameworks.EfCore;

/// <summary>Runs the <c>Up</c> method of a migration class.</summary>
internal sealed class EfCoreFrontEnd : FrontEnd
{
    private readonly MigrationBuilder _builder;
    private readonly List<(string Name, Invocation Attribute)> _attributeScripts = [];
    private ModuleValue? _module;

    public EfCoreFrontEnd(Translation translation, EfCoreHistory history)
        : base(translation)
    {
        History = history;
        _builder = new MigrationBuilder(this);
        Output.Schema = history.Schema;
        Output.Transaction = translation.UsesTransaction == false ? TransactionMode.None : history.Transaction;
    }

    public EfCoreHistory History { get; }

    /// <summary>
    /// False for a migration with its own attributes and no Designer file. It knows no old column types.
    /// </summary>
    public bool HasModel { get; private set; } = true;

    public override Value? Read(Reference reference) =>
        reference.Name == "ActiveProvider" ? Value.Of(Providers.Npgsql) : DotNetFunctions.Read(reference);

    public override Value? Call(Invocation call)
    {
        if (Providers.Answer(call.Name) is { } answer)
        {
            return Value.Of(answer);
        }

        if (call is { Name: "Up", Receiver: SuperValue } && _attributeScripts.Count > 0)
        {
            SendAttributeScripts();
            return Value.Null;
        }

        if (DotNetFunctions.Call(Code, call) is { } result)
        {
            return result;
        }

        var getsBuilder = call.Receiver == _builder || call.Arguments.All.Contains(_builder);
        if (IsRunning && ScriptFiles.NameBehind(call) is { } name)
        {
            return CallWithScript(call, name, getsBuilder);
        }

        return call.Receiver == _builder ? CallExtension(call) : null;
    }

    protected override void Run(ModuleValue module)
    {
        _module = module;
        if (MigrationClassIn(module) is not { } type)
        {
            Output.Unknown(Translation.File.Start, "the file does not define one migration class", Reach.Everything);
            return;
        }

        ReadAttributes(type);
        var services = (type.Find("constructor") as FunctionValue)?.Form.Parameters.Select(_ => Value.Unknown);
        var migration = Code.Call(type, services ?? []);
        if (Code.Members.Read(migration, "Up") is FunctionValue up)
        {
            Code.Call(up, _builder);
            _builder.Flush();
        }
        else if (_attributeScripts.Count > 0)
        {
            SendAttributeScripts();
        }
        else
        {
            Output.Unknown(type.Place, "the class inherits its Up method from code that is not read", Reach.Everything);
        }

        foreach (var (_, attribute) in _attributeScripts)
        {
            Output.Unknown(attribute.Place, "a script whose attribute Up does not hand to its base", Reach.Everything);
        }
    }

    protected override Reach? ReachOf(Invocation call)
    {
        var sendsSql =
            call.Name.StartsWith("ExecuteSql", StringComparison.Ordinal)
            || call.Name.StartsWith("ExecuteNonQuery", StringComparison.Ordinal);
        if (sendsSql || UnknownCalls.IsGivenDatabase(call))
        {
            _builder.Flush();
            return Reach.Everything;
        }

        // Up only lists operations, so a call that gives a value is taken to compute it.
        var savesRows = call.Name.StartsWith("SaveChanges", StringComparison.Ordinal);
        return call.IsStatement || savesRows ? base.ReachOf(call) : null;
    }

    private static ClassValue? MigrationClassIn(ModuleValue module)
    {
        var derived = module.Scope.Names.Values.OfType<ClassValue>().Where(type => type.Bases.Count > 0).ToList();
        var leaves = derived.FindAll(type => !derived.Exists(other => other.Bases.Contains(type)));
        if (leaves.Count > 1)
        {
            leaves = leaves.FindAll(type => type.Find("Up") is not null);
        }

        return leaves is [var only] ? only : null;
    }

    private void ReadAttributes(ClassValue type)
    {
        foreach (var attribute in type.Decorators.OfType<Invocation>())
        {
            if (attribute.Name == "Migration")
            {
                HasModel = Utf8Text.Contains(Translation.File.Text, "BuildTargetModel"u8);
            }
            else if (ScriptFiles.NameGivenTo(attribute) is { } name)
            {
                _attributeScripts.Add((name, attribute));
            }
        }

        // A base class finds such scripts by reflection, so they stand for its Up.
        if (_attributeScripts.Count > 0)
        {
            type.Bases.Clear();
        }
    }

    private void SendAttributeScripts()
    {
        _builder.Flush();
        foreach (var (name, attribute) in _attributeScripts)
        {
            Output.SendRaw(attribute.Place, ScriptFiles.Read(name, History.Root));
        }

        _attributeScripts.Clear();
    }

    private Value CallWithScript(Invocation call, string name, bool getsBuilder)
    {
        if (getsBuilder)
        {
            var suppresses = call.Arguments["suppressTransaction"]?.AsBool == true;
            _builder.SendSql(call.Place, ScriptFiles.Read(name, History.Root), suppresses);
            return Value.Null;
        }

        // Any other call may give a path, a stream or the text. Which it is shows when the value is used.
        return call.Name is "ReadAllText" or "ReadToEnd" ? ScriptFiles.Read(name, History.Root) : call;
    }

    private Value? CallExtension(Invocation call)
    {
        var modules = History.ExtensionFiles.Select(path => Translation.Modules.Load(path)).Prepend(_module);
        var methods = modules
            .OfType<ModuleValue>()
            .SelectMany(module => module.Scope.Names.Values.OfType<ClassValue>())
            .Where(type => type.Bases.Count == 0 && type.Members[call.Name] is not null)
            .Select(type => Code.Members.Read(type, call.Name));
        if (methods.ToList() is not [FunctionValue method])
        {
            return null;
        }

        var arguments = new Arguments([_builder, .. call.Arguments.Positional]);
        arguments.Named.AddAll(call.Arguments.Named);
        return Code.Call(method, arguments);
    }
}
