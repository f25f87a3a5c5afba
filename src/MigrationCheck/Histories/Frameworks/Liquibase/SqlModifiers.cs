using System.Text.RegularExpressions;
using MigrationCheck.Histories.Layouts.Liquibase;

namespace MigrationCheck.Histories.Frameworks.Liquibase;

/// <summary>The <c>modifySql</c> elements of a changeset, which edit each statement that it sends.</summary>
internal sealed class SqlModifiers(Element changeSet)
{
    private static readonly TimeSpan PatternTimeLimit = TimeSpan.FromSeconds(2);

    private readonly List<Element> _blocks =
    [
        .. changeSet.Children.Where(child =>
            child.Name == "modifySql" && ChangeSetOptions.AllowsPostgres(child["dbms"])
        ),
    ];

    public bool AreAny => _blocks.Count > 0;

    /// <exception cref="UnreadableChangeException">It is not sure what the statement becomes.</exception>
    public string Apply(string statement)
    {
        foreach (var block in _blocks)
        {
            if ((block["context"] ?? block["contextFilter"] ?? block["labels"]) is not null)
            {
                throw new UnreadableChangeException("modifySql depends on the contexts or labels of the deploy");
            }

            statement = block.Children.Aggregate(statement, Edit);
        }

        return statement;
    }

    private static string Edit(string statement, Element edit) =>
        edit.Name switch
        {
            "prepend" => edit["value"] + statement,
            "append" => statement + edit["value"],
            "replace" => statement.Replace(Sought(edit), edit["with"], StringComparison.Ordinal),
            "regExpReplace" => ReplacePattern(statement, Sought(edit), edit["with"] ?? ""),
            _ => throw new UnreadableChangeException($"{edit.Name} is not a part of modifySql that we know"),
        };

    // Liquibase puts the default schema before each table. We leave it out, as only its configuration names it.
    private static string Sought(Element edit)
    {
        var sought = edit["replace"] is { Length: > 0 } text ? text : throw edit.Lacks("text to replace");
        return sought.Contains("public", StringComparison.Ordinal)
            ? throw new UnreadableChangeException("modifySql looks for the name of the default schema")
            : sought;
    }

    private static string ReplacePattern(string statement, string pattern, string replacement)
    {
        try
        {
            return Regex.Replace(statement, pattern, replacement, RegexOptions.CultureInvariant, PatternTimeLimit);
        }
        catch (Exception error) when (error is ArgumentException or RegexMatchTimeoutException)
        {
            throw new UnreadableChangeException("the pattern of regExpReplace cannot be applied");
        }
    }
}
