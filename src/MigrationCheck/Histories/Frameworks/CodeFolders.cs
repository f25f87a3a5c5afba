using MigrationCheck.Files;
using MigrationCheck.Histories.Layouts;
using MigrationCheck.Histories.Scripts;
using MigrationCheck.Languages;

namespace MigrationCheck.Histories.Frameworks;

/// <summary>
/// Tells from paths alone which code is worth a look, so that the rest of an application is never read.
/// </summary>
internal static class CodeFolders
{
    private const int LevelsToMigrationsFolder = 3;
    private const int SampleCount = 7;

    /// <summary>
    /// Whether the file is in a language that is read, and its name or its folders suggest a migration.
    /// </summary>
    public static bool MayBeMigration(string path)
    {
        var name = TreePath.NameOf(path);
        return IsReadableCode(name) && (FileNames.StartsWithDigit(name) || SuggestsMigrations(TreePath.FolderOf(path)));
    }

    /// <summary>The paths of the folder's files that may be migrations, in ordinal order.</summary>
    public static List<string> Candidates(Folder folder) =>
        [.. folder.Files.Where(IsReadableCode).Select(folder.PathOf).Where(MayBeMigration)];

    /// <summary>The paths of a few candidates, spread over the folder, beginning with the last.</summary>
    public static IEnumerable<string> Samples(Folder folder, Language language)
    {
        var candidates = Candidates(folder).FindAll(path => SourceFile.LanguageOf(path) == language);
        var stride = (candidates.Count / SampleCount) + 1;
        return Enumerable.Reverse(candidates).Where((_, position) => position % stride == 0);
    }

    /// <summary>How many of the samples hold this text in their first part.</summary>
    public static int CountSamplesWith(Folder folder, Language language, ReadOnlySpan<byte> text)
    {
        var count = 0;
        foreach (var path in Samples(folder, language))
        {
            count += Utf8Text.Contains(folder.Index.Peek(path), text) ? 1 : 0;
        }

        return count;
    }

    // EF Core writes a copy of the whole model beside each migration, and these files are huge.
    private static bool IsReadableCode(string name) =>
        SourceFile.LanguageOf(name) is not null
        && FileNames.IsCode(name)
        && !FileNames.IsHidden(name)
        && !FileNames.EndsWith(name, ".Designer.cs");

    private static bool SuggestsMigrations(string folder) =>
        folder
            .Split('/')
            .TakeLast(LevelsToMigrationsFolder)
            .Any(name => FileNames.MentionsMigrations(name) || name is "versions" or "revisions" or "alembic");
}
