using MigrationCheck.Diagnostics;
using MigrationCheck.Files;
using MigrationCheck.GitHub.Trees;

namespace MigrationCheck.GitHub.Merging;

/// <summary>Lays a change over its base as a merge would, and tells the report what that involved.</summary>
/// <param name="matters">Whether a file can affect the result, as far as its path tells.</param>
internal sealed class Merger(TreeLister trees, BlobStore store, CommitRange range, Func<string, bool> matters)
{
    private readonly SortedDictionary<string, MergedFile> _mergedFiles = new(StringComparer.Ordinal);

    /// <summary>The files that the head lacks, when it is not known whether it ever had them.</summary>
    public List<string> PossiblyRemoved { get; } = [];

    /// <returns>Null when no changed path matters. The base is then never listed.</returns>
    public async Task<ProposedChange?> MergeAsync()
    {
        var edits = await new ChangeLister(trees, range).ListAsync();
        if (!edits.Exists(Matters))
        {
            return null;
        }

        var baseFiles = range.Base is null ? [] : await trees.ListAsync(range.Base);
        if (range is { IsBranchPointGuessed: true, Files: null })
        {
            // The base may have gained these files after the real branch point.
            var removedPaths = edits.Where(edit => edit.Blob is null).Select(edit => edit.Path);
            PossiblyRemoved.AddRange(removedPaths.Where(baseFiles.ContainsKey).Order(StringComparer.Ordinal));
            edits.RemoveAll(edit => edit.Blob is null);
        }

        var mergedBlobs = await MergeSharedFilesAsync(baseFiles, edits);
        var mergedEdits = edits.ConvertAll(edit =>
            edit with
            {
                Blob = mergedBlobs.GetValueOrDefault(edit.Path) ?? edit.Blob,
            }
        );
        return ProposedChange.Of(baseFiles, mergedEdits, store);
    }

    /// <summary>
    /// Moves lines to where they are in the head, and names the conflicts in the files that were read.
    /// </summary>
    public Report Complete(Report report, ProposedChange change)
    {
        var gaps = report.NotAnalyzed.Select(gap => gap with { Line = LineInHead(gap.File, gap.Line) }).ToList();
        var notices = report.Notices.Select(note => note with { Line = LineInHead(note.File, note.Line) }).ToList();
        foreach (var (path, file) in _mergedFiles.Where(file => change.Merged.WasRead(file.Key)))
        {
            if (file.Outcome == MergeOutcome.BothInserted)
            {
                const string Message =
                    "The base branch adds to this file at the same place, which git reports as a conflict. "
                    + "The file was read with the base branch's addition first.";
                notices.Add(new Notice(path, Line: 0, Message));
            }
            else if (file.Outcome == MergeOutcome.Conflict)
            {
                const string Reason = "it conflicts with the base branch, whose side of the conflict was not read";
                gaps.Add(new Gap(path, Line: 1, Reason, IsChecked: true));
            }
        }

        return report with
        {
            Findings = [.. report.Findings.Select(InHead)],
            NotAnalyzed = gaps,
            Notices = notices,
        };
    }

    private static bool IsPlainFile(Blob? blob) => blob is { IsLink: false, Size: null or <= FileLimits.MaxBytes };

    private static bool DiffersFromBase(FileEdit edit, Dictionary<string, Blob> baseFiles)
    {
        var baseBlob = baseFiles.GetValueOrDefault(edit.OriginalPath);
        return IsPlainFile(baseBlob) && IsPlainFile(edit.Blob) && baseBlob?.Sha != edit.Blob?.Sha;
    }

    private bool Matters(FileEdit edit) => matters(edit.Path) || matters(edit.OriginalPath);

    private Finding InHead(Finding finding)
    {
        var location = finding.Location;
        return finding with
        {
            Location = location with { Line = LineInHead(location.File, location.Line) },
            Fix = finding.Fix is { } fix ? InHead(fix) : null,
        };
    }

    /// <summary>A part of a fix is worse than none, so it loses all its edits if one has no place.</summary>
    private Fix InHead(Fix fix)
    {
        var edits = fix.Edits.Select(InHead).OfType<Edit>().ToList();
        return fix with { Edits = edits.Count == fix.Edits.Count ? edits : [] };
    }

    private Edit? InHead(Edit edit)
    {
        if (!_mergedFiles.TryGetValue(edit.File, out var file))
        {
            return edit;
        }

        return file.RangeInHead(edit.Range) is { } inHead ? edit with { Range = inHead } : null;
    }

    private int LineInHead(string path, int line) =>
        _mergedFiles.TryGetValue(path, out var file) ? file.LineInHead(line) : line;

    /// <summary>The merged content of each file that both sides changed, by its path.</summary>
    private async Task<Dictionary<string, Blob>> MergeSharedFilesAsync(
        Dictionary<string, Blob> baseFiles,
        List<FileEdit> edits
    )
    {
        var candidates = edits.FindAll(edit => Matters(edit) && DiffersFromBase(edit, baseFiles));
        if (candidates.Count == 0 || range.BranchPoint is null || range.BranchPoint == range.Base)
        {
            return [];
        }

        var ancestorFiles = await trees.ListAsync(range.BranchPoint);
        var sharedFiles = candidates
            .Select(edit => new Versions(
                edit.Path,
                ancestorFiles.GetValueOrDefault(edit.OriginalPath),
                baseFiles[edit.OriginalPath],
                edit.Blob!
            ))
            .Where(file => file.Ancestor?.Sha != file.Base.Sha)
            .ToList();
        store.Prefetch(sharedFiles.SelectMany(file => file.Blobs.Select(blob => (file.Path, blob))));
        return sharedFiles.ToDictionary(file => file.Path, Merge);
    }

    private Blob Merge(Versions file)
    {
        var ancestor = file.Ancestor is null ? [] : store.Read(file.Path, file.Ancestor);
        var merged = MergedFile.Of(
            file.Path,
            ancestor,
            store.Read(file.Path, file.Base),
            store.Read(file.Path, file.Head)
        );
        _mergedFiles[file.Path] = merged;
        return file.Base.Matches(merged.Content) ? file.Base : store.Add(merged.Content);
    }

    /// <summary>One file at the branch point, in the base and in the head.</summary>
    private sealed record Versions(string Path, Blob? Ancestor, Blob Base, Blob Head)
    {
        public Blob[] Blobs => Ancestor is null ? [Base, Head] : [Ancestor, Base, Head];
    }
}
