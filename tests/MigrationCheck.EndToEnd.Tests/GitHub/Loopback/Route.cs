namespace MigrationCheck.EndToEnd.Tests.GitHub.Loopback;

/// <summary>A method and a path as the OpenAPI description writes them.</summary>
internal sealed record Route(string Method, string Template)
{
    private const string Repository = "/repos/{owner}/{repo}";

    public static Route Files { get; } = new("GET", Repository + "/pulls/{pull_number}/files");

    public static Route Pull { get; } = new("GET", Repository + "/pulls/{pull_number}");

    public static Route Reference { get; } = new("GET", Repository + "/git/ref/{ref}") { TakesSlashes = true };

    public static Route Branch { get; } = new("GET", Repository + "/branches/{branch}") { TakesSlashes = true };

    public static Route Commits { get; } = new("GET", Repository + "/commits");

    public static Route Compare { get; } = new("GET", Repository + "/compare/{basehead}");

    public static Route Tree { get; } = new("GET", Repository + "/git/trees/{tree_sha}");

    public static Route Blob { get; } = new("GET", Repository + "/git/blobs/{file_sha}");

    public static Route Comments { get; } = new("GET", Repository + "/issues/{issue_number}/comments");

    public static Route Post { get; } = new("POST", Repository + "/issues/{issue_number}/comments");

    public static Route Patch { get; } = new("PATCH", Repository + "/issues/comments/{comment_id}");

    public static Route User { get; } = new("GET", "/user");

    public static Route GraphQl { get; } = new("POST", "/graphql");

    public static IReadOnlyList<Route> Rest { get; } =
    [Files, Pull, Reference, Branch, Commits, Compare, Tree, Blob, Comments, Post, Patch, User];

    /// <summary>Whether the last parameter may span several segments, as a branch's name does.</summary>
    private bool TakesSlashes { get; init; }

    /// <summary>
    /// The value of the path's own parameter, if it has one; null when the request is not for this route of that
    /// repository.
    /// </summary>
    public string? Match(string method, string path, string repository)
    {
        var expected = Template.Replace("{owner}/{repo}", repository).Split('/');
        var actual = path.Split('/', TakesSlashes ? expected.Length : int.MaxValue);
        var matches =
            method == Method
            && expected.Length == actual.Length
            && expected.Zip(actual).All(part => part.First == part.Second || part.First.StartsWith('{'));
        return matches ? expected.Zip(actual).FirstOrDefault(part => part.First.StartsWith('{')).Second ?? "" : null;
    }
}
