using System.Collections.Concurrent;
using System.Diagnostics;
using MigrationCheck.Corpus.Judging;
using MigrationCheck.Corpus.Postgres;
using MigrationCheck.Corpus.Record;
using MigrationCheck.Corpus.Sources;

namespace MigrationCheck.Corpus;

/// <summary>Judges several projects side by side, and reports its progress.</summary>
internal sealed class CorpusRun(Server server, StandIns standIns, TextWriter progress)
{
    private const int MigrationsPerReport = 250;
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private int _migrationsDone;

    public bool JudgesMutants { get; init; } = true;

    /// <summary>Called on any thread as soon as a project is done.</summary>
    public Action<ProjectRecord>? Finished { get; init; }

    public Results Judge(IReadOnlyList<Project> projects, int jobs)
    {
        var totalMigrations = projects.Sum(project => project.Size);
        var records = new ConcurrentDictionary<Pin, ProjectRecord>();
        var largestFirst = Partitioner.Create(
            projects.OrderByDescending(project => project.Size),
            EnumerablePartitionerOptions.NoBuffering
        );
        Parallel.ForEach(largestFirst, new ParallelOptions { MaxDegreeOfParallelism = jobs }, project =>
        {
            try
            {
                records[project.Pin] = JudgeProject(project, totalMigrations);
            }
            catch (Exception error)
            {
                // One project's failure must not stop the others.
                Report($"{project.Pin.Name} failed: {Describe(error)}");
            }
        });

        var failed = projects
            .Where(project => !records.ContainsKey(project.Pin))
            .Select(project => project.Pin.Name)
            .ToList();
        if (failed.Count > 0)
        {
            throw new InputException($"Could not judge {string.Join(", ", failed)}.");
        }

        return new Results([.. projects.Select(project => (project.Pin, records[project.Pin]))]);
    }

    private ProjectRecord JudgeProject(Project project, int totalMigrations)
    {
        var started = _clock.Elapsed;
        var judge = new ProjectJudge(server, standIns, project.Pin)
        {
            JudgesMutants = JudgesMutants,
            Progress = () => CountMigration(totalMigrations),
        };
        var record = judge.Judge(project.Histories);

        var seconds = (_clock.Elapsed - started).TotalSeconds;
        Report(
            $"{project.Pin.Name}: {record.Applied} of {record.Migrations} migrations applied, "
                + $"{record.Verdicts.Count} verdicts, {seconds:0} s"
        );
        Finished?.Invoke(record);
        return record;
    }

    private string Describe(Exception error)
    {
        if (server.IsClosed)
        {
            return "interrupted";
        }

        // Anything but bad input is a bug in the runner, so it gets its stack trace.
        return error is InputException ? error.Message : error.ToString();
    }

    private void CountMigration(int totalMigrations)
    {
        var done = Interlocked.Increment(ref _migrationsDone);
        if (done % MigrationsPerReport == 0)
        {
            Report($"{done} of {totalMigrations} migrations");
        }
    }

    private void Report(string message) => progress.WriteLine($"[{_clock.Elapsed:mm\\:ss}] {message}");
}
