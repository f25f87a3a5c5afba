using MigrationCheck.Files;
using MigrationCheck.Options;

namespace MigrationCheck.GitHub.Runner;

/// <summary>The input <c>paths</c>: folders or globs, of which those with a leading <c>!</c> exclude.</summary>
internal sealed class PathFilter(IReadOnlyList<string> patterns)
{
    private readonly Globs _include = new(patterns.Where(pattern => !IsExclusion(pattern)));
    private readonly Globs _exclude = new(patterns.Where(IsExclusion).Select(pattern => pattern[1..]));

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

    /// <summary>The including patterns that match none of the files.</summary>
    public IEnumerable<string> Unmatched(IEnumerable<string> files) => _include.Unmatched(files);

    private static bool IsExclusion(string pattern) => pattern.StartsWith('!');
}
