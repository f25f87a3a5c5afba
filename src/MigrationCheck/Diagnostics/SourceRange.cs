namespace MigrationCheck.Diagnostics;

/// <summary>A place in a file as written. Both numbers start at 1, and the column counts UTF-16 code units.</summary>
internal readonly record struct SourcePosition(int Line, int Column);

/// <summary>A part of a file as written; <paramref name="End"/> is exclusive.</summary>
internal readonly record struct SourceRange(SourcePosition Start, SourcePosition End);
