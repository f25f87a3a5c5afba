using MigrationCheck.Histories.Frameworks.Django.Models;
using MigrationCheck.Histories.Frameworks.Django.Reading;
using MigrationCheck.Languages;
using MigrationCheck.Languages.Evaluation.Builtins;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Histories.Frameworks.Django.Expressions;

/// <summary>Writes Django's database functions, and the <c>Func</c> classes of a project.</summary>
internal static class Functions
{
    /// <summary>The classes that call the SQL function of their own name with their arguments.</summary>
    private static readonly HashSet<string> SameInSql =
    [
        .. "Abs ACos ASin ATan ATan2 Chr Coalesce Cos Cot Degrees Exp Floor Greatest Least Left Length".Split(' '),
        .. "Ln Log Lower LPad LTrim MD5 Mod NullIf Pi Power Radians Random Repeat Replace Reverse Right".Split(' '),
        .. "Round RPad RTrim Sign Sin Sqrt Tan Trim Unaccent Upper".Split(' '),
    ];

    /// <summary>The SQL function behind a class that only passes its arguments on.</summary>
    public static string? SqlNameOf(string name) =>
        name switch
        {
            "Ceil" => "CEILING",
            "Ord" => "ASCII",
            "Substr" => "SUBSTRING",
            "StrIndex" => "STRPOS",
            "Now" => "STATEMENT_TIMESTAMP",
            "RandomUUID" or "UUID4" => "GEN_RANDOM_UUID",
            "UUID7" => "UUIDV7",
            _ => SameInSql.Contains(name) ? name.ToUpperInvariant() : null,
        };

    public static string Write(ExpressionWriter writer, Construction made)
    {
        if (made.Local?.Class is { } type && (type.Find("as_sql") ?? type.Find("as_postgresql")) is not null)
        {
            return writer.GiveUp();
        }

        if (made.Setting("template") is not null || made.Setting("function") is not null)
        {
            return FromTemplate(writer, made);
        }

        var first = made[0, "expression"];
        return made.Name switch
        {
            "Cast" => Cast(writer, made),
            "Collate" => $"{writer.Argument(first)} COLLATE {DjangoNames.Quote(Text(writer, made[1, "collation"]))}",
            "Concat" or "ConcatPair" => $"({string.Join(" || ", AsTexts(writer, made))})",
            "SearchVector" => SearchVector(writer, made),
            "TransactionNow" => "CURRENT_TIMESTAMP",
            "RangeBoundary" => RangeBoundary(made),
            "KT" => JsonText(writer, Text(writer, made[0, "lookup"])),
            "KeyTransform" => $"({writer.Argument(made.Arguments[1])} -> {writer.Operand(made.Arguments[0])})",
            "KeyTextTransform" => $"({writer.Argument(made.Arguments[1])} ->> {writer.Operand(made.Arguments[0])})",
            _ when Lookups.NameOfClass(made.Name) is { } lookup => Compare(writer, lookup, made),
            _ when SqlNameOf(made.Name) is { } function => $"{function}({ArgumentsOf(writer, made, ", ")})",
            _ => OfDate(writer, made),
        };
    }

    private static string Text(ExpressionWriter writer, Value? value) => value?.AsString ?? writer.GiveUp();

    private static string ArgumentsOf(ExpressionWriter writer, Construction made, string separator)
    {
        var named = made.Arguments.Named.Entries.Where(entry => IsArgumentName(entry.Key) && !entry.Value.IsNull);
        var arguments = made.Arguments.Positional.Concat(named.Select(entry => entry.Value));
        return string.Join(separator, arguments.Select(writer.Argument));

        static bool IsArgumentName(string name) =>
            name is "expression" or "pos" or "length" or "precision" or "text" or "replacement" or "fill_text";
    }

    private static string Compare(ExpressionWriter writer, string lookup, Construction made)
    {
        var left = new Term(writer.Operand(made[0, "lhs"]), writer.ColumnOf(made[0, "lhs"])?.Type);
        return $"({Lookups.Write(writer, left, lookup, made.Arguments[1, "rhs"] ?? Value.Unknown)})";
    }

    private static string Cast(ExpressionWriter writer, Construction made)
    {
        var type = writer.Fields.TypeOf(made[1, "output_field"]);
        return type.IsKnown ? $"({writer.Argument(made[0, "expression"])})::{type.Sql}" : writer.GiveUp();
    }

    /// <summary>The arguments as text, with the empty string for NULL.</summary>
    private static IEnumerable<string> AsTexts(ExpressionWriter writer, Construction made)
    {
        foreach (var argument in made.Arguments.Positional)
        {
            var column = argument.AsString is { } field ? writer.FindColumn(field) : writer.ColumnOf(argument);
            var cast = column?.Type.Sql == "text" ? "" : "::text";
            yield return $"COALESCE({writer.Argument(argument)}{cast}, '')";
        }
    }

    private static string SearchVector(ExpressionWriter writer, Construction made)
    {
        var configuration = made["config"] is { } given ? $"{writer.Operand(given)}::regconfig, " : "";
        var vector = $"to_tsvector({configuration}{string.Join(" || ' ' || ", AsTexts(writer, made))})";
        return made["weight"] is { } weight ? $"setweight({vector}, {writer.Operand(weight)})" : vector;
    }

    private static string RangeBoundary(Construction made)
    {
        var lower = made[0, "inclusive_lower"]?.AsBool ?? true ? '[' : '(';
        var upper = made[1, "inclusive_upper"]?.AsBool ?? false ? ']' : ')';
        return $"'{lower}{upper}'";
    }

    private static string JsonText(ExpressionWriter writer, string path)
    {
        var lastKey = path.LastIndexOf("__", StringComparison.Ordinal);
        return lastKey < 0
            ? writer.GiveUp()
            : $"({writer.Reference(path[..lastKey])} ->> {writer.Operand(Value.Of(path[(lastKey + 2)..]))})";
    }

    /// <summary>A class such as <c>ExtractYear</c> does what the transform of that name does.</summary>
    private static string OfDate(ExpressionWriter writer, Construction made)
    {
        var argument = made[0, "expression"];
        var field = argument?.AsString ?? writer.ColumnOf(argument)?.Field.Name;
        var transform = made.Name switch
        {
            "TruncDate" => "date",
            "TruncTime" => "time",
            _ when made.Name.StartsWith("Extract", StringComparison.Ordinal) => made.Name["Extract".Length..],
            _ => "",
        };
        return field is null || transform == ""
            ? writer.GiveUp()
            : writer.Reference($"{field}__{transform.ToLowerInvariant()}");
    }

    private static string FromTemplate(ExpressionWriter writer, Construction made)
    {
        var template = made.Setting("template") ?? Value.Of("%(function)s(%(expressions)s)");
        var values = made.Arguments.Named.Copy();
        values.Entries["function"] = made.Setting("function") ?? Value.Of(SqlNameOf(made.Name));
        values.Entries["expressions"] = Value.Of(
            ArgumentsOf(writer, made, made.Setting("arg_joiner")?.AsString ?? ", ")
        );
        return template.Resolved is TextValue format
            ? Text(writer, TextFormats.Percent(format, values, Language.Python))
            : writer.GiveUp();
    }
}
