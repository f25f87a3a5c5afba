using MigrationCheck.Diagnostics;

namespace MigrationCheck.Reporting.Text;

/// <summary>The list of rules, and one rule's page.</summary>
internal static class RuleText
{
    public static void WriteList(IReadOnlyList<RuleDescriptor> rules, Printer printer)
    {
        string[] headings = ["Rule", "Name", "Severity", "Confirmed", "Recall", "Projects", "Reports"];
        var headingRow = headings.Select(heading => new Piece(heading, Style.Strong)).ToArray();
        printer.Table(indent: "", [headingRow, .. rules.Select(Row)]);
        printer.Line();
        printer.Line("Confirmed: of the findings that PostgreSQL judged on real migrations, those it agreed with.");
        if (rules.Any(rule => MeasuredClaims.For(rule.Id) is { OnMutations: true }))
        {
            printer.Line("* Measured on real migrations that were broken on purpose.");
        }

        printer.Line($"Run '{Product.Name} explain RULE' for a rule's page.");
    }

    public static void WritePage(RuleDescriptor rule, Printer printer)
    {
        var inCodeBlock = false;
        foreach (var line in rule.ReadPage().TrimEnd().Split('\n'))
        {
            var isFence = line.StartsWith("```", StringComparison.Ordinal);
            if (isFence)
            {
                inCodeBlock = !inCodeBlock;
            }

            var isHeading = !inCodeBlock && line.StartsWith('#');
            printer.Line(new Piece(line, isHeading ? Style.Strong : Style.Plain));
        }

        printer.Line();
        if (rule.IsOffByDefault)
        {
            printer.Line(
                $"{rule.Id} is off by default. Give it a severity in the configuration, or name it in --rules."
            );
        }

        printer.Line(Wording.Calibration(rule));
    }

    private static Piece[] Row(RuleDescriptor rule)
    {
        var claim = MeasuredClaims.For(rule.Id);
        return
        [
            rule.Id.ToString(),
            rule.Name,
            SeverityCell(rule),
            ConfirmedCell(rule, claim),
            claim?.Recall ?? "-",
            claim?.Pool ?? "-",
            rule.Summary,
        ];
    }

    private static Piece SeverityCell(RuleDescriptor rule) =>
        rule.IsOffByDefault
            ? new Piece("off", Style.Plain)
            : new Piece(rule.Severity.Label(), Printer.StyleOf(rule.Severity));

    private static string ConfirmedCell(RuleDescriptor rule, MeasuredClaim? claim)
    {
        if (claim is null)
        {
            return rule.Category == RuleCategory.History ? "uncalibrated" : "not measured";
        }

        var footnoteMark = claim.OnMutations ? "*" : "";
        return $"{claim.Confirmed}/{claim.Judged} ({claim.Precision}){footnoteMark}";
    }
}
