using System.Text;
using MigrationCheck.GitHub.Api;

namespace MigrationCheck.GitHub.Trees;

/// <summary>What a branch did to one file since it left its base.</summary>
/// <param name="Blob">The new content; null when the file was removed.</param>
/// <param name="RenamedFrom">Null unless the file was moved.</param>
internal sealed record FileEdit(string Path, Blob? Blob, string? RenamedFrom = null)
{
    /// <summary>The file's path before the edit, which differs from <see cref="Path"/> only after a move.</summary>
    public string OriginalPath => RenamedFrom ?? Path;
}

/// <summary>Takes a change from GitHub's list of its files, or else from comparing trees.</summary>
internal sealed class ChangeLister(TreeLister trees, CommitRange range)
{
    /// <summary>A generous length of a line, for a file of which GitHub tells only how many lines it gains.</summary>
    private const int BytesPerLine = 100;

    private Dictionary<string, Blob>? _headFiles;

    public Task<List<FileEdit>> ListAsync() => range.Files is { } files ? ToEditsAsync(files) : CompareTreesAsync();

    /// <summary>How many bytes the change adds to the file; null when GitHub gives no hint.</summary>
    private static long? GuessAddedBytes(ChangedFile file)
    {
        if (file.Patch is not null)
        {
            return Encoding.UTF8.GetByteCount(file.Patch);
        }

        return file.Additions > 0 ? file.Additions * BytesPerLine : null;
    }

    /// <summary>
    /// GitHub's list of files has no modes, so a symbolic link can only be guessed from its patch. The new content is
    /// one line that looks like a path and has no line break:
    /// <code>
    /// @@ -0,0 +1 @@
    /// +../shared/1_users.sql
    /// \ No newline at end of file
    /// </code>
    /// </summary>
    private static bool MayBeLink(ChangedFile file)
    {
        if (file.Patch?.Split('\n') is not [var hunkHeader, .., var lastChange, var trailer])
        {
            return false;
        }

        var hasOneLine = hunkHeader.EndsWith(" +1 @@", StringComparison.Ordinal) && lastChange.StartsWith('+');
        var lacksLineBreak = trailer.StartsWith('\\');
        return hasOneLine && lacksLineBreak && LooksLikePath(lastChange[1..]);
    }

    private static bool LooksLikePath(string line) =>
        !line.Contains(';') && (line.Contains('/') || !line.Contains(' '));

    /// <summary>A submodule's hash names a commit, not a file.</summary>
    private static bool IsSubmodule(ChangedFile file) =>
        file.Patch is not null && file.Patch.EndsWith($"\n+Subproject commit {file.Sha}", StringComparison.Ordinal);

    private async Task<List<FileEdit>> ToEditsAsync(List<ChangedFile> files)
    {
        List<FileEdit> edits = [];
        foreach (var file in files.Where(file => !IsSubmodule(file)))
        {
            if (file.Status == "removed")
            {
                edits.Add(new FileEdit(file.Filename, Blob: null));
            }
            else if (await FindNewBlobAsync(file) is { } blob)
            {
                var renamedFrom = file.Status == "renamed" ? file.PreviousFilename : null;
                edits.Add(new FileEdit(file.Filename, blob, renamedFrom));
            }
        }

        return edits;
    }

    /// <summary>Lists the head's tree only when GitHub's entry has no hash or may be a link.</summary>
    private async Task<Blob?> FindNewBlobAsync(ChangedFile file)
    {
        if (Blob.IsHash(file.Sha) && !MayBeLink(file))
        {
            return new Blob(file.Sha) { GuessedSize = GuessAddedBytes(file) };
        }

        _headFiles ??= await trees.ListAsync(range.Head);
        return _headFiles.GetValueOrDefault(file.Filename);
    }

    /// <summary>A file that disappears in one place and appears unchanged in another counts as renamed.</summary>
    private async Task<List<FileEdit>> CompareTreesAsync()
    {
        var before = range.BranchPoint is null ? [] : await trees.ListAsync(range.BranchPoint);
        var after = await trees.ListAsync(range.Head);
        var vanishedPathsBySha = before
            .Keys.Where(path => !after.ContainsKey(path))
            .GroupBy(path => before[path].Sha)
            .ToDictionary(paths => paths.Key, paths => new Queue<string>(paths));

        List<FileEdit> edits = [];
        foreach (var (path, blob) in after)
        {
            var oldBlob = before.GetValueOrDefault(path);
            if (oldBlob == blob)
            {
                continue;
            }

            string? renamedFrom = null;
            if (oldBlob is null && vanishedPathsBySha.GetValueOrDefault(blob.Sha) is { Count: > 0 } sources)
            {
                renamedFrom = sources.Dequeue();
            }

            edits.Add(new FileEdit(path, blob, renamedFrom));
        }

        // The vanished paths that no rename has claimed were removed.
        var removedPaths = vanishedPathsBySha.Values.SelectMany(paths => paths);
        edits.AddRange(removedPaths.Select(path => new FileEdit(path, Blob: null)));
        return edits;
    }
}
