using MigrationCheck.Files;
using MigrationCheck.Files.Editing;
using MigrationCheck.Histories;

namespace MigrationCheck.Analysis.Fixing;

/// <summary>Tells which files a fix may touch: those that the change adds, and no others.</summary>
internal sealed class OwnFiles(IReadOnlyList<History> histories, MergedFiles merged, string workingDirectory)
{
    private const string IsMerged = "its migration is already merged";

    private readonly Dictionary<string, string?> _reasons = [];
    private readonly Dictionary<string, EditedFile> _files = [];

    /// <summary>Completes "not fixed: ...". Null for a file that may be fixed.</summary>
    public string? WhyNotOwn(string path)
    {
        if (!_reasons.TryGetValue(path, out var reason))
        {
            reason = WhyNotAdded(path) ?? WhyNotWritable(path);
            _reasons[path] = reason;
        }

        return reason;
    }

    /// <summary>The file as it was saved when it was first asked for.</summary>
    public EditedFile Read(string path)
    {
        if (!_files.TryGetValue(path, out var file))
        {
            file = EditedFile.Of(path, WorkingTree.ReadFile(FullPath(path), path));
            _files[path] = file;
        }

        return file;
    }

    public string FullPath(string path) => Path.GetFullPath(path, workingDirectory);

    private List<Migration> MigrationsIn(string path) =>
        [.. histories.SelectMany(history => history.Migrations).Where(migration => migration.Path == path)];

    private string? WhyNotAdded(string path)
    {
        // A changelog may hold merged changesets beside the new ones.
        var migrations = MigrationsIn(path);
        if (migrations.Count == 0 || migrations.Exists(migration => migration.State != ChangeState.Added))
        {
            return IsMerged;
        }

        var mayBeRenamed = histories.Any(history =>
            history.Removed.Count > 0 && history.Migrations.Any(migration => migration.Path == path)
        );
        return mayBeRenamed ? "the change removes merged migrations, and this may be one under a new name" : null;
    }

    private string? WhyNotWritable(string path)
    {
        // A link may lead to a merged migration, and to replace it would cut it.
        var fullPath = FullPath(path);
        if (RealPaths.LinkTarget(fullPath) is not null)
        {
            return "the file is a link";
        }

        if (merged.MayInclude(fullPath))
        {
            return IsMerged;
        }

        var checkedText = MigrationsIn(path)[0].Load().Source.Bytes;
        var isAsChecked = checkedText.SequenceEqual(TextDecoder.ToUtf8(Read(path).Saved.Bytes, path));
        return isAsChecked ? null : "the file does not hold the text that was checked";
    }
}
