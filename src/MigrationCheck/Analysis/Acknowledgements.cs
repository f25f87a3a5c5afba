using MigrationCheck.Diagnostics;
using MigrationCheck.Histories;
using MigrationCheck.Parsing;

namespace MigrationCheck.Analysis;

/// <summary>The <c>-- verify: ack</c> comments of one migration.</summary>
internal sealed class Acknowledgements
{
    private readonly string _path;
    private readonly List<Entry> _entries = [];
    private readonly List<Notice> _faults = [];

    private Acknowledgements(string path, MigrationScript script)
    {
        _path = path;
        var sql = new SqlText(script.Sql, new TextSpan(0, script.Sql.Length));
        foreach (var comment in SqlComments.In(sql))
        {
            var lineNumber = script.Locate(comment.Span.Start).Line;
            foreach (var line in LinesOf(comment.ToString()))
            {
                if (AcknowledgementComment.Parse(line) is { } written)
                {
                    Add(written, lineNumber, sql, comment.Span.End);
                }

                lineNumber++;
            }
        }
    }

    /// <summary>Reads a script's acknowledgements. Returns null for a script that plainly has none.</summary>
    public static Acknowledgements? In(string path, MigrationScript script) =>
        AcknowledgementComment.MayOccurIn(script.Sql) ? new Acknowledgements(path, script) : null;

    /// <summary>
    /// Marks the comments that cover the finding as used, and returns the reason, if there is such a comment.
    /// </summary>
    public string? Use(Finding finding)
    {
        var covering = _entries.FindAll(entry => entry.Covers(finding));
        foreach (var entry in covering)
        {
            entry.IsUsed = true;
        }

        // A reason given for the statement wins over one given for the whole file.
        var closest = covering.Find(entry => entry.Statement is not null) ?? covering.FirstOrDefault();
        return closest?.Reason;
    }

    /// <summary>The comments that have no effect, and why.</summary>
    public IEnumerable<Notice> Unused(Func<RuleDescriptor, bool> isEnabled)
    {
        var unmatched = _entries.Where(entry => !entry.IsUsed && isEnabled(entry.Rule)).Select(MatchesNothing);
        return _faults.Concat(unmatched).OrderBy(notice => notice.Line);
    }

    private static string[] LinesOf(string comment)
    {
        if (comment.StartsWith("--", StringComparison.Ordinal))
        {
            return [comment];
        }

        // A block comment at the end of a file may never be closed.
        var body = comment["/*".Length..];
        if (body.EndsWith("*/", StringComparison.Ordinal))
        {
            body = body[..^"*/".Length];
        }

        return body.Split('\n');
    }

    private void Add(AcknowledgementComment comment, int line, SqlText sql, int commentEnd)
    {
        if (RuleCatalog.Find(comment.RuleName) is not { } rule)
        {
            AddFault(line, comment.RuleName == "" ? "it names no rule" : $"there is no rule {comment.RuleName}");
            return;
        }

        if (comment.Reason == "")
        {
            AddFault(line, $"give a reason after {rule.Id}");
            return;
        }

        TextSpan? statement = comment.CoversNextStatementOnly ? StatementSplitter.Next(sql.Source, commentEnd) : null;
        _entries.Add(new Entry(rule, comment.Reason, line, statement));
    }

    private void AddFault(int line, string cause) =>
        _faults.Add(new Notice(_path, line, $"This acknowledgement has no effect: {cause}."));

    private Notice MatchesNothing(Entry entry)
    {
        var scope = entry.Statement is null ? "this file" : "the next statement";
        var message = $"This acknowledgement matches nothing: {entry.Rule.Id} has no finding in {scope}.";
        return new Notice(_path, entry.Line, message);
    }

    /// <summary>A well-formed acknowledgement.</summary>
    /// <param name="Statement">What <c>ack-next</c> covers; null for the whole file.</param>
    private sealed record Entry(RuleDescriptor Rule, string Reason, int Line, TextSpan? Statement)
    {
        public bool IsUsed { get; set; }

        public bool Covers(Finding finding)
        {
            var isInScope = Statement is null || Statement.Value.Contains(finding.Statement.Start);
            return finding.Rule == Rule && isInScope;
        }
    }
}
