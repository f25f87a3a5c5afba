using MigrationCheck.Diagnostics;
using MigrationCheck.Files;
using MigrationCheck.Histories;
using MigrationCheck.Options;

namespace MigrationCheck.Reporting.Markdown;

/// <summary>The commits that a comment's links point into.</summary>
/// <param name="RepositoryUrl">Such as <c>https://github.com/acme/shop</c>.</param>
internal sealed record CommitLinks(string RepositoryUrl, string Base, string Head)
{
    /// <summary>The paths to link at <see cref="Head"/>. The base may have moved on, so all others are linked at <see cref="Base"/>.</summary>
    public IReadOnlySet<string> ChangedPaths { get; init; } = new HashSet<string>();

    public string To(string path, int line) =>
        $"{RepositoryUrl}/blob/{(ChangedPaths.Contains(path) ? Head : Base)}/{TreePath.EscapeForUri(path)}{(line > 0 ? $"#L{line}" : "")}";
}

/// <summary>What a comment needs to know beside the report.</summary>
internal sealed record CommentContext
{
    /// <summary>The histories behind the report: advice depends on their tools.</summary>
    public IReadOnlyList<History> Histories { get; init; } = [];

    public CommitLinks? Links { get; init; }

    public string ConfigurationFile { get; init; } = ProjectConfiguration.DefaultFileName;

    public bool ChangesConfiguration { get; init; }

    /// <summary>The ids of the rules whose severity the configuration sets.</summary>
    public IReadOnlyCollection<RuleId> RulesWithSetSeverity { get; init; } = [];

    /// <summary>In UTF-16 code units; the default is what GitHub accepts as a comment.</summary>
    public int MaxLength { get; init; } = 65_536;

    /// <summary>The most rows of one table.</summary>
    public int MaxRows { get; init; } = 40;

    public Func<string, MeasuredClaim?> Claims { get; init; } = MeasuredClaims.For;

    /// <summary>The innermost history that holds the file.</summary>
    public History? HistoryOf(string file) =>
        Histories
            .Where(history => file != history.Root && TreePath.IsWithin(file, history.Root))
            .MaxBy(history => history.Root.Length);
}
