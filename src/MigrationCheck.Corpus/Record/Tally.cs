using MigrationCheck.Reporting;

namespace MigrationCheck.Corpus.Record;

internal sealed record Tally(int Confirmed, int Refuted, int Missed, int NotJudged)
{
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

    /// <summary>A share with its 95% Wilson score interval, rounded outwards.</summary>
    public static string WithInterval(int part, int whole)
    {
        if (whole == 0)
        {
            return "n/a";
        }

        const double Z = 1.959964;
        var spread = Z * Math.Sqrt(((double)part * (whole - part) / whole) + (Z * Z / 4));
        double PerThousand(int side) =>
            Math.Round(1000 * (part + (Z * Z / 2) + (side * spread)) / (whole + (Z * Z)), 6);
        return $"{MeasuredClaim.Percent(part, whole)} ({Math.Floor(Math.Abs(PerThousand(-1))) / 10:0.#}–{Math.Ceiling(PerThousand(1)) / 10:0.#})";
    }
}
