using MigrationCheck.Languages.Readers;
using MigrationCheck.Languages.Values;
using MigrationCheck.Parsing;

namespace MigrationCheck.Histories.Frameworks.EfCore;

/// <summary>
/// Reads values of C#, and writes them as SQL. What is not known becomes a <see cref="TextValue.Hole"/>.
/// </summary>
internal static class EfValues
{
    public static string? Text(Value? value) =>
        value?.Resolved switch
        {
            null or NullValue => null,
            TextValue text => text.ToString(),
            NumberValue number => number.ToString(),
            _ => TextValue.Hole,
        };

    /// <summary>One string, or a list of them.</summary>
    public static List<string> Texts(Value? value) =>
        value is null ? [] : [.. (value.AsList ?? [value]).Select(item => Text(item) ?? TextValue.Hole)];

    /// <summary>The name of an enum's member, such as <c>Cascade</c>.</summary>
    public static string? Member(Value? value) =>
        value?.Resolved switch
        {
            null or NullValue => null,
            Reference { Target: not null } member => member.Name,
            _ => TextValue.Hole,
        };

    /// <summary>The rows of an array with two dimensions.</summary>
    public static IReadOnlyList<Value>? GridOf(Value? value) =>
        value is Invocation { Name: CSharpCreations.Grid } grid ? grid.Arguments[0]?.AsList : null;

    public static string Quoted(string text) => Identifier.QuoteLiteral(text);

    /// <param name="type">The column's type, where it is known.</param>
    /// <param name="enums">The labels of the enum types.</param>
    public static string Literal(Value value, string? type = null, Dictionary<string, string[]>? enums = null)
    {
        var labels = enums?.GetValueOrDefault(type?.Replace("\"", "", StringComparison.Ordinal) ?? "");
        return value.Resolved switch
        {
            NullValue => "NULL",
            TextValue text => Quoted(text.ToString()),
            _ when labels is not null => Label(labels, Member(value)),
            BoolValue truth => truth.IsTrue ? "TRUE" : "FALSE",
            NumberValue number => Number(number, type),
            ListValue list when type == "bytea" => Bytes(list),
            ListValue list => Array(list, type),
            Invocation { Name: CSharpCreations.Bytes } bytes => Bytes(bytes.Arguments[0]),
            var other => GuidOf(other) ?? EfTimes.Literal(other) ?? TextValue.Hole,
        };
    }

    // Npgsql writes the member VeryHappy as very_happy.
    private static string Label(string[] labels, string? member)
    {
        var label = labels.FirstOrDefault(each =>
            each.Replace("_", "").Equals(member, StringComparison.OrdinalIgnoreCase)
        );
        return label is null ? TextValue.Hole : Quoted(label);
    }

    private static string Number(NumberValue number, string? type)
    {
        var hasFraction = type?.Split('(')[0] is "numeric" or "decimal" or "double precision";
        return hasFraction && number.Number.Scale == 0 ? $"{number}.0" : number.ToString();
    }

    private static string Bytes(Value? list)
    {
        var numbers = list?.AsList?.Select(item => item.AsInteger).ToList();
        if (numbers is null || numbers.Contains(null))
        {
            return TextValue.Hole;
        }

        return $"'\\x{Convert.ToHexString([.. numbers.Select(number => (byte)number!.Value)])}'";
    }

    private static string Array(ListValue list, string? type)
    {
        if (list.Items.Exists(item => item.AsList is not null))
        {
            return TextValue.Hole;
        }

        var items = list.Items.ConvertAll(item => Literal(item));
        if (type is not null && type.EndsWith("[]", StringComparison.Ordinal))
        {
            return $"ARRAY[{string.Join(',', items)}]::{type}";
        }

        // A quoted array takes the type of its column.
        return type is null ? Quoted($"{{{string.Join(',', items.Select(AsArrayElement))}}}") : TextValue.Hole;
    }

    private static string AsArrayElement(string literal)
    {
        if (literal is not ['\'', .. var text, '\''])
        {
            return literal;
        }

        return $"\"{text.Replace("''", "'").Replace("\\", "\\\\").Replace("\"", "\\\"")}\"";
    }

    private static string? GuidOf(Value value)
    {
        if (value.Path is "Guid.Empty" || value is Invocation { Name: "Guid", Arguments.Positional: [] })
        {
            return Quoted(Guid.Empty.ToString());
        }

        var isGuid = value.Path is "Guid()" or "Guid.Parse()";
        return isGuid && Guid.TryParse(((Invocation)value).Arguments[0]?.AsString, out var id) ? Quoted($"{id}") : null;
    }
}
