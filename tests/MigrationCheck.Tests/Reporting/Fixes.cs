using MigrationCheck.Diagnostics;

namespace MigrationCheck.Tests.Reporting;

internal static class Fixes
{
    /// <summary>A fix of which a report needs only the text.</summary>
    public static Fix Showing(string text) => new(text, [], Applicability.Unsafe);
}
