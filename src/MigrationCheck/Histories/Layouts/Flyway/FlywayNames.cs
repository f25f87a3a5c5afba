namespace MigrationCheck.Histories.Layouts.Flyway;

/// <summary>What the name of a file means to Flyway.</summary>
internal static class FlywayNames
{
    public const char VersionedPrefix = 'V';
    public const char BaselinePrefix = 'B';
    public const char RepeatablePrefix = 'R';
    private const string RepeatableStart = "R__";

    public static bool IsMigration(string file) =>
        VersionOf(file) is not null && (FileNames.IsSql(file) || FileNames.IsCode(file));

    public static bool IsSqlMigration(string file) => VersionOf(file) is not null && FileNames.IsSql(file);

    public static bool IsVersionedSql(string file) => file[0] == VersionedPrefix && IsSqlMigration(file);

    public static bool IsBaseline(string file) => FileNames.StartsWithLetterAndDigit(file, BaselinePrefix);

    public static bool IsCallback(string file) =>
        file == "createSchema.sql"
        || file.StartsWith("before", StringComparison.Ordinal)
        || file.StartsWith("after", StringComparison.Ordinal);

    /// <summary>When a deploy runs a file such as <c>afterMigrate__views.sql</c>; null for any other file.</summary>
    public static Callback? CallbackOf(string file)
    {
        if (!IsCallback(file) || !FileNames.IsSql(file))
        {
            return null;
        }

        return Path.GetFileNameWithoutExtension(file).Split("__", 2)[0] switch
        {
            "beforeMigrate" => Callback.BeforeMigrate,
            "beforeEachMigrate" => Callback.BeforeEachMigrate,
            "afterVersioned" => Callback.AfterVersioned,
            "beforeRepeatables" => Callback.BeforeRepeatables,
            "afterEachMigrate" => Callback.AfterEachMigrate,
            "afterMigrateApplied" => Callback.AfterMigrateApplied,
            "afterMigrate" => Callback.AfterMigrate,
            _ => null,
        };
    }

    /// <summary>
    /// Gives <c>1.2</c> for <c>V01_2__users.sql</c>, <c>R all views</c> for <c>R__all_views.sql</c>, and null for a
    /// name that is not a migration's.
    /// </summary>
    public static string? VersionOf(string file)
    {
        if (file.StartsWith(RepeatableStart, StringComparison.Ordinal))
        {
            var description = Path.GetFileNameWithoutExtension(file)[RepeatableStart.Length..];
            return "R " + description.Replace('_', ' ');
        }

        if (!FileNames.StartsWithLetterAndDigit(file, VersionedPrefix) && !IsBaseline(file))
        {
            return null;
        }

        var prefixAndVersion = Path.GetFileNameWithoutExtension(file).Split("__", 2)[0];
        var parts = prefixAndVersion[1..].Split('.', '_');
        return parts.All(IsNumber) ? string.Join('.', parts.Select(Versions.Number)) : null;
    }

    private static bool IsNumber(string part) => part.Length > 0 && part.All(char.IsAsciiDigit);
}
