using MigrationCheck.Files;

namespace MigrationCheck.Reporting.Markdown;

/// <summary>The commits that a comment's links point into.</summary>
/// <param name="RepositoryUrl">Such as <c>https://github.com/acme/shop</c>.</param>
internal sealed record CommitLinks(string RepositoryUrl, string Base, string Head)
{
    private const int ShortHashLength = 7;

    /// <summary>
    /// The paths to link at <see cref="Head"/>. All others are linked at <see cref="Base"/>, which may have gained
    /// files that the head lacks.
    /// </summary>
    public IReadOnlySet<string> ChangedPaths { get; init; } = new HashSet<string>();

    /// <summary>The branch of which <see cref="Base"/> is the tip, if it is one.</summary>
    public string? BaseBranch { get; init; }

    public string ShortHead => Shorten(Head);

    public string ShortBase => Shorten(Base);

    /// <summary>The address of a line in a file. Line 0 stands for the whole file.</summary>
    public string To(string path, int line)
    {
        var commit = ChangedPaths.Contains(path) ? Head : Base;
        var anchor = line > 0 ? $"#L{line}" : "";
        return $"{RepositoryUrl}/blob/{commit}/{TreePath.EscapeForUri(path)}{anchor}";
    }

    private static string Shorten(string commit) => commit[..Math.Min(ShortHashLength, commit.Length)];
}
