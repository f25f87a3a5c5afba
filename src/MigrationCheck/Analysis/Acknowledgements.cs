using MigrationCheck.Diagnostics;
using MigrationCheck.Histories;
using MigrationCheck.Parsing;

namespace MigrationCheck.Analysis;

/// <summary>The <c>-- verify: ack</c> comments of one migration.</summary>
internal sealed class Acknowledgements
{
    private const string Keyword = "verify";

    private readonly string _path;
    private readonly List<Entry> _entries = [];
    private readonly List<Notice> _faults = [];

    private Acknowledgements(string path, MigrationScript script)
    {
        _path = path;
        var sql = new SqlText(script.Sql, new TextSpan(0, script.Sql.Length));
        foreach (var comment in SqlComments.In(sql))
        {
            var line = script.Locate(comment.Span.Start).Line;
            var text = comment.ToString();
            foreach (
                var part in text.StartsWith("--", StringComparison.Ordinal)
                    ? [text]
                    : text[2..^(text.EndsWith("*/", StringComparison.Ordinal) && text.Length > 3 ? 2 : 0)].Split('\n')
            )
            {
                Read(part.AsSpan().TrimStart("-* \t"), line++, sql, comment.Span.End);
            }
        }
    }

    /// <summary>Null for a script that plainly has none.</summary>
    public static Acknowledgements? In(string path, MigrationScript script) =>
        MentionsKeyword(script.Sql) ? new Acknowledgements(path, script) : null;

    /// <summary>The reason of the comment that covers a finding, if any.</summary>
    public string? Use(Finding finding)
    {
        var covering = _entries.FindAll(entry =>
            entry.Rule == finding.Rule && (entry.Statement is not { } next || next.Contains(finding.Statement.Start))
        );
        covering.ForEach(entry => entry.IsUsed = true);
        return covering.OrderBy(entry => entry.Statement is null).FirstOrDefault()?.Reason;
    }

    /// <summary>The comments that have no effect, and why.</summary>
    public IEnumerable<Notice> Unused(Func<RuleDescriptor, bool> isEnabled) =>
        _faults
            .Concat(
                _entries
                    .Where(entry => !entry.IsUsed && isEnabled(entry.Rule))
                    .Select(entry => new Notice(
                        _path,
                        entry.Line,
                        $"This acknowledgement matches nothing: {entry.Rule.Id} has no finding in {(entry.Statement is null ? "this file" : "the next statement")}."
                    ))
            )
            .OrderBy(notice => notice.Line);

    private static bool MentionsKeyword(ReadOnlySpan<byte> sql)
    {
        // Of the keyword's letters, the last is the rarest.
        for (var end = 0; sql[end..].IndexOfAny((byte)'y', (byte)'Y') is >= 0 and var next; )
        {
            end += next + 1;
            if (end >= Keyword.Length && System.Text.Ascii.EqualsIgnoreCase(sql[(end - Keyword.Length)..end], Keyword))
            {
                return true;
            }
        }

        return false;
    }

    private static bool Take(ref ReadOnlySpan<char> text, string word)
    {
        var matches = text.StartsWith(word, StringComparison.OrdinalIgnoreCase);
        text = matches ? text[word.Length..].TrimStart() : text;
        return matches;
    }

    private static string TakeWord(ref ReadOnlySpan<char> text)
    {
        var length = 0;
        while (length < text.Length && !char.IsWhiteSpace(text[length]))
        {
            length++;
        }

        var word = text[..length].TrimEnd(":,").ToString();
        text = text[length..].TrimStart();
        return word;
    }

    private void Read(ReadOnlySpan<char> text, int line, SqlText sql, int end)
    {
        if (
            !Take(ref text, Keyword)
            || !Take(ref text, ":")
            || TakeWord(ref text).ToLowerInvariant() is not (("ack" or "ack-next") and var verb)
        )
        {
            return;
        }

        var name = TakeWord(ref text);
        var reason = text.TrimStart("-:–— ").Trim().ToString();
        if (RuleCatalog.Find(name) is not { } rule)
        {
            _faults.Add(
                new Notice(
                    _path,
                    line,
                    $"This acknowledgement has no effect: {(name == "" ? "it names no rule" : $"there is no rule {name}")}."
                )
            );
        }
        else if (reason == "")
        {
            _faults.Add(new Notice(_path, line, $"This acknowledgement has no effect: give a reason after {rule.Id}."));
        }
        else
        {
            _entries.Add(new Entry(rule, reason, line, verb == "ack" ? null : StatementSplitter.Next(sql.Source, end)));
        }
    }

    /// <param name="Statement">What <c>ack-next</c> covers; null for the whole file.</param>
    private sealed record Entry(RuleDescriptor Rule, string Reason, int Line, TextSpan? Statement)
    {
        public bool IsUsed { get; set; }
    }
}
