using MigrationCheck.Files;

namespace MigrationCheck.Histories.Layouts;

/// <summary>What the name of a file says about it.</summary>
internal static class FileNames
{
    private static readonly string[] DownWords = ["down", "undo", "rollback", "revert", "verify"];

    public static bool IsSql(string name) =>
        EndsWith(name, ".sql") || EndsWith(name, ".pgsql") || EndsWith(name, ".psql");

    /// <summary>
    /// Whether the file is source code that could be a migration. Tests and type declarations are not.
    /// </summary>
    public static bool IsCode(string name) => HasCodeExtension(name) && !IsTestOrDeclaration(name);

    public static bool IsHidden(string name) => name.StartsWith('.');

    /// <summary>Whether the file is SQL, or a numbered file in another language.</summary>
    public static bool IsStep(string name) => !IsHidden(name) && (IsSql(name) || IsNumberedCode(name));

    public static bool StartsWithDigit(string name) => name.Length > 0 && char.IsAsciiDigit(name[0]);

    /// <summary>Whether the name begins like <c>V1</c>, for the letter V.</summary>
    public static bool StartsWithLetterAndDigit(string name, char letter) =>
        name.Length > 1 && name[0] == letter && char.IsAsciiDigit(name[1]);

    public static bool IsNumbered(string name) =>
        StartsWithDigit(name) || StartsWithLetterAndDigit(name, 'v') || StartsWithLetterAndDigit(name, 'V');

    public static bool IsNumberedSql(string name) => IsNumbered(name) && IsSql(name);

    public static bool IsNumberedCode(string name) => IsNumbered(name) && IsCode(name);

    public static bool IsNumberedForwardSql(Folder folder, string name) => IsNumberedSql(name) && !IsDown(folder, name);

    public static bool HasNumberedSql(Folder folder) => folder.Files.Exists(IsNumberedSql);

    /// <summary>Whether the name is digits, an underscore and more, as most tools require.</summary>
    public static bool HasVersionPrefix(string name)
    {
        var digitsEnd = name.AsSpan().IndexOfAnyExceptInRange('0', '9');
        return digitsEnd > 0 && name[digitsEnd] == '_';
    }

    /// <summary>To git, a link to a migration's folder is a file with that folder's name.</summary>
    public static bool MayBeLinkedFolder(string path)
    {
        var name = TreePath.NameOf(path);
        var isNamedLikeFolder = StartsWithDigit(name) && !name.Contains('.');
        return isNamedLikeFolder && MentionsMigrations(TreePath.NameOf(TreePath.FolderOf(path)));
    }

    /// <summary>Matches <c>migrate</c>, <c>Migrations</c>, <c>db-migration</c> and the like.</summary>
    public static bool MentionsMigrations(string name) => Contains(name, "migrat");

    public static bool IsHomeOfMigrations(string folder) =>
        MentionsMigrations(folder) || folder.ToLowerInvariant() is "drizzle" or "flyway" or "liquibase" or "changelog";

    /// <summary>
    /// Whether a SQL file's path alone says that it is a migration. A number does not: seeds and tests have them too.
    /// </summary>
    public static bool LooksLikeMigration(string path)
    {
        var name = TreePath.NameOf(path);
        return IsUp(name) || name == "up.sql" || IsFlywayName(name, 'V') || path.Split('/').Any(IsHomeOfMigrations);
    }

    public static bool IsUp(string name) => EndsWith(name, ".up.sql");

    /// <summary>Whether the file undoes or verifies a migration.</summary>
    public static bool IsDown(Folder folder, string name)
    {
        if (Contains(name, ".undo.") || IsFlywayName(name, 'U') || HasDownInMiddle(folder, name))
        {
            return true;
        }

        var stem = Path.GetFileNameWithoutExtension(name);
        foreach (var word in DownWords)
        {
            if (BeginsWithWord(stem, word))
            {
                return true;
            }

            if (EndsWith(stem, word))
            {
                return LastWordMeansDown(folder, beforeWord: stem[..^word.Length], extension: name[stem.Length..]);
            }
        }

        return false;
    }

    public static bool IsSeed(string name)
    {
        var stem = Path.GetFileNameWithoutExtension(name).ToLowerInvariant();

        // 007_seed.sql is a migration like any other, but 007_users.seed.sql is not.
        if (IsNumbered(stem))
        {
            return stem.EndsWith(".seed", StringComparison.Ordinal) || stem.EndsWith(".test", StringComparison.Ordinal);
        }

        var words = stem.Split('_', '-', '.');
        return words[0] is "seed" or "seeds" or "fixture" or "fixtures" || words[^1] is "seed" or "seeds" or "fixtures";
    }

    /// <summary>Whether the file is hidden, a down script, a seed or a schema dump.</summary>
    public static bool IsAuxiliary(Folder folder, string name) =>
        IsHidden(name) || IsDown(folder, name) || IsSeed(name) || IsSchemaDump(name);

    /// <summary>Ignores letter case.</summary>
    public static bool EndsWith(string name, string ending) =>
        name.EndsWith(ending, StringComparison.OrdinalIgnoreCase);

    /// <summary>Ignores letter case.</summary>
    public static bool Contains(string name, string part) => name.Contains(part, StringComparison.OrdinalIgnoreCase);

    private static bool HasCodeExtension(string name)
    {
        var extension = Path.GetExtension(name.AsSpan());
        return extension is ".ts" or ".js" or ".mjs" or ".cjs" or ".mts"
            || extension is ".java" or ".kt" or ".scala" or ".groovy"
            || extension is ".go" or ".py" or ".rb" or ".cs" or ".rs" or ".php" or ".sh" or ".exs" or ".edn" or ".fizz";
    }

    private static bool IsTestOrDeclaration(string name) =>
        EndsWith(name, "_test.go") || EndsWith(name, ".d.ts") || Contains(name, ".test.") || Contains(name, ".spec.");

    private static bool IsSchemaDump(string name) =>
        name.ToLowerInvariant() is "schema.sql" or "structure.sql" or "dump.sql";

    private static bool IsFlywayName(string name, char prefix) =>
        StartsWithLetterAndDigit(name, prefix) && Contains(name, "__");

    // For example, 7_down_users.sql beside 7_up_users.sql.
    private static bool HasDownInMiddle(Folder folder, string name) =>
        name.Contains("_down_", StringComparison.Ordinal)
        && folder.Has(name.Replace("_down_", "_up_", StringComparison.Ordinal));

    private static bool BeginsWithWord(string stem, string word) =>
        stem.StartsWith(word, StringComparison.OrdinalIgnoreCase) && stem.AsSpan(word.Length) is ['_' or '-', ..];

    // down.sql and 7_users.down.sql always undo a migration. 7_scale_down.sql does so only beside 7_scale_up.sql or
    // 7_scale.sql.
    private static bool LastWordMeansDown(Folder folder, string beforeWord, string extension)
    {
        if (beforeWord.Length == 0 || beforeWord.EndsWith('.'))
        {
            return true;
        }

        if (beforeWord[^1] is not ('_' or '-'))
        {
            return false;
        }

        return folder.Has($"{beforeWord}up{extension}")
            || folder.Has($"{beforeWord}UP{extension}")
            || folder.Has(beforeWord[..^1] + extension);
    }
}
