using MigrationCheck.Diagnostics;
using MigrationCheck.Histories.Scripts;

namespace MigrationCheck.Histories.Layouts.Liquibase;

/// <summary>The attributes of a changeset, which are the same in formatted SQL, XML, YAML and JSON.</summary>
internal sealed class ChangeSetOptions(Func<string, string?> attribute)
{
    public bool RunsAgain => Is("runOnChange", "true") || Is("runAlways", "true");

    public bool RunsOnPostgres
    {
        get
        {
            var engines = attribute("dbms")
                ?.ToLowerInvariant()
                .Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
                ?? [];
            return !Is("ignore", "true")
                && !engines.Contains("!postgresql")
                && (engines.Any(engine => engine is "postgresql" or "all") || engines.All(engine => engine[0] == '!'));
        }
    }

    /// <summary>It may be left out, or fail without stopping the deploy.</summary>
    public bool IsConditional =>
        Is("failOnError", "false")
        || Is("onFail", "MARK_RAN")
        || Is("onFail", "CONTINUE")
        || (attribute("context") ?? attribute("contexts") ?? attribute("contextFilter")) is not null;

    public void AddSection(ScriptBuilder script, TextSpan span)
    {
        if (attribute("endDelimiter") is { } delimiter)
        {
            Delimiters.Apply(script, span, delimiter);
        }

        var transaction =
            !Is("runInTransaction", "false") ? TransactionMode.Wrapped
            : Is("splitStatements", "false") ? TransactionMode.Implicit
            : TransactionMode.None;
        script.Sections.Add(new ScriptSection(span, transaction) { IsConditional = IsConditional });
    }

    private bool Is(string name, string value) => value.Equals(attribute(name), StringComparison.OrdinalIgnoreCase);
}
