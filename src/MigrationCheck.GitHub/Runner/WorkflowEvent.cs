using System.Text.Json;
using MigrationCheck.GitHub.Api;
using MigrationCheck.GitHub.Trees;

namespace MigrationCheck.GitHub.Runner;

/// <summary>The repository that the workflow runs in, and what started it.</summary>
internal sealed record WorkflowEvent(string Owner, string Name, Trigger Trigger)
{
    private const string BranchPrefix = "refs/heads/";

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
        var trigger = ReadTrigger(payload, environment);
        var repository = environment["GITHUB_REPOSITORY"] ?? payload.Repository?.FullName;
        if (repository?.Split('/') is not [var owner, var name] || !IsName(owner) || !IsName(name))
        {
            throw new InputException("GITHUB_REPOSITORY must have the form owner/name.");
        }

        return new WorkflowEvent(owner, name, trigger);
    }

    private static Trigger ReadTrigger(EventPayload payload, RunnerEnvironment environment)
    {
        var eventName = environment["GITHUB_EVENT_NAME"];
        if (payload.MergeGroup is { } group)
        {
            var baseCommit = RequireHash(group.BaseSha, "The event's base");
            return new MergeGroupTrigger(baseCommit, RequireHash(group.HeadSha, "The event's head"));
        }

        if (payload.PullRequest is { } pullRequest && (pullRequest.Number ?? payload.Number) is { } number)
        {
            RequireHash(pullRequest.Base.Sha, "The event's base");
            RequireHash(pullRequest.Head.Sha, "The event's head");
            return new PullRequestTrigger(number, pullRequest);
        }

        return eventName switch
        {
            "push" => ReadPush(payload),
            "workflow_dispatch" or "schedule" => new AuditTrigger(RequireHash(environment["GITHUB_SHA"], "GITHUB_SHA")),
            _ => throw new InputException(
                $"The event '{eventName}' has no change to check. Run the action on pull_request, "
                    + "pull_request_target or merge_group, on push, or for an audit on workflow_dispatch or schedule."
            ),
        };
    }

    private static Trigger ReadPush(EventPayload payload)
    {
        var before = RequireHash(payload.Before, "The event's 'before'");
        var after = RequireHash(payload.After, "The event's 'after'");
        if (IsNoCommit(after))
        {
            return new IdleTrigger("This push deletes a branch or a tag, so there is nothing to check.");
        }

        var reference = payload.Ref ?? throw new InputException("The event does not name the branch that was pushed.");
        if (!reference.StartsWith(BranchPrefix, StringComparison.Ordinal))
        {
            return new IdleTrigger("Nothing was checked, because this push is of a tag and not of a branch.");
        }

        return new PushTrigger(reference[BranchPrefix.Length..], IsNoCommit(before) ? null : before, after)
        {
            DefaultBranch = payload.Repository?.DefaultBranch,
            IsForced = payload.Forced,
        };
    }

    /// <summary>Git writes a hash of zeros for a branch that does not exist yet, or no longer.</summary>
    private static bool IsNoCommit(string hash) => hash.All(digit => digit == '0');

    private static string RequireHash(string? text, string source) =>
        Blob.IsHash(text) ? text : throw new InputException($"{source} is not a commit hash.");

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
