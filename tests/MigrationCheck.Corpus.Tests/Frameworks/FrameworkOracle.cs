using MigrationCheck.Corpus.Judging;
using MigrationCheck.Corpus.Postgres;
using MigrationCheck.Histories;

namespace MigrationCheck.Corpus.Tests.Frameworks;

/// <summary>Runs a recording and our reading of the same migrations on two databases, and compares them.</summary>
internal sealed class FrameworkOracle(Server server, Recording recording) : IDisposable
{
    private const int DifferencesShown = 8;

    private readonly Database _recorded = server.CreateDatabase(Database.DefaultSearchPath);
    private readonly Database _ours = server.CreateDatabase(Database.DefaultSearchPath);

    public void Dispose()
    {
        _recorded.Dispose();
        _ours.Dispose();
    }

    /// <summary>Describes the first point at which we depart from the recording. Null when there is none.</summary>
    public string? FirstDifference(IEnumerable<Migration> migrations)
    {
        var files = GroupByFile(migrations);
        var problem = DifferenceInOrder(files)
            ?? RunRecorded(recording.Setup, _recorded)
            ?? RunRecorded(recording.Setup, _ours);
        if (problem is not null)
        {
            return problem;
        }

        foreach (var (recorded, parts) in recording.Migrations.Zip(files))
        {
            if (DifferenceAfter(recorded, parts) is { } difference)
            {
                return difference;
            }
        }

        return null;
    }

    /// <summary>Joins neighbours that come from one file, such as the changesets of a changelog.</summary>
    private static List<List<Migration>> GroupByFile(IEnumerable<Migration> migrations)
    {
        var files = new List<List<Migration>>();
        foreach (var migration in migrations)
        {
            if (files.Count == 0 || files[^1][0].Path != migration.Path)
            {
                files.Add([]);
            }

            files[^1].Add(migration);
        }

        return files;
    }

    private static string? RunRecorded(RecordedMigration migration, Database database)
    {
        var failure = RunEach(migration.Statements, database.Session);
        return failure is null ? null : $"The recording of {migration.Path} fails: {failure}";
    }

    private static string? RunEach(IEnumerable<string> statements, Session session)
    {
        foreach (var statement in statements)
        {
            if (session.Try(statement) is { } error)
            {
                return $"{error.SqlState} {error.MessageText}\n{statement}";
            }
        }

        return null;
    }

    private static string? FirstUnreadStep(Migration migration)
    {
        if (migration.Kind == MigrationKind.NotSql)
        {
            var (line, reason) = migration.Unknown ?? (1, "it is not SQL");
            return $"{migration.Path}:{line} is not read: {reason}";
        }

        var script = migration.Load();
        if (script.OpaqueSteps is not [var step, ..])
        {
            return null;
        }

        return $"{migration.Path}:{script.Locate(step.Offset).Line} is not read: {step.Reason}";
    }

    private string? DifferenceInOrder(List<List<Migration>> files)
    {
        for (var i = 0; i < Math.Max(files.Count, recording.Migrations.Count); i++)
        {
            var expected = i < recording.Migrations.Count ? recording.Migrations[i].Path : "nothing";
            var actual = i < files.Count ? files[i][0].Path : "nothing";
            if (expected != actual)
            {
                return $"Migration {i + 1} is {expected} in the recording, and {actual} in our history.";
            }
        }

        return null;
    }

    private string? DifferenceAfter(RecordedMigration recorded, List<Migration> parts)
    {
        if (!recorded.HoldsDataCode && parts.Select(FirstUnreadStep).OfType<string>().FirstOrDefault() is { } unread)
        {
            return unread;
        }

        if (RunRecorded(recorded, _recorded) is { } brokenRecording)
        {
            return brokenRecording;
        }

        foreach (var part in parts.Where(part => part.Kind != MigrationKind.NotSql))
        {
            if (RunOurs(part.Load()) is { } failure)
            {
                return $"Our SQL for {part.Path} fails: {failure}";
            }
        }

        return DifferenceInCatalog(recorded.Path);
    }

    private string? RunOurs(MigrationScript script)
    {
        var steps = Step.Of(script).ToList();
        foreach (var section in script.Sections)
        {
            if (section.Condition is { } condition && _ours.Session.Query($"SELECT ({condition}) IS FALSE")[0].Flag(0))
            {
                continue;
            }

            var ownSteps = steps.FindAll(step => section.Span.Contains(step.Span.Start));
            var statements = ownSteps.ConvertAll(step => step.Sql);
            if (Transactions.AreOpenedByTool(section.Transaction, ownSteps))
            {
                statements = ["BEGIN", .. statements, "COMMIT"];
            }

            if (RunEach(statements, _ours.Session) is not { } failure)
            {
                continue;
            }

            // The tool may skip a conditional section, or go on after it has failed.
            if (!section.IsConditional)
            {
                return failure;
            }

            _ours.Session.Run("ROLLBACK");
        }

        return null;
    }

    private string? DifferenceInCatalog(string path)
    {
        var differences = CatalogFacts.Differences(
            CatalogFacts.Of(_recorded.Session, recording.ComparesRows),
            CatalogFacts.Of(_ours.Session, recording.ComparesRows)
        );
        if (differences.Count == 0)
        {
            return null;
        }

        var shown = string.Join('\n', differences.Take(DifferencesShown));
        return $"After {path}, the databases differ (objects: {differences.Count}).\n{shown}";
    }
}
