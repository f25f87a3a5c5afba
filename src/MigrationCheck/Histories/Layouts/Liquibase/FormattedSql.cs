using System.Globalization;
using MigrationCheck.Diagnostics;
using MigrationCheck.Histories.Scripts;

namespace MigrationCheck.Histories.Layouts.Liquibase;

/// <summary>A SQL file divided by <c>--changeset author:id</c> lines. Its <c>--rollback</c> lines are comments already.</summary>
internal static class FormattedSql
{
    public static void Shape(ScriptBuilder script)
    {
        var lines = Markers(script.Text);
        var changeSets = ChangeSets(lines, script.Text.Length);
        if (changeSets.Count == 0)
        {
            script.RunWhole(TransactionMode.Wrapped);
            return;
        }

        script.BlankAllButComments(new TextSpan(0, changeSets[0].Span.Start));
        BlankIgnoredLines(script, lines);
        AddProperties(script, lines);
        foreach (var changeSet in changeSets)
        {
            if (changeSet.Options.RunsOnPostgres)
            {
                changeSet.Options.AddSection(script, changeSet.Span);
            }
            else
            {
                script.Blank(changeSet.Span);
            }
        }
    }

    /// <summary>Adding a changeset to a merged file is how Liquibase is used, and so is editing one that runs on change.</summary>
    public static SplitEdit? Split(Action<ScriptBuilder> shape, byte[] merged, byte[] edited)
    {
        List<ChangeSet> before = ChangeSets(merged),
            after = ChangeSets(edited);
        if (before.Count == 0 && after.Count == 0)
        {
            return null;
        }

        var old = before.DistinctBy(changeSet => changeSet.Id).ToDictionary(changeSet => changeSet.Id);
        var pending = after
            .Where(changeSet =>
                !old.ContainsKey(changeSet.Id) || (changeSet.Options.RunsAgain && !IsUnchanged(changeSet))
            )
            .Select(changeSet => changeSet.Id)
            .ToHashSet();
        var isKeptEdited =
            after.Exists(changeSet => !pending.Contains(changeSet.Id) && !IsUnchanged(changeSet))
            || old.Keys.Except(after.Select(changeSet => changeSet.Id)).Any();
        return new SplitEdit(
            script => Keep(script, isPending: false),
            isKeptEdited,
            pending.Count == 0 ? null : script => Keep(script, isPending: true)
        );

        bool IsUnchanged(ChangeSet changeSet) =>
            changeSet
                .Span.Of(edited)
                .TrimEnd(" \t\n"u8)
                .SequenceEqual(old[changeSet.Id].Span.Of(merged).TrimEnd(" \t\n"u8));

        void Keep(ScriptBuilder script, bool isPending)
        {
            var others = ChangeSets(script.Text)
                .Where(changeSet => pending.Contains(changeSet.Id) != isPending)
                .Select(changeSet => changeSet.Span)
                .ToHashSet();
            shape(script);
            script.Sections.RemoveAll(section => others.Contains(section.Span));
            foreach (var span in others)
            {
                script.Blank(span);
            }
        }
    }

    private static List<CommentLine> Markers(byte[] text) =>
        CommentLine.Find(text, "liquibase", "changeset", "preconditions", "property", "ignoreLines");

    private static List<ChangeSet> ChangeSets(byte[] text) => ChangeSets(Markers(text), text.Length);

    private static List<ChangeSet> ChangeSets(List<CommentLine> lines, int length)
    {
        var changeSets = new List<ChangeSet>();
        var isFormatted = lines.Exists(line => line.Begins("liquibase formatted"));
        CommentLine? preconditions = null;
        for (var i = lines.Count - 1; i >= 0 && isFormatted; i--)
        {
            var line = lines[i];
            if (line.Begins("preconditions"))
            {
                preconditions = line;
            }
            else if (line.Begins("changeset") && line.Text.Contains(':'))
            {
                var own = preconditions;
                var span = new TextSpan(line.Span.Start, changeSets is [.., var next] ? next.Span.Start : length);
                changeSets.Add(
                    new ChangeSet(
                        IdOf(line.Text["changeset ".Length..]),
                        span,
                        new ChangeSetOptions(name => line.Option(name) ?? own?.Option(name))
                    )
                );
                preconditions = null;
            }
        }

        changeSets.Reverse();
        return changeSets;
    }

    // The author may hold spaces, and the id may if it is in quotes.
    private static string IdOf(string text)
    {
        var parts = text.Split(':', 2, StringSplitOptions.TrimEntries);
        return $"{parts[0]}:{(parts[1].StartsWith('"') ? parts[1].Split('"')[1] : parts[1].Split(' ')[0])}";
    }

    private static void BlankIgnoredLines(ScriptBuilder script, List<CommentLine> lines)
    {
        const string Marker = "ignoreLines:";
        int? start = null;
        foreach (var line in lines.Where(line => line.Text.StartsWith(Marker, StringComparison.OrdinalIgnoreCase)))
        {
            var end = line.Span.End;
            var isCount = int.TryParse(line.Text.AsSpan(Marker.Length), CultureInfo.InvariantCulture, out var count);
            for (; count > 0 && end < script.Text.Length; count--)
            {
                end = CommentLine.LineEnd(script.Text, end + 1);
            }

            start ??= line.Span.Start;
            if (isCount || line.Is(Marker + "end"))
            {
                script.Blank(new TextSpan(start.Value, end));
                start = null;
            }
        }
    }

    private static void AddProperties(ScriptBuilder script, List<CommentLine> lines)
    {
        var properties = new Dictionary<string, string>(script.ToolPlaceholders ?? new Dictionary<string, string>());
        foreach (
            var line in lines.Where(line => line.Begins("property") && new ChangeSetOptions(line.Option).RunsOnPostgres)
        )
        {
            if (line.Option("name") is { } name && line.Option("value") is { } value)
            {
                properties.TryAdd(name, value);
            }
        }

        script.ToolPlaceholders = properties;
    }

    private sealed record ChangeSet(string Id, TextSpan Span, ChangeSetOptions Options);
}
