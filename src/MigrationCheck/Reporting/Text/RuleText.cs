using MigrationCheck.Diagnostics;

namespace MigrationCheck.Reporting.Text;

/// <summary>The list of rules, and one rule's page.</summary>
internal static class RuleText
{
    public static void WriteList(IReadOnlyList<RuleDescriptor> rules, Printer printer)
    {
        string[] headings = ["Rule", "Name", "Severity", "Confirmed", "Recall", "Reports"];
        printer.Table(
            "",
            [
                [.. headings.Select(heading => new Piece(heading, Style.Strong))],
                .. rules.Select(Row),
            ]
        );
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
        var inCode = false;
        foreach (var line in rule.ReadPage().TrimEnd().Split('\n'))
        {
            inCode ^= line.StartsWith("```", StringComparison.Ordinal);
            printer.Line(new Piece(line, !inCode && line.StartsWith('#') ? Style.Strong : Style.Plain));
        }

        printer.Line();
        printer.Line(Wording.Calibration(rule));
    }

    private static Piece[] Row(RuleDescriptor rule)
    {
        var claim = MeasuredClaims.For(rule.Id);
        var confirmed =
            claim is not null ? $"{claim.Confirmed}/{claim.Judged} ({claim.Precision}){(claim.OnMutations ? "*" : "")}"
            : rule.Category == RuleCategory.History ? "uncalibrated"
            : "not measured";
        return
        [
            rule.Id.ToString(),
            rule.Name,
            new Piece(rule.Severity.Label(), Printer.StyleOf(rule.Severity)),
            confirmed,
            claim?.Recall ?? "-",
            rule.Summary,
        ];
    }
}
