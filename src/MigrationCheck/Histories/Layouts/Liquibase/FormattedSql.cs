using System.Globalization;
using MigrationCheck.Diagnostics;
using MigrationCheck.Histories.Scripts;

namespace MigrationCheck.Histories.Layouts.Liquibase;

/// <summary>
/// Shapes a SQL file that is divided by <c>--changeset author:id</c> lines. Its <c>--rollback</c> lines need no
/// handling, since they are comments already.
/// </summary>
internal static class FormattedSql
{
    private const string IgnoreMarker = "ignoreLines:";

    public static void Shape(ScriptBuilder script)
    {
        var markers = ChangeSet.MarkersIn(script.Text);
        var changeSets = ChangeSet.FindAll(markers, script.Text.Length);
        if (changeSets.Count == 0)
        {
            script.RunWhole(TransactionMode.Wrapped);
            return;
        }

        script.BlankAllButComments(new TextSpan(0, changeSets[0].Span.Start));
        BlankIgnoredLines(script, markers);
        AddProperties(script, markers);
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

    // "--ignoreLines:2" hides the next two lines. "--ignoreLines:start" hides all up to "--ignoreLines:end".
    private static void BlankIgnoredLines(ScriptBuilder script, List<CommentLine> markers)
    {
        int? start = null;
        foreach (var line in markers.Where(IsIgnoreMarker))
        {
            start ??= line.Span.Start;
            var argument = line.Text.AsSpan(IgnoreMarker.Length);
            var isCount = int.TryParse(argument, CultureInfo.InvariantCulture, out var count);
            if (isCount || line.Is(IgnoreMarker + "end"))
            {
                script.Blank(new TextSpan(start.Value, SkipLines(script.Text, line.Span.End, count)));
                start = null;
            }
        }
    }

    private static bool IsIgnoreMarker(CommentLine line) =>
        line.Text.StartsWith(IgnoreMarker, StringComparison.OrdinalIgnoreCase);

    /// <summary>From the end of one line, the end of the line that lies so many further down.</summary>
    private static int SkipLines(byte[] text, int lineEnd, int count)
    {
        for (var skipped = 0; skipped < count && lineEnd < text.Length; skipped++)
        {
            lineEnd = Lines.EndOf(text, lineEnd + 1);
        }

        return lineEnd;
    }

    // The first value of a property wins, so those from the changelogs come before the file's own.
    private static void AddProperties(ScriptBuilder script, List<CommentLine> markers)
    {
        var properties = script.ToolPlaceholders?.ToDictionary() ?? [];
        foreach (var line in markers.Where(IsPropertyForPostgres))
        {
            if (line.Option("name") is { } name && line.Option("value") is { } value)
            {
                properties.TryAdd(name, value);
            }
        }

        script.ToolPlaceholders = properties;
    }

    private static bool IsPropertyForPostgres(CommentLine line) =>
        line.Begins("property") && new ChangeSetOptions(line.Option).RunsOnPostgres;
}
