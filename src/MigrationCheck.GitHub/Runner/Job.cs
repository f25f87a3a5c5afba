using MigrationCheck.Diagnostics;
using MigrationCheck.Reporting;
using MigrationCheck.Reporting.Text;

namespace MigrationCheck.GitHub.Runner;

/// <summary>What the action tells the runner: the log, the step's outputs and the job summary.</summary>
internal sealed class Job(TextWriter log, RunnerEnvironment environment)
{
    /// <summary>GitHub drops a summary of more than 1 MiB, and a UTF-16 unit takes up to three bytes.</summary>
    public const int LongestSummary = (1 << 20) / 3;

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

    /// <summary>Logs the whole report and annotates its gravest part. Reverts lie in files that the change does not touch.</summary>
    public void Show(Report report, IReadOnlyList<Notice> annotated)
    {
        TextFormat.Write(report, log);
        Write(
            AnnotationFormat.Render(
                report with
                {
                    Findings = [.. report.Findings.Where(finding => finding.Revert is null)],
                    Notices = annotated,
                },
                AnnotationsPerLevel
            )
        );
    }

    public void SetOutputs(bool success, string summary, int errors, int warnings) =>
        Append(
            "GITHUB_OUTPUT",
            $"success={(success ? "true" : "false")}\nsummary={summary}\nerrors={errors}\nwarnings={warnings}\n"
        );

    public void Summarize(string markdown) => Append("GITHUB_STEP_SUMMARY", markdown);

    /// <summary>Replaces a file in the workspace, without writing through a link that the pull request put there.</summary>
    public void WriteFile(string path, Action<Stream> write)
    {
        try
        {
            var workspace = Path.GetFullPath(environment.Workspace ?? ".");
            var file = new FileInfo(Path.GetFullPath(path, workspace));
            for (
                var folder = file.Directory;
                folder is not null && folder.FullName.StartsWith(Path.Join(workspace, "/"), StringComparison.Ordinal);
                folder = folder.Parent
            )
            {
                if (folder.LinkTarget is not null)
                {
                    throw new IOException($"{folder.Name} is a symbolic link.");
                }
            }

            file.Directory?.Create();
            file.Delete();
            using var stream = file.Create();
            write(stream);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{path}: the file cannot be written: {failure.Message}", failure);
        }
    }

    private void Write(string text)
    {
        log.Write(text);
        log.Flush();
    }

    private void Append(string variable, string text)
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
