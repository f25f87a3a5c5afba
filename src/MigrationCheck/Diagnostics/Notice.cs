namespace MigrationCheck.Diagnostics;

/// <summary>
/// Something to tell the reader that is no finding: an acknowledgement without effect, a skipped folder.
/// </summary>
internal sealed record Notice(string File, int Line, string Message);
