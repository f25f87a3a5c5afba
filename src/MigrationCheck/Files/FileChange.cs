namespace MigrationCheck.Files;

/// <summary>A file that a change touches. When it is renamed, the two paths differ.</summary>
/// <param name="OldPath">Null when the file is added.</param>
/// <param name="NewPath">Null when the file is removed.</param>
internal sealed record FileChange(string? OldPath, string? NewPath);
