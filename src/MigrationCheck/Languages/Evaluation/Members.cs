using MigrationCheck.Languages.Forms;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Languages.Evaluation;

/// <summary>Looks up names, members and indexes. What the code does not define becomes a reference.</summary>
internal sealed class Members(Evaluator code)
{
    /// <summary>A member that the project's code defines, or null.</summary>
    public static Value? Find(Value target, string name)
    {
        var found = target switch
        {
            MapValue map => map[name],
            ModuleValue module => module.Scope[name] ?? FindInWholeImports(module.Scope, name),
            ClassValue type => type.Find(name),
            ObjectValue instance => instance.Fields[name] ?? instance.Class.Find(name),
            SuperValue super => super.Class.FindInherited(name),
            Reference { IsImported: true } import => import.Member(name),
            ListValue list when name is "length" or "Length" or "Count" => CountOf(list),
            TextValue { IsWhole: true } text when name is "length" or "Length" => Value.Of(text.Length),

            // A member of one of Python's enums is kept as its value.
            TextValue or NumberValue when name == "value" => target,
            _ => null,
        };
        var self = target is SuperValue parent ? parent.Self : target;
        return found is FunctionValue method ? method.BoundTo(self) : found;
    }

    public static Value CountOf(ListValue list) => list.IsWhole ? Value.Of(list.Items.Count) : Value.Unknown;

    public Value ReadName(string name, Scope scope)
    {
        if (name == NameForm.Super)
        {
            return SuperIn(scope);
        }

        var self = scope.Owner(NameForm.Self)?[NameForm.Self];
        var hasImplicitSelf = self is not null && scope.File.Language is Language.Ruby or Language.CSharp;
        if (scope.Owner(name)?[name] is { } declared)
        {
            // A subclass may override the method that its base class calls.
            var isMethod = hasImplicitSelf && declared is FunctionValue { Form.IsMethod: true, Self: null };
            return isMethod ? Find(self!, name) ?? ((FunctionValue)declared).BoundTo(self!) : declared;
        }

        var inherited = hasImplicitSelf ? Find(self!, name) : null;
        return inherited ?? FindInWholeImports(scope, name) ?? AskHost(new Reference(target: null, name));
    }

    public Value Read(Value target, string name)
    {
        if (target is MapValue map && map[name] is null)
        {
            return map.Read(name);
        }

        return ReadMethod(target, name);
    }

    /// <summary>Like <see cref="Read"/>, but a map's missing entry may still be a built-in method.</summary>
    public Value ReadMethod(Value target, string name) =>
        target switch
        {
            Reference reference => AskHost(reference.Member(name)),
            HostValue host => host.Read(name) ?? AskHost(new Reference(host, name)),
            NullValue => Value.Undefined,
            _ => Find(target, name) ?? AskHost(new Reference(target, name)),
        };

    public Value ReadIndex(Value target, Value index)
    {
        if (target.Resolved is ListValue list)
        {
            return ItemAt(list, index.AsInteger);
        }

        var key = MapValue.KeyOf(index);
        if (target.AsMap is { } map)
        {
            return key is null ? Value.Unknown : map.Read(key);
        }

        // In JavaScript, knex.schema["createTable"] is the same as knex.schema.createTable.
        if (code.File.Language == Language.JavaScript && index.AsString is { } member)
        {
            return Read(target, member);
        }

        return new OperatorValue("[]", [target, index]);
    }

    public static Value ItemAt(ListValue list, int? index)
    {
        if (index is not { } position || !list.IsWhole)
        {
            return Value.Unknown;
        }

        return list.Items.ElementAtOrDefault(position < 0 ? list.Items.Count + position : position) ?? Value.Undefined;
    }

    private static Value SuperIn(Scope scope)
    {
        var self = scope.Owner(NameForm.Self)?[NameForm.Self];
        var isInClass = scope.Owner(NameForm.Super)?[NameForm.Super] is ClassValue && self is not null;
        return isInClass
            ? new SuperValue((ClassValue)scope.Owner(NameForm.Super)![NameForm.Super]!, self!)
            : Value.Unknown;
    }

    private static Value? FindInWholeImports(Scope scope, string name)
    {
        var topLevel = scope;
        while (topLevel.Parent is { } parent)
        {
            topLevel = parent;
        }

        var modules = topLevel.WholeImports.Select(import => import.Resolved).OfType<ModuleValue>();
        return modules.Select(module => Find(module, name)).FirstOrDefault(found => found is not null);
    }

    private Value AskHost(Reference reference) => code.Host.Read(reference) ?? reference;
}
