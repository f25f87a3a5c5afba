using MigrationCheck.Analysis;
using MigrationCheck.Analysis.Data;
using MigrationCheck.Configuration;
using MigrationCheck.Diagnostics;
using MigrationCheck.Files;
using MigrationCheck.Histories;
using MigrationCheck.Live;
using MigrationCheck.Options;
using MigrationCheck.Reporting;
using MigrationCheck.Reporting.Json;
using MigrationCheck.Reporting.Markdown;
using MigrationCheck.Reporting.Text;

namespace MigrationCheck.Cli;

/// <summary>
/// Runs <c>check</c>, <c>audit</c>, <c>schema</c> and <c>sql</c>, which find histories and read them.
/// </summary>
internal sealed class ReplayCommands
{
    private readonly Settings _settings;
    private readonly AnalysisOptions _options;
    private readonly LocalHistoryFinder _finder;
    private readonly string? _configuredStatistics;
    private Statistics? _statistics;

    public ReplayCommands(Settings settings, string? schemaFile)
    {
        var directory = Environment.CurrentDirectory;
        var configuration = ConfigurationFile.Load(settings.ConfigFile, directory);
        _settings = settings;
        _configuredStatistics = configuration.Statistics;
        _options = settings.Override(configuration.Analysis);
        _finder = new LocalHistoryFinder(configuration, directory) { SchemaFile = schemaFile };
    }

    /// <summary>The file that the command line names, which takes the place of the configured one.</summary>
    public string? StatisticsFile { get; init; }

    public int Check(string[] files, string? baseRef, string? databaseUrl, FixRequest? fixes)
    {
        if (files.Length > 0 && baseRef is not null)
        {
            throw new InputException("Give FILEs or --base, not both: each says what the change is.");
        }

        Discovery FindChange() =>
            files.Length == 0 ? _finder.SinceBase(baseRef) : _finder.InFiles(files, Console.OpenStandardInput);

        if (fixes is not null)
        {
            var command = new FixCommand(_finder, FindChange, change => ReportOn(change, _options, databaseUrl));
            var result = command.Run(fixes, files, baseRef);
            if (fixes.OnlyShows)
            {
                return result.Files.Count > 0 ? ExitCode.Findings : ExitCode.Success;
            }
        }

        return Analyze(FindChange(), _options, databaseUrl);
    }

    public int Audit(string folder) => Analyze(FindAll(folder), _options with { Audit = true }, databaseUrl: null);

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

    public void Sql(string file)
    {
        if (_settings.Format != OutputFormat.Text)
        {
            throw new InputException("sql prints only SQL, and takes no --format.");
        }

        var (histories, notices) = _finder.InFiles([file], Console.OpenStandardInput, asksGit: false);
        var named = histories
            .SelectMany(history => history.Migrations)
            .Where(migration => migration.State != ChangeState.Merged && migration.Kind != MigrationKind.NotSql)
            .ToList();
        if (named.Count == 0)
        {
            string[] lines =
            [
                $"{file}: not a migration that can be read.",
                .. notices.Select(notice => notice.Message),
            ];
            throw new InputException(string.Join('\n', lines));
        }

        StandardStreams.Write(LargeStack.Run(() => string.Concat(named.Select(SqlListing.Of))));
    }

    private Discovery FindAll(string folder)
    {
        var discovery = _finder.InFolder(folder);
        if (discovery.Histories.Count > 0)
        {
            return discovery;
        }

        // Finding nothing is an error, so that it cannot be mistaken for a clean history.
        string[] lines =
        [
            $"No PostgreSQL migrations were found under '{folder}'.",
            .. discovery.Notices.Select(notice => $"{notice.File}: {notice.Message}"),
            $"Name the folder that holds them, or give its root and layout in {ProjectConfiguration.DefaultFileName}.",
        ];
        throw new InputException(string.Join('\n', lines));
    }

    private ReplayedSchema Replay(History history)
    {
        var (schema, gaps) = Analyzer.Schema(history, _options);
        return new ReplayedSchema(history.Root, history.Tool.Layout, schema, gaps);
    }

    private Statistics? ReadStatistics()
    {
        var path = StatisticsFile ?? _configuredStatistics;
        if (path is "")
        {
            throw new InputException("The name of the statistics file is empty.");
        }

        return path is null ? null : Statistics.Read(WorkingTree.ReadFile(Path.GetFullPath(path), path), path);
    }

    private Report ReportOn(Discovery discovery, AnalysisOptions options, string? databaseUrl)
    {
        // Fixing checks the change several times, and the file may be a pipe.
        _statistics ??= databaseUrl is null ? ReadStatistics() : null;
        var data = new UserData(databaseUrl, _statistics, Environment.GetEnvironmentVariable);
        var report = data.Check(discovery.Histories, options);
        return report with { Notices = [.. discovery.Notices, .. report.Notices] };
    }

    private int Analyze(Discovery discovery, AnalysisOptions options, string? databaseUrl)
    {
        var report = ReportOn(discovery, options, databaseUrl);
        WriteReport(report, discovery.Histories, options.Audit);
        return report.Fails(_settings.FailOn) ? ExitCode.Findings : ExitCode.Success;
    }

    private void WriteReport(Report report, IReadOnlyList<History> histories, bool isAudit)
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
                StandardStreams.Write(RenderComment(report, histories));
                break;
            case OutputFormat.GitHub:
                StandardStreams.Write(AnnotationFormat.Render(report));
                break;
            default:
                var brief = !_settings.Verbose;
                var nextSteps = isAudit ? NextSteps.AfterAudit(report) : NextSteps.AfterCheck(report, histories);
                StandardStreams.WriteText(
                    (output, colour) => TextFormat.Write(report, output, colour, brief, nextSteps)
                );
                break;
        }
    }

    private string RenderComment(Report report, IReadOnlyList<History> histories)
    {
        var context = new CommentContext
        {
            Histories = histories,
            RulesWithSetSeverity = [.. _options.Severities.Keys],
        };
        return CommentRenderer.Render(report, context);
    }
}
