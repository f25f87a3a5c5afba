using MigrationCheck.Languages.Forms;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Languages.Evaluation;

/// <summary>Gives values to names, members, patterns and parameters.</summary>
internal sealed class Assignments(Evaluator code)
{
    public void Assign(Form target, Value value, Scope scope, bool declares)
    {
        switch (target)
        {
            case NameForm name:
                code.Branches.Set(declares ? scope : scope.Owner(name.Name) ?? scope, name.Name, value);
                break;
            case DefaultedForm defaulted:
                var given = value == Value.Undefined ? code.Evaluate(defaulted.Default, scope) : value;
                Assign(defaulted.Target, given, scope, declares);
                break;
            case MemberForm member:
                Write(code.Evaluate(member.Target, scope), member.Name, value);
                break;
            case IndexForm index:
                WriteAt(code.Evaluate(index.Target, scope), code.Evaluate(index.Index, scope), value);
                break;
            case ListForm list:
                TakeListApart(list, value, scope, declares);
                break;
            case MapForm map:
                TakeMapApart(map, value, scope, declares);
                break;
        }
    }

    public void BindParameters(FunctionForm function, Arguments arguments, Scope scope)
    {
        var positional = new Queue<Value>(PositionalFor(function, arguments, scope.File.Language));
        var named = arguments.Named.Copy();
        foreach (var parameter in function.Parameters)
        {
            var value = parameter.Kind switch
            {
                ParameterKind.Rest => TakeAll(positional),
                ParameterKind.NamedRest => named,
                ParameterKind.Block => arguments.Block ?? Value.Null,
                _ => TakeOne(parameter, positional, named),
            };
            if (value == Value.Undefined && parameter.Default is { } fallback)
            {
                value = code.Evaluate(fallback, scope);
            }

            Assign(parameter.Target, value, scope, declares: true);
        }
    }

    private static List<Value> PositionalFor(FunctionForm function, Arguments arguments, Language language)
    {
        if (language != Language.Ruby)
        {
            return arguments.Positional;
        }

        // A block with several parameters takes a list apart.
        if (function is { IsMethod: false, Parameters.Count: > 1 } && arguments.Positional is [var only])
        {
            return only.AsList is { } items ? [.. items] : [only, Value.Unknown];
        }

        // A method without keyword parameters gets the keywords as a hash.
        var takesKeywords = function.Parameters.Any(each =>
            each.Kind is ParameterKind.Named or ParameterKind.NamedRest
        );
        var hasKeywords = arguments.Named.Entries.Count > 0 || arguments.IsPartial;
        return hasKeywords && !takesKeywords ? [.. arguments.Positional, arguments.Named] : arguments.Positional;
    }

    private static ListValue TakeAll(Queue<Value> positional)
    {
        var rest = new ListValue(positional);
        positional.Clear();
        return rest;
    }

    private static Value TakeOne(Parameter parameter, Queue<Value> positional, MapValue named)
    {
        if (parameter.Kind == ParameterKind.Positional && positional.TryDequeue(out var next))
        {
            return next;
        }

        if (parameter.Target is NameForm name && named.Entries.Remove(name.Name, out var given))
        {
            return given;
        }

        return named.IsPartial ? Value.Unknown : Value.Undefined;
    }

    private void Write(Value target, string member, Value value)
    {
        switch (target.Resolved)
        {
            case MapValue map:
                code.Branches.Set(map, member, value);
                break;
            case ObjectValue instance:
                code.Branches.Set(instance.Fields, member, value);
                break;
            case ClassValue type:
                code.Branches.Set(type.Members, member, value);
                break;
            case HostValue host:
                host.Write(member, value);
                break;
        }
    }

    private void WriteAt(Value target, Value index, Value value)
    {
        if (target.Resolved is ListValue list)
        {
            var isPlain = code.Branches.IsCertain && index.AsInteger >= 0 && index.AsInteger < list.Items.Count;
            if (isPlain)
            {
                list.Items[index.AsInteger!.Value] = value;
                return;
            }

            list.Items.Clear();
            list.Items.Add(Value.Unknown);
        }
        else if (MapValue.KeyOf(index) is { } key)
        {
            Write(target, key, value);
        }
        else if (target.AsMap is { } map)
        {
            map.IsPartial = true;
        }
    }

    private void TakeListApart(ListForm pattern, Value value, Scope scope, bool declares)
    {
        var items = value.AsList;
        foreach (var (position, target) in pattern.Items.Index())
        {
            if (target is SpreadForm rest)
            {
                Assign(
                    rest.Value,
                    items is null ? Value.Unknown : new ListValue(items.Skip(position)),
                    scope,
                    declares
                );
            }
            else
            {
                Assign(target, code.Members.ReadIndex(value, Value.Of(position)), scope, declares);
            }
        }
    }

    private void TakeMapApart(MapForm pattern, Value value, Scope scope, bool declares)
    {
        var taken = new List<string>();
        foreach (var entry in pattern.Entries)
        {
            if (entry is PairForm pair)
            {
                var key = code.Evaluate(pair.Key, scope).AsString;
                taken.Add(key ?? "");
                Assign(pair.Value, key is null ? Value.Unknown : code.Members.Read(value, key), scope, declares);
            }
            else if (entry is SpreadForm spread)
            {
                var rest = value.AsMap?.Copy();
                taken.ForEach(key => rest?.Entries.Remove(key));
                Assign(spread.Value, rest ?? Value.Unknown, scope, declares);
            }
        }
    }
}
