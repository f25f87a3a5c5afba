using Microsoft.Extensions.FileSystemGlobbing;

namespace MigrationCheck.Options;

/// <summary>Patterns with <c>*</c> and <c>**</c>. One that matches a folder matches everything in it.</summary>
internal sealed class Globs
{
    // The matcher wants a folder that paths are relative to, but it never looks at the disk.
    private const string ImaginaryRoot = "/tree";

    private readonly Matcher? _matcher;
    private readonly List<string> _patterns = [];

    /// <exception cref="InputException">A pattern is not valid.</exception>
    public Globs(IEnumerable<string> patterns)
    {
        foreach (var written in patterns)
        {
            var pattern = written.Replace('\\', '/').Trim('/');
            if (Fault(pattern) is { } fault)
            {
                throw new InputException($"The pattern '{written}' {fault}.");
            }

            _patterns.Add(written);
            _matcher ??= new Matcher(StringComparison.Ordinal);
            _matcher.AddInclude(pattern == "." ? "**" : pattern);
            _matcher.AddInclude(pattern + "/**");
        }
    }

    public static Globs None { get; } = new([]);

    public bool IsEmpty => _matcher is null;

    /// <summary>What is wrong with a pattern, as the rest of a sentence; null when nothing is.</summary>
    public static string? Fault(string pattern)
    {
        if (string.IsNullOrWhiteSpace(pattern.Trim('/', '\\')))
        {
            return "is empty";
        }

        if (pattern.Split('/', '\\').Contains(".."))
        {
            return "cannot hold '..'";
        }

        if (pattern.TrimStart('/', '\\').StartsWith('!') || pattern.AsSpan().ContainsAny('?', '{'))
        {
            return "may use only * and ** as wildcards";
        }

        return null;
    }

    public bool Matches(string relativePath) =>
        _matcher is not null && _matcher.Match(ImaginaryRoot, $"{ImaginaryRoot}/{relativePath}").HasMatches;

    /// <summary>The patterns, as written, that match none of the paths.</summary>
    public IEnumerable<string> Unmatched(IEnumerable<string> relativePaths) =>
        _patterns.Where(pattern => !MatchesAny(pattern, relativePaths));

    private static bool MatchesAny(string pattern, IEnumerable<string> relativePaths)
    {
        var glob = new Globs([pattern]);

        // Matching is slow and a repository may have a million files, so a plain search rules most of them out first.
        var longestLiteral = pattern.Split('*', '/', '\\', '.').MaxBy(part => part.Length)!;
        return relativePaths.Any(path => path.Contains(longestLiteral, StringComparison.Ordinal) && glob.Matches(path));
    }
}
