using System.Text.Json;
using System.Text.Json.Serialization;

namespace MigrationCheck.GitHub.Api;

// The few fields that the action reads. Those with a default may be missing from a reply.

internal sealed record ChangedFile(
    string Filename,
    string Status,
    string? Sha = null,
    string? PreviousFilename = null,
    string? Patch = null
);

internal sealed record CommitReference(string Sha);

internal sealed record Comparison(CommitReference? MergeBaseCommit = null, List<ChangedFile>? Files = null);

internal sealed record TreeItem(string Path, string Type, string Sha, string? Mode = null, long? Size = null);

internal sealed record TreeListing(List<TreeItem> Tree, bool Truncated = false);

internal sealed record EncodedBlob(string Content, string Encoding = "base64");

internal sealed record Account(string Login);

internal sealed record Comment(long Id, string? Body = null, Account? User = null);

internal sealed record CommentBody(string Body);

internal sealed record ErrorReply(string? Message = null, string? Type = null);

internal sealed record GraphQuery(string Query);

internal sealed record GraphBlob(string? Text = null);

internal sealed record GraphData(Dictionary<string, GraphBlob?>? Repository = null, Account? Viewer = null);

internal sealed record GraphReply(GraphData? Data = null, List<ErrorReply>? Errors = null);

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true
)]
[JsonSerializable(typeof(List<ChangedFile>))]
[JsonSerializable(typeof(Comparison))]
[JsonSerializable(typeof(TreeListing))]
[JsonSerializable(typeof(EncodedBlob))]
[JsonSerializable(typeof(List<Comment>))]
[JsonSerializable(typeof(CommentBody))]
[JsonSerializable(typeof(GraphQuery))]
[JsonSerializable(typeof(GraphReply))]
[JsonSerializable(typeof(Runner.EventPayload))]
internal sealed partial class GitHubJson : JsonSerializerContext;

/// <summary>Stands in for Octokit's serializer, which needs reflection that Native AOT does not have.</summary>
internal sealed class GeneratedSerializer : Octokit.Internal.IJsonSerializer
{
    public string Serialize(object item) => JsonSerializer.Serialize(item, item.GetType(), GitHubJson.Default);

    public T Deserialize<T>(string json) => (T)JsonSerializer.Deserialize(json, typeof(T), GitHubJson.Default)!;
}
