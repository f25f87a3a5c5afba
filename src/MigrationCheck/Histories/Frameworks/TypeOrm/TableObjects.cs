using MigrationCheck.Histories.Frameworks.Scripts;
using MigrationCheck.Languages.Values;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Histories.Frameworks.TypeOrm;

/// <summary>
/// TypeORM's <c>Table</c>, <c>TableColumn</c> and their kin, which are kept as the objects of their options.
/// </summary>
internal static class TableObjects
{
    public static Value? Call(Invocation call)
    {
        if (IsConstructor(call))
        {
            return Plain(call);
        }

        if (IsPartOfUnknownTable(call.Receiver))
        {
            return call;
        }

        return (call.Name, call.Receiver?.AsMap) switch
        {
            ("clone", { } original) => original.Copy(),
            ("findColumnByName", { } table) => ColumnOf(table, call.Arguments[0]?.AsString),
            _ => null,
        };
    }

    public static OptionsObject Options(Value? value) => OptionsObject.Of(value is null ? null : Plain(value));

    public static List<OptionsObject> AllOptions(Value? list) => [.. OptionsObject.ItemsOf(list).Select(Options)];

    /// <summary>The name of a column, index or constraint that is given as an object or by its name.</summary>
    public static string? PartName(Value? part) =>
        part is not null && Plain(part).AsMap is { } map
            ? new OptionsObject(map).Text("name")
            : ScriptLiterals.Text(part);

    /// <summary>The name of a table that is given as an object, or as <c>table</c> or <c>schema.table</c>.</summary>
    public static QualifiedName NameOf(Value? table)
    {
        var named = table is Invocation { Name: "getTable" } loading ? loading.Arguments[0] : table;
        var name = QualifiedName.Of((PartName(named) ?? TextValue.Hole).Split('.'));
        var schema = named is not null && Plain(named).AsMap is { } map ? new OptionsObject(map).Text("schema") : null;
        return name with { Schema = name.Schema ?? schema };
    }

    private static bool IsConstructor(Invocation call) =>
        call.Callee.Path.StartsWith("typeorm", StringComparison.Ordinal)
        && (call.Name.StartsWith("Table", StringComparison.Ordinal) || call.Name == "View");

    // An object that another file makes is still a call of its constructor.
    private static Value Plain(Value value) =>
        value.Resolved is Invocation call && IsConstructor(call)
            ? call.Arguments[0]?.AsMap?.Copy() ?? Value.Unknown
            : value;

    private static bool IsPartOfUnknownTable(Value? value)
    {
        var root = value;
        while (root is Reference or Invocation { Receiver: not QueryRunner })
        {
            root = (root as Reference)?.Target ?? (root as Invocation)?.Callee;
        }

        return root is Invocation { Name: "getTable" };
    }

    private static Value ColumnOf(MapValue table, string? name)
    {
        if (name is null || table["columns"]?.AsList is not { } columns)
        {
            return Value.Unknown;
        }

        var missing = columns.Any(column => Plain(column).IsUnknown) ? Value.Unknown : Value.Undefined;
        return columns.FirstOrDefault(column => PartName(column) == name) ?? missing;
    }
}
