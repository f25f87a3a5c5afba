using System.Text.Json;
using MigrationCheck.GitHub.Api;
using MigrationCheck.GitHub.Trees;

namespace MigrationCheck.GitHub.Runner;

/// <summary>The change that the workflow runs for.</summary>
/// <param name="PullRequest">Its number; null for a merge group.</param>
internal sealed record WorkflowEvent(string Owner, string Name, string Base, string Head, int? PullRequest)
{
    public static WorkflowEvent Read(RunnerEnvironment environment)
    {
        var path = environment["GITHUB_EVENT_PATH"];
        if (path is null)
        {
            throw new InputException(
                "GITHUB_EVENT_PATH is not set. `migration-check action` runs in GitHub Actions; "
                    + "elsewhere, use `migration-check check`."
            );
        }

        var payload = ReadPayload(path);
        var (baseCommit, headCommit, pullRequest) = FindChange(payload, environment["GITHUB_EVENT_NAME"]);
        if (!Blob.IsHash(baseCommit) || !Blob.IsHash(headCommit))
        {
            throw new InputException($"{path}: the event's base or head is not a commit hash.");
        }

        var repository = environment["GITHUB_REPOSITORY"] ?? payload.Repository?.FullName;
        if (repository?.Split('/') is not [var owner, var name] || !IsName(owner) || !IsName(name))
        {
            throw new InputException("GITHUB_REPOSITORY must have the form owner/name.");
        }

        return new WorkflowEvent(owner, name, baseCommit, headCommit, pullRequest);
    }

    private static (string Base, string Head, int? PullRequest) FindChange(EventPayload payload, string? eventName)
    {
        if (payload.MergeGroup is { } group)
        {
            return (group.BaseSha, group.HeadSha, PullRequest: null);
        }

        var pullRequest = payload.PullRequest;
        var number = pullRequest?.Number ?? payload.Number;
        if (pullRequest is null || number is null)
        {
            throw new InputException(
                $"The event '{eventName}' has no pull request to check. "
                    + "Run the action on pull_request, pull_request_target or merge_group."
            );
        }

        return (pullRequest.Base.Sha, pullRequest.Head.Sha, number);
    }

    private static bool IsName(string text) => text.Length > 0 && text.All(IsNameCharacter);

    private static bool IsNameCharacter(char character) =>
        char.IsAsciiLetterOrDigit(character) || character is '-' or '_' or '.';

    private static EventPayload ReadPayload(string path)
    {
        try
        {
            var json = File.ReadAllText(path);
            return JsonSerializer.Deserialize(json, GitHubJson.Default.EventPayload) ?? new EventPayload();
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or JsonException)
        {
            throw new InputException($"{path}: the event cannot be read: {failure.Message}", failure);
        }
    }
}
