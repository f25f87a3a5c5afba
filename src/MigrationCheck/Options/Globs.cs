using Microsoft.Extensions.FileSystemGlobbing;

namespace MigrationCheck.Options;

/// <summary>Patterns with <c>*</c> and <c>**</c>. One that matches a folder matches everything in it.</summary>
internal sealed class Globs
{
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
            _matcher.AddInclude(pattern == "." ? "**" : pattern).AddInclude(pattern + "/**");
        }
    }

    public static Globs None { get; } = new([]);

    public bool IsEmpty => _matcher is null;

    /// <summary>What is wrong with a pattern, as the rest of a sentence; null when nothing is.</summary>
    public static string? Fault(string pattern) =>
        pattern switch
        {
            _ when string.IsNullOrWhiteSpace(pattern.Trim('/', '\\')) => "is empty",
            _ when pattern.Split('/', '\\').Contains("..") => "cannot hold '..'",
            _ when pattern.StartsWith('!') || pattern.AsSpan().ContainsAny('?', '{') =>
                "may use only * and ** as wildcards",
            _ => null,
        };

    public bool Matches(string relativePath) => _matcher?.Match("/tree", "/tree/" + relativePath).HasMatches == true;

    /// <summary>The patterns, as written, that match none of the paths.</summary>
    public IEnumerable<string> Unmatched(IEnumerable<string> relativePaths) =>
        _patterns.Where(pattern =>
        {
            // Matching is slow, and a repository may have a million files.
            var (alone, literal) = (
                new Globs([pattern]),
                pattern.Split('*', '/', '\\', '.').MaxBy(part => part.Length)!
            );
            return !relativePaths.Any(path => path.Contains(literal, StringComparison.Ordinal) && alone.Matches(path));
        });
}
