using MigrationCheck.Corpus.Record;

namespace MigrationCheck.Corpus.Publishing;

/// <summary>Compares the DM-18 findings that Born14/verify published with our verdicts on the same set.</summary>
internal sealed class PublishedList(IReadOnlyList<PublishedFinding> published, Results results)
{
    public const string Set = "seed-761";
    private readonly List<Verdict> _verdicts = [.. results.Where(pin => pin.Set == Set).Real(RuleIds.NotNull)];

    public int Count => published.Count;

    public int Failing => published.Count(finding => Fails(VerdictOn(finding)));

    public int Clean => published.Count(finding => VerdictOn(finding)?.Outcome is Outcome.Safe or Outcome.Refuted);

    /// <summary>The published findings on which we have no verdict.</summary>
    public IEnumerable<PublishedFinding> Unaccounted => published.Where(finding => VerdictOn(finding) is null);

    /// <summary>The failures that PostgreSQL shows in the set and that the published list lacks.</summary>
    public List<Verdict> UnlistedFailures =>
        _verdicts.FindAll(verdict => Fails(verdict) && !published.Any(finding => IsAbout(verdict, finding)));

    public string ListedTable() =>
        Table.Of(
            ["Project", "Migration", "Column", "Born14's label", "migration-check", "PostgreSQL"],
            published.Select(ListedRow)
        );

    public string UnlistedTable() =>
        Table.Of(
            ["Project", "Migration", "Line", "Column", "migration-check", "PostgreSQL"],
            UnlistedFailures.Select(UnlistedRow)
        );

    private object[] ListedRow(PublishedFinding finding)
    {
        var verdict = VerdictOn(finding);
        var column = $"`{finding.Table}.{finding.Column}`";
        return
        [
            finding.Project,
            MigrationName(finding.File),
            column,
            finding.Label,
            OurAnswer(verdict),
            PostgresAnswer(verdict),
        ];
    }

    private static object[] UnlistedRow(Verdict verdict) =>
        [
            verdict.Project,
            MigrationName(verdict.File),
            verdict.Line,
            $"`{verdict.Target}`",
            OurAnswer(verdict),
            PostgresAnswer(verdict),
        ];

    private static bool Fails(Verdict? verdict) =>
        verdict is { Outcome: Outcome.Confirmed or Outcome.Missed } or { Outcome: Outcome.Hidden, Reason: null };

    private static bool IsAbout(Verdict verdict, PublishedFinding finding) =>
        verdict.Project == finding.Project
        && verdict.File == finding.File
        && verdict.Target == $"{finding.Table}.{finding.Column}";

    private static string MigrationName(string file)
    {
        // Prisma calls every file migration.sql, and names the folder instead.
        var namedPath = Path.GetFileName(file) == "migration.sql" ? Path.GetDirectoryName(file) : file;
        return $"`{Path.GetFileName(namedPath)}`";
    }

    private static string OurAnswer(Verdict? verdict) =>
        verdict?.Outcome switch
        {
            null or Outcome.Missed or Outcome.Hidden => "**silent**",
            Outcome.Safe or Outcome.SafeNotJudged or Outcome.SafeRefuted => "proved safe",
            _ => Tables.Word(verdict.Severity),
        };

    private static string PostgresAnswer(Verdict? verdict) =>
        verdict?.Outcome switch
        {
            null => "no failure recorded",
            Outcome.Confirmed or Outcome.Missed or Outcome.Hidden or Outcome.SafeRefuted =>
                $"fails ({verdict.SqlState})",
            Outcome.Safe or Outcome.Refuted => "runs cleanly",
            _ => $"not judged: {verdict.Reason}",
        };

    // A column may have several verdicts in one file. The order of the outcomes puts a confirmed one first.
    private Verdict? VerdictOn(PublishedFinding finding) =>
        _verdicts.Where(verdict => IsAbout(verdict, finding)).OrderBy(verdict => verdict.Outcome).FirstOrDefault();
}
