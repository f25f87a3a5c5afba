using System.Globalization;
using MigrationCheck.Diagnostics;

namespace MigrationCheck.Reporting;

/// <summary>The figures that <c>scripts/corpus</c> generates from the verdicts in <c>corpus/</c>.</summary>
internal static class MeasuredClaims
{
    /// <summary>A figure that rests on fewer cases gives way to one from the next pool of projects.</summary>
    public const int FewestToQuote = 10;

    private static readonly Lazy<ILookup<string, MeasuredClaim>> Claims = new(Load);

    /// <summary>Null for a rule with no judged finding.</summary>
    public static MeasuredClaim? For(RuleId rule) => For(rule.ToString());

    /// <param name="label">A rule id, alone or with a severity: "DM-18 error".</param>
    public static MeasuredClaim? For(string label) => Choose([.. Claims.Value[label]], claim => claim.Judged);

    /// <summary>The first figure that rests on enough cases, or else the one that rests on the most.</summary>
    /// <param name="figures">One for each pool of projects, the held-out one first.</param>
    public static T? Choose<T>(IReadOnlyList<T> figures, Func<T, int> casesOf)
        where T : class => figures.FirstOrDefault(figure => casesOf(figure) >= FewestToQuote) ?? figures.MaxBy(casesOf);

    private static ILookup<string, MeasuredClaim> Load()
    {
        var resource = typeof(MeasuredClaims).Assembly.GetManifestResourceStream("measured-claims.tsv")!;
        using var reader = new StreamReader(resource);
        var lines = reader.ReadToEnd().ReplaceLineEndings("\n").Split('\n');
        return lines.Select(ParseLine).OfType<MeasuredClaim>().ToLookup(claim => claim.RuleId);
    }

    /// <summary>Null for a comment, and for any other line that is not a row of eight fields.</summary>
    private static MeasuredClaim? ParseLine(string line)
    {
        if (line.StartsWith('#'))
        {
            return null;
        }

        var fields = line.Split('\t');
        if (fields is not [var rule, var confirmed, var judged, var missed, var size, var basis, var pool, var about])
        {
            return null;
        }

        return new MeasuredClaim(
            rule,
            ParseCount(confirmed),
            ParseCount(judged),
            ParseCount(missed),
            ParseCount(size),
            OnMutations: basis == "mutated",
            pool,
            about
        );
    }

    private static int ParseCount(string text) => int.Parse(text, CultureInfo.InvariantCulture);
}
