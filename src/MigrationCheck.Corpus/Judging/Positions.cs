using MigrationCheck.Diagnostics;

namespace MigrationCheck.Corpus.Judging;

/// <summary>Relates a finding's line and column to the statements of its script.</summary>
internal static class Positions
{
    public static Step? StepAt(IEnumerable<Step> steps, Location location) =>
        steps.Where(step => IsAtOrBefore(step, step.Span.Start, location)).MaxBy(step => step.Span.Start);

    public static bool Covers(Step step, TextSpan span, Location location) =>
        IsAtOrBefore(step, span.Start, location) && !IsAtOrBefore(step, span.End, location);

    private static bool IsAtOrBefore(Step step, int offset, Location location)
    {
        var (line, column) = step.Script.Locate(offset);
        return (line, column).CompareTo((location.Line, location.Column)) <= 0;
    }
}
