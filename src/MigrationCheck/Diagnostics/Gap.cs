namespace MigrationCheck.Diagnostics;

/// <summary>Something that was not analyzed.</summary>
/// <param name="IsChecked">It lies in a checked migration, so the report must not read as an all-clear.</param>
internal sealed record Gap(string File, int Line, string Reason, bool IsChecked = false);
