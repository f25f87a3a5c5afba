using MigrationCheck.Diagnostics;
using static MigrationCheck.Reporting.Markdown.MarkdownText;
using static MigrationCheck.Reporting.Wording;

namespace MigrationCheck.Reporting.Markdown;

/// <summary>The findings that ask for action, with those on one database table together.</summary>
internal static class FindingTable
{
    private const int LongList = 10;

    /// <summary>A name cannot wrap, so a long one would push the finding out of sight.</summary>
    private const int MaxTableNameLength = 28;

    /// <param name="findings">The most urgent first. A table stands where its first finding does.</param>
    public static void AddFindings(this CommentDraft draft, List<Finding> findings)
    {
        // The cut comes before the grouping, so that one table's locks cannot push out another table's error.
        var shown = findings.Take(draft.MaxRows).ToList();
        var mergesLocks = shown.Count > LongList;
        var tables = shown.GroupBy(TableOf).Select(table => RowsOf(table, mergesLocks)).ToList();
        var folded = TablesToFold(tables);

        AddRows(draft, [.. tables.Except(folded)]);
        if (folded.Count > 0)
        {
            var title = $"Locks and destructive changes on {Counted(folded.Count, "more table")}";
            draft.AddCollapsible(title, () => AddRows(draft, folded));
        }

        draft.AddNoteIfCut(shown.Count, findings.Count);
    }

    private static List<Row> RowsOf(IEnumerable<Finding> onOneTable, bool mergesLocks)
    {
        var rows = new List<Row>();
        foreach (var finding in onOneTable)
        {
            var alike = mergesLocks ? rows.Find(row => AreAlikeLocks(row.Finding, finding)) : null;
            if (alike is null)
            {
                rows.Add(new Row(finding, Alike: []));
            }
            else
            {
                alike.Alike.Add(finding);
            }
        }

        return rows;
    }

    private static bool AreAlikeLocks(Finding first, Finding later) =>
        later.Rule.Category == RuleCategory.Lock
        && IsOnlyRisk(first)
        && first.Rule == later.Rule
        && first.Location.File == later.Location.File;

    /// <summary>In a long list, the later tables are folded away unless something on them may fail.</summary>
    private static List<List<Row>> TablesToFold(List<List<Row>> tables)
    {
        var folded = new List<List<Row>>();
        var rowsBefore = 0;
        foreach (var table in tables)
        {
            if (rowsBefore >= LongList && table.TrueForAll(row => IsOnlyRisk(row.Finding)))
            {
                folded.Add(table);
            }

            rowsBefore += table.Count;
        }

        return folded;
    }

    private static bool IsOnlyRisk(Finding finding) =>
        finding.Severity != Severity.Error
        && FindingGroups.Of(finding) is FindingGroup.Lock or FindingGroup.Destructive;

    private static Target TableOf(Finding finding) =>
        finding.Target.Table is null ? Target.None : new Target(finding.Target.Schema, finding.Target.Table);

    private static void AddRows(CommentDraft draft, List<List<Row>> tables)
    {
        var cells = new List<string[]>();
        foreach (var table in tables)
        {
            foreach (var (index, row) in table.Index())
            {
                var tableCell = index == 0 ? TableCell(row.Finding) : "";
                cells.Add([tableCell, draft.LineLink(row.Finding.Location), FindingCell(draft, row)]);
            }
        }

        draft.AddTable(["Table", "Line", "Finding"], cells);
    }

    private static string TableCell(Finding finding)
    {
        var name = TableOf(finding).ToString();
        return name.Length == 0 ? "–" : Code(Cut(name, MaxTableNameLength));
    }

    private static string FindingCell(CommentDraft draft, Row row)
    {
        var finding = row.Finding;
        var icon = Verdict.IconOf(finding.Severity);
        var message = ProseWithName(finding.Message, finding.Target.ToString());
        var file = draft.OnlyFile is null ? $"<br><sub>{draft.FileName(finding.Location.File)}</sub>" : "";
        return $"{icon} **{finding.Rule.Id}** {message}{OtherLocks(draft, row.Alike)}{file}";
    }

    private static string OtherLocks(CommentDraft draft, List<Finding> locks)
    {
        if (locks.Count == 0)
        {
            return "";
        }

        var lines = string.Join(", ", locks.Select(finding => draft.LineLink(finding.Location)));
        return locks.Count == 1 ? $" Line {lines} locks this table too." : $" Lines {lines} lock this table too.";
    }

    /// <param name="Alike">Further locks on the same table, of which the row gives only the lines.</param>
    private sealed record Row(Finding Finding, List<Finding> Alike);
}
