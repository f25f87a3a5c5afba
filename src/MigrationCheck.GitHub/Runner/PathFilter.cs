using MigrationCheck.Diagnostics;
using MigrationCheck.Files;
using MigrationCheck.Options;

namespace MigrationCheck.GitHub.Runner;

/// <summary>The input <c>paths</c>: folders or globs, of which those with a leading <c>!</c> exclude.</summary>
internal sealed class PathFilter(IReadOnlyList<string> patterns)
{
    private readonly Globs _include = new(patterns.Where(pattern => !IsExclusion(pattern)));
    private readonly Globs _exclude = new(patterns.Where(IsExclusion).Select(pattern => pattern[1..]));

    public IReadOnlyList<string> Patterns => patterns;

    public bool IsEmpty => patterns.Count == 0;

    public bool Selects(string? path)
    {
        if (path is null)
        {
            return false;
        }

        var isIncluded = _include.IsEmpty || _include.Matches(path);
        return isIncluded && !_exclude.Matches(path);
    }

    public bool Selects(FileChange change) => Selects(change.OldPath) || Selects(change.NewPath);

    /// <summary>A notice for each including pattern that matches none of the files.</summary>
    public IEnumerable<Notice> NoticesOfUnmatched(IEnumerable<string> files) =>
        _include
            .Unmatched(files)
            .Select(pattern => $"'{pattern}' in the input 'paths' matches no file in the repository.")
            .Select(message => new Notice(File: "", Line: 0, message));

    private static bool IsExclusion(string pattern) => pattern.StartsWith('!');
}
