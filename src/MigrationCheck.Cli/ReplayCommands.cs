using MigrationCheck.Analysis;
using MigrationCheck.Configuration;
using MigrationCheck.Diagnostics;
using MigrationCheck.Histories;
using MigrationCheck.Options;
using MigrationCheck.Reporting;
using MigrationCheck.Reporting.Json;
using MigrationCheck.Reporting.Markdown;
using MigrationCheck.Reporting.Text;

namespace MigrationCheck.Cli;

/// <summary><c>check</c>, <c>audit</c> and <c>schema</c>: find the histories, replay them, print the result.</summary>
internal sealed class ReplayCommands
{
    private readonly Settings _settings;
    private readonly AnalysisOptions _options;
    private readonly LocalHistoryFinder _finder;

    public ReplayCommands(Settings settings, string? schemaFile)
    {
        var directory = Environment.CurrentDirectory;
        var configuration = ConfigurationFile.Load(settings.ConfigFile, directory);
        _settings = settings;
        _options = settings.Override(configuration.Analysis);
        _finder = new LocalHistoryFinder(configuration, directory) { SchemaFile = schemaFile };
    }

    public int Check(string[] files, string? baseRef) =>
        (files, baseRef) switch
        {
            ([], _) => Analyze(_finder.SinceBase(baseRef), _options),
            (_, null) => Analyze(_finder.InFiles(files, Console.OpenStandardInput), _options),
            _ => throw new InputException("Give FILEs or --base, not both: each says what the change is."),
        };

    public int Audit(string folder) => Analyze(FindAll(folder), _options with { Audit = true });

    public void Schema(string folder)
    {
        var wantsJson = _settings.WantsJson("schema");
        var (histories, notices) = FindAll(folder);
        var schemas = histories.Select(Replay).ToList();
        if (wantsJson)
        {
            StandardStreams.WriteBytes(output => SchemaJson.Write(schemas, notices, output));
        }
        else
        {
            StandardStreams.Print(printer => SchemaText.Write(schemas, notices, printer));
        }
    }

    // Finding nothing must not pass for a clean history.
    private Discovery FindAll(string folder)
    {
        var discovery = _finder.InFolder(folder);
        return discovery.Histories.Count > 0
            ? discovery
            : throw new InputException(
                string.Join(
                    '\n',
                    [
                        $"No PostgreSQL migrations were found under '{folder}'.",
                        .. discovery.Notices.Select(notice => $"{notice.File}: {notice.Message}"),
                        $"Name the folder that holds them, or give its root and layout in {ProjectConfiguration.DefaultFileName}.",
                    ]
                )
            );
    }

    private ReplayedSchema Replay(History history)
    {
        var (schema, gaps) = Analyzer.Schema(history, _options);
        return new ReplayedSchema(history.Root, history.Tool.Layout, schema, gaps);
    }

    private int Analyze(Discovery discovery, AnalysisOptions options)
    {
        var report = Analyzer.Check(discovery.Histories, options);
        Write(report with { Notices = [.. discovery.Notices, .. report.Notices] }, discovery.Histories);
        return report.Fails(_settings.FailOn) ? ExitCode.Findings : ExitCode.Success;
    }

    private void Write(Report report, IReadOnlyList<History> histories)
    {
        switch (_settings.Format)
        {
            case OutputFormat.Json:
                StandardStreams.WriteBytes(output => JsonFormat.Write(report, output));
                break;
            case OutputFormat.Sarif:
                StandardStreams.WriteBytes(output => SarifFormat.Write(report, output));
                break;
            case OutputFormat.GitLab:
                StandardStreams.WriteBytes(output => GitLabFormat.Write(report, output));
                break;
            case OutputFormat.Markdown:
                StandardStreams.Write(
                    CommentRenderer.Render(
                        report,
                        new CommentContext
                        {
                            Histories = histories,
                            RulesWithSetSeverity = [.. _options.Severities.Keys],
                        }
                    )
                );
                break;
            case OutputFormat.GitHub:
                StandardStreams.Write(AnnotationFormat.Render(report));
                break;
            default:
                StandardStreams.WriteText(
                    (output, colour) => TextFormat.Write(report, output, colour, brief: !_settings.Verbose)
                );
                break;
        }
    }
}
