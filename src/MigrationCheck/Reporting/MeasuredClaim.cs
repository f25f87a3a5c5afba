using System.Globalization;

namespace MigrationCheck.Reporting;

/// <summary>What PostgreSQL said about one rule's findings on the corpus.</summary>
/// <param name="Judged">Findings that PostgreSQL confirmed or refuted.</param>
/// <param name="Missed">Cases that PostgreSQL showed and the rule did not report.</param>
/// <param name="Migrations">How many migrations were applied and judged.</param>
/// <param name="OnMutations">
/// Whether the counts come from migrations that were broken on purpose, because merged ones never fail this way.
/// </param>
/// <param name="Pool">The name of the projects that were measured, such as "held-out".</param>
/// <param name="Projects">The same in words, such as "projects that we never tuned on".</param>
internal sealed record MeasuredClaim(
    string RuleId,
    int Confirmed,
    int Judged,
    int Missed,
    int Migrations,
    bool OnMutations,
    string Pool,
    string Projects
)
{
    public string Precision => Percent(Confirmed, Judged);

    public string Recall => Percent(Confirmed, Confirmed + Missed);

    /// <summary>Where the findings were made, in words that can follow "in".</summary>
    public string Basis => OnMutations ? $"migrations that we broke on purpose, from {Projects}" : Projects;

    /// <summary>The claim as one plain-text sentence.</summary>
    public string Sentence
    {
        get
        {
            var findings = $"{Wording.Number(Confirmed)} of {Wording.Number(Judged)} {RuleId} findings";
            var basis = OnMutations ? "mutated real migrations" : "real migrations";
            return $"PostgreSQL confirmed {findings} ({Precision}) "
                + $"on {Wording.Number(Migrations)} {basis} from {Projects}.";
        }
    }

    /// <summary>Rounds down to one decimal, so that only a perfect record reads as 100%.</summary>
    public static string Percent(int part, int whole)
    {
        if (whole == 0)
        {
            return "n/a";
        }

        var tenthsOfPercent = part * 1000L / whole;
        return string.Create(CultureInfo.InvariantCulture, $"{tenthsOfPercent / 10.0:0.#}%");
    }
}
