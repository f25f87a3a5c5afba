using MigrationCheck.Reporting;

namespace MigrationCheck.Corpus.Record;

/// <summary>Counts of verdicts by outcome, and the precision and recall that follow from them.</summary>
internal sealed record Tally(int Confirmed, int Refuted, int Missed, int NotJudged)
{
    // 95% of a normal distribution lies within this many standard deviations of its mean.
    private const double Z = 1.959964;

    public int Judged => Confirmed + Refuted;

    public int Findings => Judged + NotJudged;

    public string Precision => WithInterval(Confirmed, Judged);

    public string Recall => WithInterval(Confirmed, Confirmed + Missed);

    public static Tally Of(IEnumerable<Verdict> verdicts)
    {
        var counts = verdicts.CountBy(verdict => verdict.Outcome).ToDictionary();
        return new(
            counts.GetValueOrDefault(Outcome.Confirmed),
            counts.GetValueOrDefault(Outcome.Refuted),
            counts.GetValueOrDefault(Outcome.Missed),
            counts.GetValueOrDefault(Outcome.NotJudged)
        );
    }

    public bool ConfirmsAtLeast(int percent) => Confirmed * 100 >= Judged * percent;

    /// <summary>A share with its 95% Wilson score interval, rounded outwards.</summary>
    public static string WithInterval(int part, int whole)
    {
        if (whole == 0)
        {
            return "n/a";
        }

        var centre = part + (Z * Z / 2);
        var spread = Z * Math.Sqrt(((double)part * (whole - part) / whole) + (Z * Z / 4));

        // Rounding to six places removes floating-point noise, which would push an exact bound outwards.
        double PerThousand(double bound) => Math.Round(1000 * bound / (whole + (Z * Z)), digits: 6);

        // The absolute value keeps a bound of zero from being printed as -0.
        var lowest = Math.Floor(Math.Abs(PerThousand(centre - spread))) / 10;
        var highest = Math.Ceiling(PerThousand(centre + spread)) / 10;
        return $"{MeasuredClaim.Percent(part, whole)} ({lowest:0.#}–{highest:0.#})";
    }
}
