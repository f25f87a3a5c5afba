using MigrationCheck.Diagnostics;
using MigrationCheck.Histories;
using MigrationCheck.Parsing;

namespace MigrationCheck.Analysis;

/// <summary>The <c>-- verify: ack</c> comments of one migration.</summary>
internal sealed class Acknowledgements
{
    private readonly string _path;
    private readonly MigrationScript _script;
    private readonly List<Entry> _entries = [];
    private readonly List<Notice> _faults = [];

    private Acknowledgements(string path, MigrationScript script)
    {
        _path = path;
        _script = script;
        var sql = new SqlText(script.Sql, new TextSpan(0, script.Sql.Length));
        foreach (var comment in SqlComments.In(sql))
        {
            var line = script.Locate(comment.Span.Start).Line;
            AddAll(LinesOf(comment.ToString()), line, () =>
                new Scope(StatementSplitter.Next(sql.Source, comment.Span.End))
            );
        }

        foreach (var comment in script.CodeComments)
        {
            var line = script.Source.PositionOf(comment.Start).Line;
            AddAll(comment.Text.Split('\n'), line, () => new Scope(comment.Next, IsInCode: true));
        }
    }

    /// <summary>Reads a script's acknowledgements. Returns null for a script that plainly has none.</summary>
    public static Acknowledgements? In(string path, MigrationScript script) =>
        script.CodeComments.Count > 0 || AcknowledgementComment.MayOccurIn(script.Sql)
            ? new Acknowledgements(path, script)
            : null;

    /// <summary>
    /// Marks the comments that cover the finding as used, and returns the reason, if there is such a comment.
    /// </summary>
    public string? Use(Finding finding)
    {
        var covering = _entries.FindAll(entry => entry.Covers(finding, _script));
        foreach (var entry in covering)
        {
            entry.IsUsed = true;
        }

        // A reason given for the statement wins over one given for the whole file.
        var closest = covering.Find(entry => entry.Statement is not null) ?? covering.FirstOrDefault();
        return closest?.Reason;
    }

    /// <summary>
    /// What <see cref="Unused"/> would say of the comments that are used, for another part of the file.
    /// </summary>
    public IEnumerable<Notice> Disproved() => _entries.Where(entry => entry.IsUsed).Select(MatchesNothing);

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

    private void AddAll(string[] lines, int firstLine, Func<Scope> findNextStatement)
    {
        foreach (var (index, line) in lines.Index())
        {
            if (AcknowledgementComment.Parse(line) is { } written)
            {
                Add(written, firstLine + index, findNextStatement);
            }
        }
    }

    private void Add(AcknowledgementComment comment, int line, Func<Scope> findNextStatement)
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

        var statement = comment.CoversNextStatementOnly ? findNextStatement() : null;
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

    /// <summary>A statement of the SQL or, for a comment in code, a part of that code.</summary>
    private sealed record Scope(TextSpan Span, bool IsInCode = false)
    {
        public bool Contains(int sqlOffset, MigrationScript script) =>
            Span.Contains(IsInCode ? script.Map.ToSource(sqlOffset) : sqlOffset);
    }

    /// <summary>A well-formed acknowledgement.</summary>
    /// <param name="Statement">What <c>ack-next</c> covers; null for the whole file.</param>
    private sealed record Entry(RuleDescriptor Rule, string Reason, int Line, Scope? Statement)
    {
        public bool IsUsed { get; set; }

        public bool Covers(Finding finding, MigrationScript script)
        {
            var isInScope = Statement is null || Statement.Contains(finding.Statement.Start, script);
            return finding.Rule == Rule && isInScope;
        }
    }
}
