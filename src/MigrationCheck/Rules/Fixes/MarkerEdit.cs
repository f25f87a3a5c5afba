using MigrationCheck.Diagnostics;
using MigrationCheck.Histories;
using MigrationCheck.Histories.Scripts;
using MigrationCheck.Parsing;

namespace MigrationCheck.Rules.Fixes;

/// <summary>Writes a tool's no-transaction marker where that tool looks for it.</summary>
internal static class MarkerEdit
{
    private static readonly TextSpan Top = new(0, 0);

    /// <param name="statementStart">Where in the file the statement starts that needs the marker.</param>
    /// <returns>A change to the file as written; null where the marker has no place.</returns>
    public static Replacement? For(MigrationScript script, MigrationTool tool, int statementStart)
    {
        if (tool.NoTransactionMarker is not { } marker)
        {
            return null;
        }

        var file = script.Source.Bytes;
        return tool.MarkerPlace switch
        {
            MarkerPlace.UpLine => OnUpLine(file[..statementStart], marker),
            MarkerPlace.Header => InHeader(file, marker),
            _ => OnFirstLine(file, marker),
        };
    }

    /// <summary>Whether the marker would also take the transaction from a rollback of several statements.</summary>
    public static bool AffectsRollback(MigrationScript script, MigrationTool tool)
    {
        const int OneEachWay = 2;
        var statements = StatementSplitter.Split(script.Source.Bytes, new TextSpan(0, script.Source.Length));
        return tool.MarkerPlace != MarkerPlace.UpLine && statements.Count > OneEachWay;
    }

    // A committed migration of Graphile Migrate begins with its hashes, and only that tool can write those anew.
    private static Replacement? OnFirstLine(ReadOnlySpan<byte> file, string marker) =>
        file.StartsWith("--! "u8) ? null : new Replacement(Top, $"{marker}\n");

    private static Replacement? InHeader(ReadOnlySpan<byte> file, string marker)
    {
        // In "-- atlas:txmode none", the directive is "atlas:txmode" and the prefix of all directives is "atlas:".
        var directive = marker.Split(' ')[1];
        var directives = CommentLine.Find(file, directive[..(directive.IndexOf(':') + 1)]);
        if (directives.Exists(line => line.Begins(directive)))
        {
            return null;
        }

        var hasHeader = directives is [{ Span.Start: 0 }, ..];
        return new Replacement(Top, hasHeader ? $"{marker}\n" : $"{marker}\n\n");
    }

    /// <summary>Turns <c>-- migrate:up</c> into <c>-- migrate:up transaction:false</c>.</summary>
    private static Replacement? OnUpLine(ReadOnlySpan<byte> beforeStatement, string marker)
    {
        var optionStart = marker.LastIndexOf(' ');
        var upWords = marker["-- ".Length..optionStart];

        // A line that already has an option may say the opposite.
        if (CommentLine.Find(beforeStatement, upWords) is not [.., var line] || !line.Is(upWords))
        {
            return null;
        }

        var end = line.Span.Start + line.Span.Of(beforeStatement).TrimEnd(" \t"u8).Length;
        return new Replacement(new TextSpan(end, end), marker[optionStart..]);
    }
}
