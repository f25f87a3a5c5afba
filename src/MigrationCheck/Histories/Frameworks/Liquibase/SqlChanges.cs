using MigrationCheck.Histories.Layouts.Liquibase;

namespace MigrationCheck.Histories.Frameworks.Liquibase;

/// <summary>The changes whose SQL is written out: <c>sql</c>, <c>createView</c> and <c>createProcedure</c>.</summary>
internal static class SqlChanges
{
    private const string Create = "CREATE";

    public static bool Includes(Element change) => change.Name is "sql" or "createView" or "createProcedure";

    public static WrittenText? TextOf(ChangelogNode change) =>
        change.TextOf("sql")
        ?? change.TextOf("selectQuery")
        ?? change.TextOf("procedureText")
        ?? change.TextOf("procedureBody")
        ?? change.TextOf(ChangelogNode.TextAttribute);

    /// <summary>What Liquibase puts before the written text, and how much of the text's start that replaces.</summary>
    public static (string Opening, int ReplacedLength) OpeningOf(Element change, string text)
    {
        var replaces = change.IsTrue("replaceIfExists");
        if (change.Name == "createProcedure" && replaces)
        {
            return ($"DROP PROCEDURE IF EXISTS {change.Quoted("procedureName")};\n", 0);
        }

        if (change.Name != "createView")
        {
            return ("", 0);
        }

        if (!change.IsTrue("fullDefinition"))
        {
            return ($"{Create}{change.If("replaceIfExists", "OR REPLACE")} VIEW {Changes.View(change)} AS ", 0);
        }

        var create = text.IndexOf(Create, StringComparison.OrdinalIgnoreCase);
        var lacksReplace = replaces && create >= 0 && !text.Contains("OR REPLACE", StringComparison.OrdinalIgnoreCase);
        return lacksReplace ? ($"{Create} OR REPLACE", create + Create.Length) : ("", 0);
    }
}
