using MigrationCheck.Diagnostics;
using MigrationCheck.Files;
using MigrationCheck.Histories;
using MigrationCheck.Options;

namespace MigrationCheck.Reporting.Markdown;

/// <summary>What a comment needs to know beside the report.</summary>
internal sealed record CommentContext
{
    /// <summary>The histories that the report is about. The advice depends on their migration tools.</summary>
    public IReadOnlyList<History> Histories { get; init; } = [];

    /// <summary>Null when there are no commits to link to, as on the command line.</summary>
    public CommitLinks? Links { get; init; }

    public string ConfigurationFile { get; init; } = ProjectConfiguration.DefaultFileName;

    public bool ChangesConfiguration { get; init; }

    /// <summary>The ids of the rules whose severity the configuration sets.</summary>
    public IReadOnlyCollection<RuleId> RulesWithSetSeverity { get; init; } = [];

    /// <summary>The most UTF-16 code units of the whole text. The default is GitHub's limit for a comment.</summary>
    public int MaxLength { get; init; } = 65_536;

    /// <summary>The most rows of one table.</summary>
    public int MaxRows { get; init; } = 40;

    /// <summary>Looks up a measured claim by a label such as "DM-18" or "DM-18 error".</summary>
    public Func<string, MeasuredClaim?> Claims { get; init; } = MeasuredClaims.For;

    /// <summary>The innermost history that holds the file.</summary>
    public History? HistoryOf(string file) =>
        Histories
            .Where(history => file != history.Root && TreePath.IsWithin(file, history.Root))
            .MaxBy(history => history.Root.Length);
}
