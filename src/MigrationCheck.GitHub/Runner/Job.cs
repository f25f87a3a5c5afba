using MigrationCheck.Diagnostics;
using MigrationCheck.Reporting;
using MigrationCheck.Reporting.Text;

namespace MigrationCheck.GitHub.Runner;

/// <summary>What the action tells the runner: the log, the step's outputs and the job summary.</summary>
internal sealed class Job(TextWriter log, RunnerEnvironment environment)
{
    /// <summary>GitHub drops a summary of more than 1 MiB, and a UTF-16 unit takes up to three bytes.</summary>
    public const int MaxSummaryLength = 1024 * 1024 / 3;

    /// <summary>GitHub shows this many errors, warnings and notices of a step.</summary>
    private const int AnnotationsPerLevel = 10;

    /// <summary>Logs text that may come from the pull request; none of its lines can be a workflow command.</summary>
    public void Log(string text)
    {
        new Printer(log).Line(text);
        log.Flush();
    }

    public void Annotate(Severity severity, string message) =>
        Write(AnnotationFormat.Command(severity, message) + "\n");

    /// <summary>Logs the whole report, and annotates as many of its most urgent findings as GitHub shows.</summary>
    public void LogAndAnnotate(Report report, IReadOnlyList<Notice> noticesToAnnotate)
    {
        TextFormat.Write(report, log);

        // Reverts get no annotation, because they lie in files that the change does not touch.
        var findingsInChange = report.Findings.Where(finding => finding.Revert is null).ToList();
        var annotated = report with { Findings = findingsInChange, Notices = noticesToAnnotate };
        Write(AnnotationFormat.Render(annotated, AnnotationsPerLevel));
    }

    public void SetOutputs(bool success, string summary, int errors, int warnings)
    {
        var successText = success ? "true" : "false";
        var outputs = $"success={successText}\nsummary={summary}\nerrors={errors}\nwarnings={warnings}\n";
        AppendToRunnerFile("GITHUB_OUTPUT", outputs);
    }

    public void Summarize(string markdown) => AppendToRunnerFile("GITHUB_STEP_SUMMARY", markdown);

    /// <summary>Replaces a file in the workspace, never writing through a link that the pull request added.</summary>
    public void WriteFile(string path, Action<Stream> write)
    {
        try
        {
            var workspace = Path.GetFullPath(environment.Workspace ?? ".");
            var file = new FileInfo(Path.GetFullPath(path, workspace));
            ThrowIfInLinkedFolder(file, workspace);
            file.Directory?.Create();

            // The file itself may be a link, so it is deleted rather than overwritten.
            file.Delete();
            using var stream = file.Create();
            write(stream);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{path}: the file cannot be written: {failure.Message}", failure);
        }
    }

    /// <summary>Checks each folder between the file and the workspace.</summary>
    private static void ThrowIfInLinkedFolder(FileInfo file, string workspace)
    {
        var workspacePrefix = Path.Join(workspace, "/");
        for (var folder = file.Directory; folder is not null; folder = folder.Parent)
        {
            var isInWorkspace = folder.FullName.StartsWith(workspacePrefix, StringComparison.Ordinal);
            if (!isInWorkspace)
            {
                return;
            }

            if (folder.LinkTarget is not null)
            {
                throw new IOException($"{folder.Name} is a symbolic link.");
            }
        }
    }

    private void Write(string text)
    {
        log.Write(text);
        log.Flush();
    }

    /// <summary>Appends to the file that an environment variable names, if the variable is set.</summary>
    private void AppendToRunnerFile(string variable, string text)
    {
        try
        {
            if (environment[variable] is { } path)
            {
                File.AppendAllText(path, text);
            }
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            Annotate(Severity.Warning, $"Could not write to {variable}: {failure.Message}");
        }
    }
}
