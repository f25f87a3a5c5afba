namespace MigrationCheck.GitHub.Api;

// These records hold only the fields that the action uses. A field with a default may be missing from a reply.

/// <summary>A file in the list of what a pull request or a comparison changes.</summary>
internal sealed record ChangedFile(
    string Filename,
    string Status,
    string? Sha = null,
    string? PreviousFilename = null,
    string? Patch = null
);

/// <summary>A commit, by its hash.</summary>
internal sealed record CommitReference(string Sha);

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
internal sealed record ErrorReply(string? Message = null, string? Type = null);

/// <summary>A GraphQL request.</summary>
internal sealed record GraphQuery(string Query);

/// <summary>A file's content as GraphQL sends it.</summary>
internal sealed record GraphBlob(string? Text = null);

/// <summary>The answer to one of our two GraphQL queries: blobs by their alias, or the token's account.</summary>
internal sealed record GraphData(Dictionary<string, GraphBlob?>? Repository = null, Account? Viewer = null);

/// <summary>A GraphQL reply, which can hold both data and errors.</summary>
internal sealed record GraphReply(GraphData? Data = null, List<ErrorReply>? Errors = null);
