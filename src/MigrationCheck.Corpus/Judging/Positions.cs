using MigrationCheck.Diagnostics;
using MigrationCheck.Histories;

namespace MigrationCheck.Corpus.Judging;

/// <summary>Relates a finding's line and column to the statements of its script.</summary>
internal static class Positions
{
    /// <summary>The last statement that starts at or before the location.</summary>
    public static Step? StepAt(IEnumerable<Step> steps, Location location) =>
        steps.Where(step => IsAtOrBefore(step, step.Span.Start, location)).MaxBy(step => step.Span.Start);

    /// <summary>Whether the location lies inside this range of the statement's script.</summary>
    public static bool Covers(Step step, TextSpan span, Location location) =>
        IsAtOrBefore(step, span.Start, location) && !IsAtOrBefore(step, span.End, location);

    /// <summary>Whether the location is in this script, and not in another that comes from the same file.</summary>
    public static bool LiesIn(MigrationScript script, Location location)
    {
        if (location.SqlOffset is not { } offset)
        {
            return Step.Of(script).Exists(step => Covers(step, step.Span, location));
        }

        return offset < script.Sql.Length
            && script.Locate(offset) == new SourcePosition(location.Line, location.Column);
    }

    private static bool IsAtOrBefore(Step step, int offset, Location location)
    {
        if (location.SqlOffset is { } sqlOffset)
        {
            return offset <= sqlOffset;
        }

        var (line, column) = step.Script.Locate(offset);
        return line < location.Line || (line == location.Line && column <= location.Column);
    }
}
