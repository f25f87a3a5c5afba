using System.Text.Json;
using MigrationCheck.GitHub.Api;
using MigrationCheck.GitHub.Trees;

namespace MigrationCheck.GitHub.Runner;

internal sealed record PullRequestPayload(CommitReference Base, CommitReference Head, int? Number = null);

internal sealed record MergeGroupPayload(string BaseSha, string HeadSha);

internal sealed record RepositoryPayload(string? FullName = null);

internal sealed record EventPayload(
    PullRequestPayload? PullRequest = null,
    MergeGroupPayload? MergeGroup = null,
    RepositoryPayload? Repository = null,
    int? Number = null
);

/// <summary>The change that the workflow runs for.</summary>
/// <param name="PullRequest">Its number; null for a merge group.</param>
internal sealed record WorkflowEvent(string Owner, string Name, string Base, string Head, int? PullRequest)
{
    public static WorkflowEvent Read(RunnerEnvironment environment)
    {
        var path = environment["GITHUB_EVENT_PATH"]
            ?? throw new InputException(
                "GITHUB_EVENT_PATH is not set. `migration-check action` runs in GitHub Actions; elsewhere, use `migration-check check`."
            );
        var payload = ReadPayload(path);
        var (baseCommit, headCommit, number) = payload switch
        {
            { MergeGroup: { } group } => (group.BaseSha, group.HeadSha, (int?)null),
            { PullRequest: { } pull } when (pull.Number ?? payload.Number) is { } known => (
                pull.Base.Sha,
                pull.Head.Sha,
                known
            ),
            _ => throw new InputException(
                $"The event '{environment["GITHUB_EVENT_NAME"]}' has no pull request to check. Run the action on pull_request, pull_request_target or merge_group."
            ),
        };
        if (!Blob.IsHash(baseCommit) || !Blob.IsHash(headCommit))
        {
            throw new InputException($"{path}: the event's base or head is not a commit hash.");
        }

        return
            (environment["GITHUB_REPOSITORY"] ?? payload.Repository?.FullName)?.Split('/') is [var owner, var name]
            && IsName(owner)
            && IsName(name)
            ? new WorkflowEvent(owner, name, baseCommit, headCommit, number)
            : throw new InputException("GITHUB_REPOSITORY must have the form owner/name.");
    }

    private static bool IsName(string text) =>
        text.Length > 0 && text.All(c => char.IsAsciiLetterOrDigit(c) || c is '-' or '_' or '.');

    private static EventPayload ReadPayload(string path)
    {
        try
        {
            return JsonSerializer.Deserialize(File.ReadAllText(path), GitHubJson.Default.EventPayload)
                ?? new EventPayload();
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or JsonException)
        {
            throw new InputException($"{path}: the event cannot be read: {failure.Message}", failure);
        }
    }
}
