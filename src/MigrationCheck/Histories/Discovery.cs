using MigrationCheck.Diagnostics;

namespace MigrationCheck.Histories;

/// <summary>The result of a search for migrations.</summary>
/// <param name="Notices">What was skipped, and why. Line 0 stands for a whole file or folder.</param>
internal sealed record Discovery(IReadOnlyList<History> Histories, IReadOnlyList<Notice> Notices)
{
    /// <summary>The line of a notice that is about a whole file or folder.</summary>
    public const int NoLine = 0;
}
