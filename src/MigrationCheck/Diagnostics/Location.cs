namespace MigrationCheck.Diagnostics;

/// <summary>Where a finding points, in the file as written.</summary>
/// <param name="SourceLine">The text of that line, cut when very long; empty for a finding about a whole file.</param>
/// <param name="Length">How many characters of that line to underline.</param>
internal sealed record Location(string File, int Line, int Column, string SourceLine = "", int Length = 0)
{
    private const int MaxLineLength = 2000;

    /// <summary>How many characters of a very long line come before <see cref="SourceLine"/>.</summary>
    public int SourceStart { get; init; }

    /// <summary>In a file that is not SQL, the offset in its SQL, since one call may send many statements.</summary>
    public int? SqlOffset { get; init; }

    public static Location In(string file, SourceText source, SourcePosition start, int length)
    {
        var line = source.LineText(start.Line);
        if (line.Length <= MaxLineLength)
        {
            return new Location(file, start.Line, start.Column, line, length);
        }

        var skipped = Math.Clamp(start.Column - (MaxLineLength / 2), 0, line.Length - MaxLineLength);
        var kept = line.Substring(skipped, MaxLineLength);
        return new Location(file, start.Line, start.Column, kept, length) { SourceStart = skipped };
    }
}
