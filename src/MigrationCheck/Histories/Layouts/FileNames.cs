using MigrationCheck.Files;

namespace MigrationCheck.Histories.Layouts;

/// <summary>What the name of a file says about it.</summary>
internal static class FileNames
{
    public static bool IsSql(string name) => Ends(name, ".sql") || Ends(name, ".pgsql") || Ends(name, ".psql");

    public static bool IsCode(string name) =>
        Path.GetExtension(name.AsSpan())
            is ".go"
                or ".ts"
                or ".js"
                or ".mjs"
                or ".cjs"
                or ".mts"
                or ".java"
                or ".kt"
                or ".scala"
                or ".groovy"
                or ".py"
                or ".rb"
                or ".cs"
                or ".rs"
                or ".php"
                or ".sh"
                or ".exs"
                or ".edn"
                or ".fizz"
        && !Ends(name, "_test.go")
        && !Ends(name, ".d.ts")
        && !Has(name, ".test.")
        && !Has(name, ".spec.");

    /// <summary>SQL, or a numbered file in another language.</summary>
    public static bool IsStep(string name) =>
        !name.StartsWith('.') && (IsSql(name) || (IsNumbered(name) && IsCode(name)));

    public static bool StartsWithDigit(string name) => name is [>= '0' and <= '9', ..];

    public static bool IsNumbered(string name) =>
        name is [>= '0' and <= '9', ..] or ['v' or 'V', >= '0' and <= '9', ..];

    public static bool IsNumberedSql(string name) => IsNumbered(name) && IsSql(name);

    /// <summary>Whether the name is digits, an underscore and more, as most tools require.</summary>
    public static bool HasVersionPrefix(string name) =>
        name.AsSpan().IndexOfAnyExceptInRange('0', '9') is > 0 and var end && name[end] == '_';

    /// <summary>To git, a link to a migration's folder is a file with that folder's name.</summary>
    public static bool MayBeLinkedFolder(string path) =>
        TreePath.NameOf(path) is var name
        && StartsWithDigit(name)
        && !name.Contains('.')
        && Has(TreePath.NameOf(TreePath.FolderOf(path)), "migrat");

    public static bool IsHomeOfMigrations(string folder) =>
        Has(folder, "migrat") || folder.ToLowerInvariant() is "drizzle" or "flyway" or "liquibase" or "changelog";

    /// <summary>Whether a SQL file's path alone says that it is a migration. A number does not: seeds and tests have them too.</summary>
    public static bool LooksLikeMigration(string path) =>
        TreePath.NameOf(path) is var name
        && (
            IsUp(name)
            || name == "up.sql"
            || (name is ['V', >= '0' and <= '9', ..] && Has(name, "__"))
            || path.Split('/').Any(IsHomeOfMigrations)
        );

    public static bool IsUp(string name) => Ends(name, ".up.sql");

    /// <summary>Whether the file undoes a migration. <c>7_scale_down.sql</c> does so only beside its counterpart.</summary>
    public static bool IsDown(Folder folder, string name)
    {
        var stem = Path.GetFileNameWithoutExtension(name);
        if (
            Has(name, ".undo.")
            || (name is ['U', >= '0' and <= '9', ..] && Has(name, "__"))
            || (
                name.Contains("_down_", StringComparison.Ordinal)
                && folder.Has(name.Replace("_down_", "_up_", StringComparison.Ordinal))
            )
        )
        {
            return true;
        }

        foreach (var word in (ReadOnlySpan<string>)["down", "undo", "rollback", "revert", "verify"])
        {
            if (
                stem.StartsWith(word, StringComparison.OrdinalIgnoreCase)
                && stem.AsSpan(word.Length) is ['_' or '-', ..]
            )
            {
                return true;
            }

            if (Ends(stem, word) && stem[..^word.Length] is var rest)
            {
                var extension = name[stem.Length..];
                return rest is "" or [.., '.']
                    || (
                        rest is [.., '_' or '-']
                        && (
                            folder.Has($"{rest}up{extension}")
                            || folder.Has($"{rest}UP{extension}")
                            || folder.Has(rest[..^1] + extension)
                        )
                    );
            }
        }

        return false;
    }

    public static bool IsSeed(string name) =>
        Path.GetFileNameWithoutExtension(name).ToLowerInvariant() is var stem && !IsNumbered(stem)
            ? stem.Split('_', '-', '.')
                is ["seed" or "seeds" or "fixture" or "fixtures", ..]
                    or [.., "seed" or "seeds" or "fixtures"]
            : stem.EndsWith(".seed", StringComparison.Ordinal) || stem.EndsWith(".test", StringComparison.Ordinal);

    /// <summary>Down scripts, seeds, schema dumps and hidden files.</summary>
    public static bool IsAuxiliary(Folder folder, string name) =>
        name.StartsWith('.')
        || IsDown(folder, name)
        || IsSeed(name)
        || name.ToLowerInvariant() is "schema.sql" or "structure.sql" or "dump.sql";

    public static bool Ends(string name, string ending) => name.EndsWith(ending, StringComparison.OrdinalIgnoreCase);

    public static bool Has(string name, string part) => name.Contains(part, StringComparison.OrdinalIgnoreCase);
}
