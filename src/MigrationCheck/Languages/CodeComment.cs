using MigrationCheck.Diagnostics;

namespace MigrationCheck.Languages;

/// <summary>A comment in a migration that is not written in SQL.</summary>
/// <param name="Text">What it says, without the marks that open and close it.</param>
/// <param name="Start">Its offset in the file.</param>
/// <param name="Next">The statement or list item that follows it, which is what <c>ack-next</c> covers.</param>
internal sealed record CodeComment(string Text, int Start, TextSpan Next);
