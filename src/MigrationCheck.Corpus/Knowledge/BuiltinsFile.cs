using MigrationCheck.Corpus.Postgres;

namespace MigrationCheck.Corpus.Knowledge;

/// <summary>
/// Makes the text of the file that tells the analyzer what PostgreSQL and its contrib extensions bring.
/// </summary>
internal static class BuiltinsFile
{
    /// <summary>Where the file lies, from the top of the repository.</summary>
    public const string Path = "src/MigrationCheck/Replay/Postgres/builtins.tsv";

    // These sort before every other line, so a binary search never lands on them.
    private const string Header = """
        # Written by scripts/generate-builtins from the catalogs of PostgreSQL 18. Do not edit it.
        # The lines are sorted by their bytes. Lists are separated by spaces, and "-" stands for nothing.
        # cast       source target context method volatility extension
        # extension  name requires types relations
        # function   name arguments result kind volatility traits defaults names outputs extension
        # method     name kind abilities extension
        # opclass    method name type traits extension
        # operator   symbol left right result volatility traits extension
        # option     owner name kind values
        # relation   name schema kind extension
        # type       name kind category traits inner input-volatility output-volatility extension

        """;

    // Procedural languages load only where their interpreter is installed, which would make the file differ by machine.
    private const string PortableExtensions =
        "SELECT name FROM pg_available_extensions WHERE name !~ 'pl(perl|python|tcl)' ORDER BY name";

    public static string From(Server server)
    {
        using var database = server.CreateDatabase(Database.DefaultSearchPath);
        var session = database.Session;
        foreach (var extension in session.Query(PortableExtensions))
        {
            session.Run($"CREATE EXTENSION IF NOT EXISTS {Sql.Name(extension[0])} CASCADE");
        }

        var rows = CatalogQueries.All.SelectMany(session.Query).Select(row => row.Values).ToList();
        rows.AddRange(OptionProbe.Rows(session));

        var lines = rows.Select(Line).Order(StringComparer.Ordinal);
        return Header + string.Concat(lines);
    }

    private static string Line(string?[] fields) =>
        string.Join('\t', fields.Select(field => string.IsNullOrEmpty(field) ? "-" : field)) + "\n";
}
