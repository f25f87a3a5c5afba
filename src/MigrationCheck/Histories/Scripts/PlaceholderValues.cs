namespace MigrationCheck.Histories.Scripts;

/// <summary>The values that psql's <c>\set</c>, the configuration and the tool's files give to placeholders.</summary>
internal sealed class PlaceholderValues(ScriptBuilder script, IReadOnlyDictionary<string, string> configured)
{
    private readonly Dictionary<string, string?> _psqlVariables = new(StringComparer.Ordinal);

    /// <param name="value">Null for a value that only psql could work out.</param>
    public void SetPsqlVariable(string name, string? value) => _psqlVariables[name] = value;

    public bool IsPsqlVariable(string name) => _psqlVariables.ContainsKey(name);

    public bool IsKnown(Placeholder placeholder) => Of(placeholder) is not null;

    /// <param name="useDefault">Whether <c>${name:-default}</c> may fall back on its default.</param>
    public string? Of(Placeholder placeholder, bool useDefault = true) =>
        placeholder.Opener switch
        {
            ':' => OfColonVariable(placeholder.Name),
            '{' => OfTemplateExpression(placeholder.Name),
            _ => OfDollarVariable(placeholder.Name, useDefault),
        };

    private string? OfColonVariable(string name) =>
        _psqlVariables.GetValueOrDefault(name) ?? Lookup(name) ?? Lookup(":" + name);

    // {{ .Schema }} and {{ index .Options "Schema" }} both go by their last word.
    private string? OfTemplateExpression(string expression) => Lookup(expression) ?? Lookup(LastWord(expression));

    private static string LastWord(string expression) => expression.Split(' ', '.')[^1].Trim('"');

    private string? OfDollarVariable(string text, bool useDefault)
    {
        var nameAndDefault = text.Split(":-", 2);
        var fallback = useDefault && nameAndDefault.Length == 2 ? nameAndDefault[1] : null;
        return Lookup(nameAndDefault[0]) ?? fallback;
    }

    private string? Lookup(string name) =>
        configured.GetValueOrDefault(name) ?? script.ToolPlaceholders?.GetValueOrDefault(name);
}
