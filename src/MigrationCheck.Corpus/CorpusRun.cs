using System.Collections.Concurrent;
using System.Diagnostics;
using MigrationCheck.Corpus.Judging;
using MigrationCheck.Corpus.Postgres;
using MigrationCheck.Corpus.Record;
using MigrationCheck.Corpus.Sources;

namespace MigrationCheck.Corpus;

/// <summary>Judges several projects side by side, and tells how far it has come.</summary>
internal sealed class CorpusRun(Server server, StandIns standIns, TextWriter progress)
{
    private const int MigrationsPerReport = 250;
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private int _done;

    public bool Mutates { get; init; } = true;

    /// <summary>Called on any thread as soon as a project is done.</summary>
    public Action<ProjectRecord>? Finished { get; init; }

    public Results Judge(IReadOnlyList<Project> projects, int jobs)
    {
        var total = projects.Sum(project => project.Size);
        var records = new ConcurrentDictionary<Pin, ProjectRecord>();
        var largestFirst = Partitioner.Create(
            projects.OrderByDescending(project => project.Size),
            EnumerablePartitionerOptions.NoBuffering
        );
        Parallel.ForEach(largestFirst, new ParallelOptions { MaxDegreeOfParallelism = jobs }, project =>
        {
            try
            {
                records[project.Pin] = Judge(project, total);
            }
            catch (Exception error)
            {
                // The other projects still have something to tell.
                Say(
                    $"{project.Pin.Name} failed: {(server.IsClosed ? "interrupted" : error is InputException ? error.Message : error)}"
                );
            }
        });
        if (
            projects.Where(project => !records.ContainsKey(project.Pin)).Select(project => project.Pin.Name).ToList()
            is [_, ..] failed
        )
        {
            throw new InputException($"Could not judge {string.Join(", ", failed)}.");
        }

        return new Results([.. projects.Select(project => (project.Pin, records[project.Pin]))]);
    }

    private ProjectRecord Judge(Project project, int total)
    {
        var started = _clock.Elapsed;
        var record = new ProjectJudge(server, standIns, project.Pin)
        {
            Mutates = Mutates,
            Progress = () => Advance(total),
        }.Judge(project.Histories);
        Say(
            $"{project.Pin.Name}: {record.Applied} of {record.Migrations} migrations applied, {record.Verdicts.Count} verdicts, {(_clock.Elapsed - started).TotalSeconds:0} s"
        );
        Finished?.Invoke(record);
        return record;
    }

    private void Advance(int total)
    {
        var done = Interlocked.Increment(ref _done);
        if (done % MigrationsPerReport == 0)
        {
            Say($"{done} of {total} migrations");
        }
    }

    private void Say(string message) => progress.WriteLine($"[{_clock.Elapsed:mm\\:ss}] {message}");
}
