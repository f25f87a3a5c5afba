using MigrationCheck.Diagnostics;
using MigrationCheck.Files;
using static MigrationCheck.Reporting.Markdown.MarkdownText;

namespace MigrationCheck.Reporting.Markdown;

/// <summary>The parts of a comment that ask for action: tables of findings, their fixes, and how to acknowledge one.</summary>
internal static class FindingSections
{
    private const int MostFixes = 10;
    private const int MostOpenFixes = 2;
    private const int MostTargets = 3;
    private const int LongestTarget = 60;
    private const int LongestSql = 4_000;

    public static void AddFailures(this CommentDraft draft, string? title, List<Finding> findings, bool openFixes)
    {
        if (findings.Count == 0)
        {
            return;
        }

        if (title is not null)
        {
            draft.Add($"#### {title} ({Number(findings.Count)})");
        }

        draft.AddClaims(findings);
        draft.AddTable(findings);
        draft.AddFixes(findings, openFixes);
    }

    /// <summary>Collapsed, unless the configuration made one of them an error.</summary>
    public static void AddRisks(this CommentDraft draft, string title, List<Finding> findings)
    {
        if (findings.Count == 0)
        {
            return;
        }

        draft.Collapse(
            $"{title} ({Number(findings.Count)}){NameTargets(findings)}",
            open: findings.Exists(finding => finding.Severity == Severity.Error),
            content: () =>
            {
                draft.AddClaims(findings);
                draft.AddTable(findings);
                draft.AddFixesInPlace(FixesOf(draft, findings));
            }
        );
    }

    public static void AddHowToAcknowledge(this CommentDraft draft, Finding example) =>
        draft.Collapse("Intended? How to acknowledge a finding", () =>
        {
            var (file, configuration) = (example.Location.File, Code(draft.Context.ConfigurationFile));
            var entry =
                $"[[acknowledge]]\nrule = \"{example.Rule.Id}\"\nfile = {TomlString(FromConfiguration(draft.Context, file))}\nreason = \"<reason>\"";
            if (draft.Context.Histories.Any(history => history.Removed.Contains(file)))
            {
                draft.Add($"A removed file cannot hold a comment, so give the reason in {configuration}:");
                draft.Add(Block("toml", entry));
                return;
            }

            draft.Add(
                "Give the reason in a comment in the migration. `ack` covers the rule in the whole file, `ack-next` only the next statement."
            );
            draft.Add(Block("sql", $"-- verify: ack {example.Rule.Id} <reason>"));
            if (draft.Context.HistoryOf(file)?.Tool is { VerifiesChecksums: true } tool)
            {
                draft.Add(
                    $"{tool.Name} notices when an applied migration is edited. If this one already ran somewhere, add this to {configuration} instead:"
                );
                draft.Add(Block("toml", entry));
            }
        });

    /// <summary>Plain prose, with the name of the finding's target in code type.</summary>
    public static string About(string text, Target target)
    {
        var name = target.ToString();
        var at = name.Length == 0 ? -1 : text.IndexOf(name, StringComparison.Ordinal);
        var end = at + name.Length;
        var standsAlone =
            at >= 0
            && (at == 0 || text[at - 1] == ' ')
            && (end == text.Length || text[end] is ' ' or ',' or ':' || text.AsSpan(end) is ['.'] or ['.', ' ', ..]);
        return standsAlone ? Prose(text[..at]) + Code(name) + Prose(text[end..]) : Prose(text);
    }

    private static string NameTargets(List<Finding> findings)
    {
        var names = findings
            .Select(finding => finding.Target.ToString())
            .Where(name => name.Length > 0)
            .Distinct()
            .ToList();
        var rest = names.Count > MostTargets ? $" and {Number(names.Count - MostTargets)} more" : "";
        return names.Count == 0
            ? ""
            : $": {string.Join(", ", names.Take(MostTargets).Select(name => HtmlCode(Cut(name, LongestTarget))))}{rest}";
    }

    // Errors and warnings are measured apart, but a configured severity hides which of the two a finding is.
    private static MeasuredClaim? ClaimFor(CommentContext context, Finding finding) =>
        (
            context.RulesWithSetSeverity.Contains(finding.Rule.Id)
                ? null
                : context.Claims($"{finding.Rule.Id} {finding.Severity.Label()}")
        ) ?? context.Claims(finding.Rule.Id.ToString());

    private static void AddClaims(this CommentDraft draft, List<Finding> findings)
    {
        var claims = findings
            .Select(finding => ClaimFor(draft.Context, finding))
            .OfType<MeasuredClaim>()
            .Distinct()
            .ToList();
        if (claims.Count > 0)
        {
            draft.Add($"**Measured precision:** {string.Join(' ', claims.Select(claim => claim.Sentence))}");
        }
    }

    private static void AddTable(this CommentDraft draft, List<Finding> findings) =>
        draft.Table(["File", "Line", "Finding"], findings, finding =>
            [
                draft.FileCell(finding.Location.File),
                draft.Link($"{Math.Max(finding.Location.Line, 1)}", finding.Location.File, finding.Location.Line),
                $"{Verdict.IconOf(finding.Severity)} **{finding.Rule.Id}** {About(finding.Message, finding.Target)}",
            ]
        );

    private static List<List<Finding>> FixesOf(CommentDraft draft, List<Finding> findings) =>
        [
            .. findings
                .Take(draft.MaxRows)
                .Where(finding => (finding.Help ?? finding.Fix?.Text ?? finding.Preflight) is not null)
                .GroupBy(finding => (finding.Rule.Id, finding.Location.File, finding.Statement, finding.Fix?.Text))
                .Select(statement => statement.ToList()),
        ];

    private static void AddFixes(this CommentDraft draft, List<Finding> findings, bool open)
    {
        var statements = FixesOf(draft, findings);
        if (open && statements.Count <= MostOpenFixes)
        {
            draft.AddFixesByAdvice(statements, collapsePreflight: true);
        }
        else if (statements.Count > 0)
        {
            draft.Collapse("How to fix", () => draft.AddFixesInPlace(statements));
        }
    }

    private static void AddFixesInPlace(this CommentDraft draft, List<List<Finding>> statements)
    {
        draft.AddFixesByAdvice(statements.Take(MostFixes), collapsePreflight: false);
        if (statements.Count > MostFixes)
        {
            draft.Add($"These are the first {MostFixes} fixes.");
        }
    }

    // Advice that several statements share is given once.
    private static void AddFixesByAdvice(
        this CommentDraft draft,
        IEnumerable<List<Finding>> statements,
        bool collapsePreflight
    )
    {
        foreach (
            var alike in statements.GroupBy(statement =>
                (statement[0].Rule.Id, statement[0].Location.File, statement[0].Help)
            )
        )
        {
            draft.AddFix([.. alike], collapsePreflight);
        }
    }

    private static void AddFix(this CommentDraft draft, List<List<Finding>> statements, bool collapsePreflight)
    {
        var first = statements[0][0];
        var others = statements.Count > 1 ? $" and {statements.Count - 1} more" : "";
        draft.Add(
            $"**Fix** for {draft.Place(first.Location.File, first.Location.Line)}{others}{(first.Help is null ? ":" : ". " + About(first.Help, first.Target))}"
        );
        foreach (var fix in statements.Select(statement => statement[0].Fix?.Text).OfType<string>())
        {
            draft.AddSql(fix);
        }

        var preflight = string.Join(
            '\n',
            statements
                .SelectMany(statement => statement)
                .Select(finding => finding.Preflight)
                .OfType<string>()
                .Distinct()
        );
        if (preflight.Length > 0 && collapsePreflight)
        {
            draft.Collapse("Would it fail on your database? Run this read-only query", () => draft.AddSql(preflight));
        }
        else if (preflight.Length > 0)
        {
            draft.Add("Would it fail on your database? Run this read-only query:");
            draft.AddSql(preflight);
        }
    }

    /// <summary>SQL is never cut: half a statement could still run.</summary>
    private static void AddSql(this CommentDraft draft, string sql) =>
        draft.Add(
            sql.Length <= LongestSql
                ? Block("sql", sql)
                : "The SQL is too long to show here; `migration-check check` prints it."
        );

    /// <summary>Paths in the configuration start at its own folder.</summary>
    private static string FromConfiguration(CommentContext context, string file) =>
        TreePath.FolderOf(context.ConfigurationFile) is { Length: > 0 } folder ? TreePath.Between(folder, file) : file;

    private static string TomlString(string text) =>
        $"\"{string.Concat(text.Select(c => c is '"' or '\\' ? $"\\{c}" : char.IsControl(c) ? $"\\u{(int)c:X4}" : c.ToString()))}\"";
}
