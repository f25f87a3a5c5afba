using MigrationCheck.Parsing;

namespace MigrationCheck.Histories.Frameworks.Liquibase;

/// <summary>Writes the <c>value...</c> and <c>defaultValue...</c> attributes of an element as SQL.</summary>
internal static class Values
{
    public const string Null = "NULL";
    private const string Now = "NOW()";

    public static string Quote(string text) => Identifier.QuoteLiteral(text);

    public static bool IsNull(string text) => text.Equals(Null, StringComparison.OrdinalIgnoreCase);

    /// <summary>The value that a column is given in an INSERT or UPDATE. Null when the element has none.</summary>
    public static string? Of(Element column, string? schema)
    {
        if (column["value"] is { } text)
        {
            return Written(text);
        }

        if (column["valueSequenceCurrent"] is { } sequence)
        {
            return $"currval({Quote(column.Names.Qualify(schema, sequence))})";
        }

        return Typed(column, "value", schema);
    }

    /// <summary>A column's default. Null when the element has none.</summary>
    /// <param name="sequenceSchema">The schema of the sequence that <c>defaultValueSequenceNext</c> names.</param>
    public static string? DefaultOf(Element column, TypeFamily family, string? sequenceSchema = null)
    {
        if (column["defaultValue"] is { } text)
        {
            return DefaultFromText(text, family);
        }

        var typed = Typed(column, "defaultValue", sequenceSchema);
        var isLiteral = column["defaultValueNumeric"] is not null || column["defaultValueBoolean"] is not null;
        if (typed is null || !isLiteral)
        {
            return typed;
        }

        return family == TypeFamily.Boolean ? Boolean(typed) : QuotedLiteralIfText(typed, family);
    }

    /// <summary>Text is a string, except for the few things that Liquibase takes for SQL.</summary>
    public static string Written(string text)
    {
        var isCall =
            text.Equals(Now, StringComparison.OrdinalIgnoreCase)
            || text.StartsWith("to_date(", StringComparison.Ordinal);
        return IsNull(text) || isCall ? text : Quote(text);
    }

    public static string Boolean(string text) =>
        text.Trim().Trim('\'').ToLowerInvariant() switch
        {
            "true" or "t" or "1" => "TRUE",
            "false" or "f" or "0" => "FALSE",
            _ => text,
        };

    public static string Date(string text)
    {
        if (text.Length > 0 && char.IsAsciiDigit(text[0]))
        {
            return Quote(text.Replace('T', ' '));
        }

        // For now+2days, Liquibase sends a time that it works out itself. Which one it is makes no difference here.
        var isRelative = text.ToLowerInvariant().Split('+', '-')[0].Trim() is "now" or "today";
        return isRelative ? Now : Computed(text);
    }

    public static string Computed(string expression)
    {
        var isPresentTime =
            expression.StartsWith("current_timestamp", StringComparison.OrdinalIgnoreCase)
            || expression.StartsWith("current_datetime", StringComparison.OrdinalIgnoreCase);
        return isPresentTime ? Now : expression;
    }

    public static string NextValue(Names names, string? schema, string sequence) =>
        $"nextval({Quote(names.Qualify(schema, sequence))})";

    private static string? Typed(Element column, string prefix, string? schema)
    {
        if (Given("Boolean") is { } flag)
        {
            return Boolean(flag);
        }

        if (Given("Numeric") is { } number)
        {
            return number;
        }

        if (Given("Date") is { } date)
        {
            return Date(date);
        }

        if (column[prefix + "Computed"] is { } expression)
        {
            return Computed(expression);
        }

        return Given("SequenceNext") is { } sequence ? NextValue(column.Names, schema, sequence) : null;

        string? Given(string kind) => column[prefix + kind] is { Length: > 0 } text && !IsNull(text) ? text : null;
    }

    private static string QuotedLiteralIfText(string sql, TypeFamily family)
    {
        var isLiteral =
            sql is "TRUE" or "FALSE" || sql.All(symbol => char.IsAsciiDigit(symbol) || symbol is '.' or '-');
        return isLiteral && family != TypeFamily.Unquoted ? Quote(sql.ToLowerInvariant()) : sql;
    }

    private static string DefaultFromText(string text, TypeFamily family) =>
        family switch
        {
            _ when IsNull(text) => Null,
            TypeFamily.Unquoted => text,
            TypeFamily.Boolean => Boolean(text),
            TypeFamily.LongText when text.StartsWith('\'') => text,
            TypeFamily.Timestamp when text.EndsWith("()", StringComparison.Ordinal) => text,
            TypeFamily.Foreign => $"'{text}'",
            _ => Quote(text),
        };
}
