using System.Globalization;
using MigrationCheck.Diagnostics;

namespace MigrationCheck.Reporting;

/// <summary>What PostgreSQL said about one rule's findings on the corpus.</summary>
/// <param name="Judged">Findings that PostgreSQL confirmed or refuted.</param>
/// <param name="Missed">Cases that PostgreSQL showed and the rule did not report.</param>
/// <param name="Migrations">How many migrations were applied and judged.</param>
/// <param name="OnMutations">The counts come from migrations broken on purpose, because merged ones never fail this way.</param>
internal sealed record MeasuredClaim(
    string RuleId,
    int Confirmed,
    int Judged,
    int Missed,
    int Migrations,
    bool OnMutations
)
{
    /// <summary>Rounded down, so that only a perfect record reads as 100%.</summary>
    public string Precision => Percent(Confirmed, Judged);

    public string Recall => Percent(Confirmed, Confirmed + Missed);

    /// <summary>The claim as one plain-text sentence.</summary>
    public string Sentence =>
        string.Create(
            CultureInfo.InvariantCulture,
            $"PostgreSQL confirmed {Confirmed:N0} of {Judged:N0} {RuleId} findings ({Precision}) on {Migrations:N0} {(OnMutations ? "mutated " : "")}real migrations."
        );

    public static string Percent(int part, int whole) =>
        whole == 0 ? "n/a" : string.Create(CultureInfo.InvariantCulture, $"{part * 1000L / whole / 10.0:0.#}%");
}

/// <summary>The figures that <c>scripts/corpus</c> generates from the verdicts in <c>corpus/</c>.</summary>
internal static class MeasuredClaims
{
    private static readonly Lazy<List<MeasuredClaim>> Claims = new(Load);

    /// <summary>Null for a rule with no judged finding.</summary>
    public static MeasuredClaim? For(RuleId rule) => For(rule.ToString());

    /// <param name="label">A rule id, alone or with a severity: "DM-18 error".</param>
    public static MeasuredClaim? For(string label) => Claims.Value.Find(claim => claim.RuleId == label);

    private static List<MeasuredClaim> Load()
    {
        using var reader = new StreamReader(
            typeof(MeasuredClaims).Assembly.GetManifestResourceStream("measured-claims.tsv")!
        );
        var claims = new List<MeasuredClaim>();
        while (reader.ReadLine() is { } line)
        {
            if (
                !line.StartsWith('#')
                && line.Split('\t') is [var rule, var confirmed, var judged, var missed, var migrations, var basis]
            )
            {
                claims.Add(
                    new MeasuredClaim(
                        rule,
                        Number(confirmed),
                        Number(judged),
                        Number(missed),
                        Number(migrations),
                        basis == "mutated"
                    )
                );
            }
        }

        return claims;
    }

    private static int Number(string text) => int.Parse(text, CultureInfo.InvariantCulture);
}
