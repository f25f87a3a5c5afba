using MigrationCheck.Diagnostics;
using MigrationCheck.Histories.Scripts;

namespace MigrationCheck.Histories.Layouts.Liquibase;

/// <summary>The attributes of a changeset, which are the same in formatted SQL, XML, YAML and JSON.</summary>
/// <param name="attribute">Gives the value of an attribute, or null when it is not set.</param>
internal sealed class ChangeSetOptions(Func<string, string?> attribute)
{
    public bool RunsAgain => Is("runOnChange", "true") || RunsAlways;

    public bool RunsAlways => Is("runAlways", "true");

    public bool RunsOnPostgres => !Is("ignore", "true") && AllowsPostgres(attribute("dbms"));

    /// <summary>The changeset may be left out, or fail without stopping the deploy.</summary>
    public bool IsConditional =>
        Is("failOnError", "false") || Is("onFail", "MARK_RAN") || Is("onFail", "CONTINUE") || HasContext;

    public bool HasContext => Has("context") || Has("contexts") || Has("contextFilter");

    public void AddSection(ScriptBuilder script, TextSpan span)
    {
        if (attribute("endDelimiter") is { } delimiter)
        {
            Delimiters.Apply(script, span, delimiter);
        }

        script.Sections.Add(
            new ScriptSection(span, Transaction()) { IsConditional = IsConditional, IsRepeatable = RunsAgain }
        );
    }

    /// <param name="dbms">A list such as <c>postgresql, h2</c> or <c>!mysql</c>.</param>
    public static bool AllowsPostgres(string? dbms)
    {
        if (dbms is null)
        {
            return true;
        }

        const StringSplitOptions Tidy = StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries;
        var engines = dbms.ToLowerInvariant().Split(',', Tidy);
        if (engines.Contains("!postgresql"))
        {
            return false;
        }

        var onlyExcludesOthers = engines.All(engine => engine.StartsWith('!'));
        return onlyExcludesOthers || engines.Any(engine => engine is "postgresql" or "all");
    }

    private TransactionMode Transaction()
    {
        if (!Is("runInTransaction", "false"))
        {
            return TransactionMode.Wrapped;
        }

        return Is("splitStatements", "false") ? TransactionMode.Implicit : TransactionMode.None;
    }

    private bool Has(string name) => attribute(name) is not null;

    private bool Is(string name, string value) => value.Equals(attribute(name), StringComparison.OrdinalIgnoreCase);
}
