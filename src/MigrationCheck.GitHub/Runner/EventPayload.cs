using MigrationCheck.GitHub.Api;

namespace MigrationCheck.GitHub.Runner;

/// <summary>The fields that the action reads from the JSON file in which the runner describes the event.</summary>
internal sealed record EventPayload(
    PullRequestPayload? PullRequest = null,
    MergeGroupPayload? MergeGroup = null,
    RepositoryPayload? Repository = null,
    int? Number = null
);

/// <summary>The pull request of a <c>pull_request</c> or <c>pull_request_target</c> event.</summary>
internal sealed record PullRequestPayload(CommitReference Base, CommitReference Head, int? Number = null);

/// <summary>The commits of a <c>merge_group</c> event.</summary>
internal sealed record MergeGroupPayload(string BaseSha, string HeadSha);

/// <summary>The repository of an event, named as <c>owner/name</c>.</summary>
internal sealed record RepositoryPayload(string? FullName = null);
