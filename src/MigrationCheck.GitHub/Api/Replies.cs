namespace MigrationCheck.GitHub.Api;

// These records hold only the fields that the action uses. A field with a default may be missing from a reply.

/// <summary>A file in the list of what a pull request or a comparison changes.</summary>
internal sealed record ChangedFile(
    string Filename,
    string Status,
    string? Sha = null,
    string? PreviousFilename = null,
    string? Patch = null,
    long Additions = 0
);

/// <summary>A commit, by its hash.</summary>
internal sealed record CommitReference(string Sha);

/// <summary>One side of a pull request: a commit, the name of its branch, and the repository that has it.</summary>
internal sealed record PullRequestSide(string Sha, string? Ref = null, PullRequestRepository? Repo = null);

/// <summary>A repository, named as <c>owner/name</c>.</summary>
internal sealed record PullRequestRepository(string? FullName = null);

/// <summary>A pull request, as an event recorded it or as it is now.</summary>
internal sealed record PullRequestState(
    PullRequestSide Base,
    PullRequestSide Head,
    int? Number = null,
    bool? Merged = null
);

/// <summary>A git reference and the commit that it points at.</summary>
internal sealed record GitReference(CommitReference Object);

/// <summary>A branch and its tip.</summary>
internal sealed record BranchState(CommitReference Commit);

/// <summary>The result of comparing two commits.</summary>
internal sealed record Comparison(CommitReference? MergeBaseCommit = null, List<ChangedFile>? Files = null);

/// <summary>A file, a folder or a submodule in a git tree.</summary>
internal sealed record TreeItem(string Path, string Type, string Sha, string? Mode = null, long? Size = null);

/// <summary>The items of a git tree, and whether GitHub left some out.</summary>
internal sealed record TreeListing(List<TreeItem> Tree, bool Truncated = false);

/// <summary>A file's content as the REST API sends it.</summary>
internal sealed record EncodedBlob(string Content, string Encoding = "base64");

/// <summary>A user or a bot.</summary>
internal sealed record Account(string Login);

/// <summary>A comment on a pull request.</summary>
internal sealed record Comment(long Id, string? Body = null, Account? User = null);

/// <summary>The request that posts or updates a comment.</summary>
internal sealed record CommentBody(string Body);

/// <summary>An error from the REST API or from GraphQL.</summary>
internal sealed record ErrorReply(string? Message = null, string? Type = null)
{
    /// <summary>Whether a smaller GraphQL query may succeed. The error for one that timed out has no type.</summary>
    public bool MeansTooMuchWork() => Type is null or "RESOURCE_LIMITS_EXCEEDED" or "MAX_NODE_LIMIT_EXCEEDED";
}

/// <summary>A GraphQL request.</summary>
internal sealed record GraphQuery(string Query);

/// <summary>A file's content as GraphQL sends it.</summary>
internal sealed record GraphBlob(string? Text = null);

/// <summary>The texts of a batch of blobs. A text is null when its blob is binary, missing or left out.</summary>
/// <param name="IsPartial">GitHub ran out of time or resources, and left some out.</param>
internal sealed record BlobTexts(List<string?> Texts, bool IsPartial);

/// <summary>The answer to one of our two GraphQL queries: blobs by their alias, or the token's account.</summary>
internal sealed record GraphData(Dictionary<string, GraphBlob?>? Repository = null, Account? Viewer = null);

/// <summary>A GraphQL reply, which can hold both data and errors.</summary>
internal sealed record GraphReply(GraphData? Data = null, List<ErrorReply>? Errors = null);
