using MigrationCheck.Files;
using MigrationCheck.Languages;

namespace MigrationCheck.Histories.Frameworks.Rails;

/// <summary>Tells which database a Rails application is for.</summary>
internal static class RailsEngines
{
    private const string Postgres = "postgresql";

    public static string Of(RailsProject project)
    {
        List<string> settings = [.. project.LinesOf(project.Top.PathOf("config/database.yml"))];
        if (EngineNamedIn(OwnAdapter(settings, project.Root)) is { } own)
        {
            return own;
        }

        // The database in production may come from DATABASE_URL, so PostgreSQL's gem counts as much as its adapter.
        var adapters = settings.Where(line => IsSetting(line, "adapter") || IsSetting(line, "url"));
        var gems = project
            .LinesOf(project.Top.PathOf("Gemfile"))
            .Where(line => line.TrimStart().StartsWith("gem ", StringComparison.Ordinal));
        var engines = adapters.Concat(gems).Select(EngineNamedIn).OfType<string>().ToList();
        if (engines.Count > 0)
        {
            return engines.Contains(Postgres) ? Postgres : engines[0];
        }

        var hasMySqlDump = project
            .LinesOf(project.DumpPath)
            .Any(line =>
                line.Contains("ENGINE=InnoDB", StringComparison.Ordinal)
                || line.Contains("charset: \"utf8", StringComparison.Ordinal)
            );
        return hasMySqlDump || HasMySqlTables(project.Root) ? "mysql" : Postgres;
    }

    /// <summary>Whether some environment, such as that for development, has a database other than PostgreSQL.</summary>
    public static bool NamesOther(RailsProject project)
    {
        List<string> settings = [.. project.LinesOf(project.Top.PathOf("config/database.yml"))];
        var adapters = settings.Where(line => IsSetting(line, "adapter") || IsSetting(line, "url"));
        return adapters.Any(line => EngineNamedIn(line) is not (null or Postgres));
    }

    /// <summary>Whether a migration gives a table MySQL's options, and does not look at the adapter first.</summary>
    private static bool HasMySqlTables(Folder root)
    {
        var withOptions = CodeFolders.CountSamplesWith(root, Language.Ruby, "ENGINE=InnoDB"u8);
        return withOptions > 0 && CodeFolders.CountSamplesWith(root, Language.Ruby, "adapter"u8) == 0;
    }

    private static bool IsSetting(string line, string name) =>
        line.TrimStart().StartsWith($"{name}:", StringComparison.Ordinal);

    private static string? EngineNamedIn(string? line)
    {
        var words = (line ?? "").Split(' ', '"', '\'', ':', ',', '(', ')');
        if (words.Any(word => word is "postgresql" or "postgres" or "postgis" or "pg"))
        {
            return Postgres;
        }

        if (words.Any(word => word is "mysql" or "mysql2" or "trilogy"))
        {
            return "mysql";
        }

        return words.FirstOrDefault(word => word is "sqlite3" or "sqlserver" or "clickhouse");
    }

    /// <summary>Of several databases, the adapter beside this folder's <c>migrations_paths</c>.</summary>
    private static string? OwnAdapter(List<string> lines, Folder root)
    {
        var position = lines.FindLastIndex(line =>
            IsSetting(line, "migrations_paths")
            && line.TrimEnd(' ', '"', '\'').EndsWith($"/{root.Name}", StringComparison.Ordinal)
        );
        if (position < 0)
        {
            return null;
        }

        var indent = IndentOf(lines[position]);
        var above = lines.Take(position).Reverse().TakeWhile(line => IndentOf(line) >= indent);
        var below = lines.Skip(position).TakeWhile(line => IndentOf(line) >= indent);
        return above.Concat(below).FirstOrDefault(line => IsSetting(line, "adapter"));

        static int IndentOf(string line) => line.Length - line.TrimStart().Length;
    }
}
