using MigrationCheck.Diagnostics;
using static MigrationCheck.Reporting.Wording;

namespace MigrationCheck.Reporting.Markdown;

/// <summary>The one line of a comment that says how often findings like these were right.</summary>
internal static class PrecisionLine
{
    public static void AddPrecision(this CommentDraft draft, List<Finding> findings)
    {
        var quotes = findings.Select(finding => QuoteFor(draft.Context, finding)).OfType<Quote>().Distinct().ToList();
        if (quotes.Count == 0)
        {
            return;
        }

        var clauses = quotes.GroupBy(quote => quote.Claim.Basis).Select(Clause);
        var dependsOnRows = quotes.Exists(quote => quote.Rule.Category == RuleCategory.FailsOnData);
        var meaning = dependsOnRows ? " So the migration *can* fail; whether it does depends on your rows." : "";
        draft.Add(
            "**Measured precision:** On made-up rows, PostgreSQL reproduced "
                + $"{string.Join("; and ", clauses)}.{meaning}"
        );
    }

    private static Quote? QuoteFor(CommentContext context, Finding finding)
    {
        // A rule's errors and warnings are measured separately, and neither speaks for the other. When the
        // configuration sets the severity, we cannot tell which a finding was, so the whole rule's figure applies.
        var rule = finding.Rule;
        var isSeveritySet = context.RulesWithSetSeverity.Contains(rule.Id);
        var noun = isSeveritySet ? "finding" : finding.Severity.Label();
        var label = isSeveritySet ? rule.Id.ToString() : $"{rule.Id} {noun}";
        return context.Claims(label) is { } claim ? new Quote(rule, noun, claim) : null;
    }

    /// <summary>Such as "9 of 10 DM-18 errors and 5 of 8 DM-30 warnings in projects that we never tuned on".</summary>
    private static string Clause(IGrouping<string, Quote> onOneBasis)
    {
        var figures = onOneBasis.Select(Figure).ToList();
        var list = figures.Count == 1 ? figures[0] : $"{string.Join(", ", figures[..^1])} and {figures[^1]}";
        return $"{list} in {onOneBasis.Key}";
    }

    private static string Figure(Quote quote) =>
        $"{Number(quote.Claim.Confirmed)} of {Counted(quote.Claim.Judged, $"{quote.Rule.Id} {quote.Noun}")}";

    /// <param name="Noun">What the claim counts: "error", "warning", or "finding" for both.</param>
    private sealed record Quote(RuleDescriptor Rule, string Noun, MeasuredClaim Claim);
}
