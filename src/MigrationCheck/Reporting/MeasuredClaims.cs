using System.Globalization;
using MigrationCheck.Diagnostics;

namespace MigrationCheck.Reporting;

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
        var resource = typeof(MeasuredClaims).Assembly.GetManifestResourceStream("measured-claims.tsv")!;
        using var reader = new StreamReader(resource);
        var lines = reader.ReadToEnd().ReplaceLineEndings("\n").Split('\n');
        return [.. lines.Select(ParseLine).OfType<MeasuredClaim>()];
    }

    /// <summary>Null for a comment, and for any other line that is not a row of six fields.</summary>
    private static MeasuredClaim? ParseLine(string line)
    {
        if (line.StartsWith('#'))
        {
            return null;
        }

        if (line.Split('\t') is not [var rule, var confirmed, var judged, var missed, var migrations, var basis])
        {
            return null;
        }

        return new MeasuredClaim(
            rule,
            ParseCount(confirmed),
            ParseCount(judged),
            ParseCount(missed),
            ParseCount(migrations),
            OnMutations: basis == "mutated"
        );
    }

    private static int ParseCount(string text) => int.Parse(text, CultureInfo.InvariantCulture);
}
