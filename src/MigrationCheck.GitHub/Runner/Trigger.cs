using MigrationCheck.GitHub.Api;

namespace MigrationCheck.GitHub.Runner;

/// <summary>What started the workflow, as its event recorded it. A re-run gets the same record.</summary>
internal abstract record Trigger;

internal sealed record PullRequestTrigger(int Number, PullRequestState AtEvent) : Trigger
{
    public string Head => AtEvent.Head.Sha;
}

internal sealed record MergeGroupTrigger(string Base, string Head) : Trigger;

/// <param name="Before">Null when the push creates the branch.</param>
internal sealed record PushTrigger(string Branch, string? Before, string After) : Trigger
{
    public string? DefaultBranch { get; init; }

    public bool IsForced { get; init; }

    public bool IsToDefaultBranch => Branch == DefaultBranch;
}

/// <summary>An event without a change, which asks for every migration of a commit to be checked.</summary>
internal sealed record AuditTrigger(string Commit) : Trigger;

/// <summary>An event that brings no commit to a branch.</summary>
internal sealed record IdleTrigger(string Reason) : Trigger;
