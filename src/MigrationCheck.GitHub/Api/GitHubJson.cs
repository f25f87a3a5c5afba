using System.Text.Json;
using System.Text.Json.Serialization;

namespace MigrationCheck.GitHub.Api;

/// <summary>The generated code that reads and writes GitHub's JSON.</summary>
[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true
)]
[JsonSerializable(typeof(List<ChangedFile>))]
[JsonSerializable(typeof(Comparison))]
[JsonSerializable(typeof(PullRequestState))]
[JsonSerializable(typeof(GitReference))]
[JsonSerializable(typeof(BranchState))]
[JsonSerializable(typeof(List<CommitReference>))]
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
