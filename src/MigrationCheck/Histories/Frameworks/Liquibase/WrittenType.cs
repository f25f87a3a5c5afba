namespace MigrationCheck.Histories.Frameworks.Liquibase;

/// <summary>The parts of a type such as <c>timestamp(3) with time zone</c>.</summary>
/// <param name="Suffix">The words after the name and the parameters; empty when there are none.</param>
internal sealed record WrittenType(string Definition, string Name, string[] Parameters, string Suffix)
{
    private static readonly string[] NamesOfTwoWords =
    [
        "bit varying",
        "character varying",
        "long varchar",
        "long nvarchar",
        "long binary",
        "long varbinary",
    ];

    public static WrittenType Parse(string definition)
    {
        definition = definition.Trim();
        var words = definition;
        string[] parameters = [];
        var open = definition.IndexOf('(', StringComparison.Ordinal);
        var close = definition.LastIndexOf(')');
        if (open > 0 && close > open)
        {
            words = definition[..open].TrimEnd() + definition[(close + 1)..];
            parameters = definition[(open + 1)..close].Split(',', StringSplitOptions.TrimEntries);
        }

        var isOneName = NamesOfTwoWords.Any(name => words.StartsWith(name, StringComparison.OrdinalIgnoreCase));
        string[] parts = isOneName ? [words] : words.Split(' ', 2, StringSplitOptions.TrimEntries);
        return new WrittenType(definition, WithoutQuotes(parts[0]), parameters, parts.Length > 1 ? parts[1] : "");
    }

    public bool Is(string text) => Definition.Equals(text, StringComparison.OrdinalIgnoreCase);

    public bool Mentions(string text) => Definition.Contains(text, StringComparison.OrdinalIgnoreCase);

    public string WithParameters(string sql) =>
        Parameters.Length == 0 ? sql : $"{sql}({string.Join(", ", Parameters)})";

    public string WithSuffix(string sql) => Suffix == "" ? sql : $"{sql} {Suffix}";

    /// <summary>What Liquibase sends for a type that it does not know.</summary>
    public string AsForeign()
    {
        if (Name.StartsWith("interval", StringComparison.OrdinalIgnoreCase))
        {
            return Definition.ToUpperInvariant();
        }

        // The name of varchar(5)[] is varchar[] by now, and the length belongs before the brackets.
        var element = Name.TrimEnd('[', ']');
        var takesParameters = element.ToLowerInvariant() is not ("float4" or "float8" or "bytea" or "oid");
        var sqlName = element.ToUpperInvariant();
        return WithSuffix((takesParameters ? WithParameters(sqlName) : sqlName) + Name[element.Length..]);
    }

    private static string WithoutQuotes(string name) =>
        name is ['"' or '`' or '\'' or '[', .. var inner, '"' or '`' or '\'' or ']'] && !inner.Contains('"')
            ? inner
            : name;
}
