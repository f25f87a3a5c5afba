using MigrationCheck.Analysis.Fixing;
using MigrationCheck.Diagnostics;
using MigrationCheck.Files.Editing;
using MigrationCheck.Histories;
using MigrationCheck.Reporting;
using MigrationCheck.Reporting.Text;

namespace MigrationCheck.Cli;

/// <summary>
/// Works out the fixes of a change for <c>check --fix</c> and <c>--diff</c>, and saves or shows them.
/// </summary>
/// <param name="findChange">Finds the change anew, through the finder.</param>
internal sealed class FixCommand(LocalHistoryFinder finder, Func<Discovery> findChange, Func<Discovery, Report> check)
{
    /// <param name="files">Those that the command line names, if any.</param>
    public FixedChange Run(FixRequest request, string[] files, string? baseRef)
    {
        if (files.Any(LocalHistoryFinder.IsStream))
        {
            throw new InputException("--fix and --diff work on files, not on standard input or a pipe.");
        }

        var change = findChange();
        var merged = new MergedFiles(areNamed: files.Length > 0, baseRef);
        var ownFiles = new OwnFiles(change.Histories, merged, Environment.CurrentDirectory);
        var report = check(change);
        var result = new Fixer(ownFiles, CheckWith) { AllowsUnsafe = request.AllowsUnsafe }.Run(report);
        finder.Unsaved = null;
        if (request.OnlyShows)
        {
            Show(result.Files);
        }
        else
        {
            foreach (var file in result.Files)
            {
                AtomicWrite.Save(file, ownFiles.FullPath(file.Path));
            }
        }

        StandardStreams.WriteNotes(Summary(report, result, request));
        return result;
    }

    private static void Show(IReadOnlyList<EditedFile> files)
    {
        var diffs = files.Select(file => new UnifiedDiff(file)).ToList();
        StandardStreams.WriteBytes(output => diffs.ForEach(diff => output.Write(diff.ToBytes())));
        StandardStreams.WriteNotes(diffs.Select(diff => diff.Caveat).OfType<string>());
    }

    /// <summary>With <c>--diff</c> no report follows, so a bare "No fix to make" would read as an all-clear.</summary>
    private static string NothingFixed(Report report)
    {
        var remaining = report.Count(Severity.Error) + report.Count(Severity.Warning);
        if (remaining == 0)
        {
            return "No fix to make.";
        }

        var verb = remaining == 1 ? "remains" : "remain";
        return $"No fix to make. {Wording.Counted(remaining, "finding")} {verb}: follow the help that check prints.";
    }

    private static IEnumerable<string> Summary(Report report, FixedChange result, FixRequest request)
    {
        foreach (var notice in result.HeldBack)
        {
            yield return $"{Wording.FileAndLine(notice.File, notice.Line)}: {notice.Message}";
        }

        var verb = request.OnlyShows ? "Would fix" : "Fixed";
        var findings = Wording.Counted(result.FixedCount, "finding");
        yield return result.Files.Count == 0
            ? NothingFixed(report)
            : $"{verb} {findings} in {Wording.Counted(result.Files.Count, "file")}.";

        if (result.UnsafeLeft > 0)
        {
            yield return $"--unsafe-fixes would try {Wording.Number(result.UnsafeLeft)} more.";
        }

        foreach (var file in result.Files.Where(file => file.Text.Contains(Fix.Gap, StringComparison.Ordinal)))
        {
            yield return $"{file.Path}: it will not parse until you replace each {Fix.Gap}.";
        }
    }

    private Report CheckWith(IReadOnlyDictionary<string, byte[]> unsaved)
    {
        finder.Unsaved = unsaved;
        return check(findChange());
    }
}
