using MigrationCheck.Corpus.Record;

namespace MigrationCheck.Corpus.Publishing;

/// <summary>Sets the DM-18 findings that Born14/verify published against our verdicts on the same set.</summary>
internal sealed class PublishedList(IReadOnlyList<PublishedFinding> published, Results results)
{
    public const string Set = "seed-761";
    private readonly List<Verdict> _verdicts = [.. results.Where(pin => pin.Set == Set).Real("DM-18")];

    public int Count => published.Count;

    public int Failing => published.Count(row => Fails(VerdictOn(row)));

    public int Clean => published.Count(row => VerdictOn(row)?.Outcome is Outcome.Safe or Outcome.Refuted);

    public IEnumerable<PublishedFinding> Unaccounted => published.Where(row => VerdictOn(row) is null);

    public List<Verdict> FailuresOutside =>
        _verdicts.FindAll(verdict => Fails(verdict) && !published.Any(row => IsAbout(verdict, row)));

    public string Listed() =>
        Table.Of(
            ["Project", "Migration", "Column", "Born14's label", "migration-check", "PostgreSQL"],
            published.Select(row =>
                new object[]
                {
                    row.Project,
                    Name(row.File),
                    $"`{row.Table}.{row.Column}`",
                    row.Label,
                    Ours(VerdictOn(row)),
                    Postgres(VerdictOn(row)),
                }
            )
        );

    public string Outside() =>
        Table.Of(
            ["Project", "Migration", "Line", "Column", "migration-check", "PostgreSQL"],
            FailuresOutside.Select(verdict =>
                new object[]
                {
                    verdict.Project,
                    Name(verdict.File),
                    verdict.Line,
                    $"`{verdict.Target}`",
                    Ours(verdict),
                    Postgres(verdict),
                }
            )
        );

    private static bool Fails(Verdict? verdict) => verdict?.Outcome is Outcome.Confirmed or Outcome.Missed;

    private static bool IsAbout(Verdict verdict, PublishedFinding row) =>
        (verdict.Project, verdict.File, verdict.Target) == (row.Project, row.File, $"{row.Table}.{row.Column}");

    private static string Name(string file) =>
        $"`{Path.GetFileName(Path.GetFileName(file) == "migration.sql" ? Path.GetDirectoryName(file) : file)}`";

    private static string Ours(Verdict? verdict) =>
        verdict?.Outcome switch
        {
            null or Outcome.Missed => "**silent**",
            Outcome.Safe or Outcome.SafeNotJudged => "proved safe",
            _ => Tables.Word(verdict.Severity),
        };

    private static string Postgres(Verdict? verdict) =>
        verdict?.Outcome switch
        {
            null => "no failure recorded",
            Outcome.Confirmed or Outcome.Missed => $"fails ({verdict.SqlState})",
            Outcome.Safe or Outcome.Refuted => "runs cleanly",
            _ => $"not judged: {verdict.Reason}",
        };

    private Verdict? VerdictOn(PublishedFinding row) =>
        _verdicts.Where(verdict => IsAbout(verdict, row)).OrderBy(verdict => verdict.Outcome).FirstOrDefault();
}
