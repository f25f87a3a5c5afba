using MigrationCheck.GitHub.Api;

namespace MigrationCheck.GitHub.Runner;

/// <summary>The fields that the action reads from the JSON file in which the runner describes the event.</summary>
internal sealed record EventPayload(
    PullRequestState? PullRequest = null,
    MergeGroupPayload? MergeGroup = null,
    RepositoryPayload? Repository = null,
    int? Number = null,
    string? Ref = null,
    string? Before = null,
    string? After = null,
    bool Forced = false
);

/// <summary>The commits of a <c>merge_group</c> event.</summary>
internal sealed record MergeGroupPayload(string BaseSha, string HeadSha);

/// <summary>The repository of an event, named as <c>owner/name</c>.</summary>
internal sealed record RepositoryPayload(string? FullName = null, string? DefaultBranch = null);
