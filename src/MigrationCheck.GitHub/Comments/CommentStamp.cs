using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using MigrationCheck.GitHub.Api;
using MigrationCheck.GitHub.Runner;

namespace MigrationCheck.GitHub.Comments;

/// <summary>A hidden last line that tells which run and which step wrote a comment.</summary>
/// <param name="Scope">A hash of the inputs that choose what is checked. It tells one step from another.</param>
internal sealed record CommentStamp(long RunId, string Scope)
{
    public const int MaxLength = 64;

    private const int ScopeDigits = 8;

    public static CommentStamp? Of(long? runId, ActionInputs inputs)
    {
        if (runId is not { } id)
        {
            return null;
        }

        var rules = inputs.Rules?.Select(rule => rule.ToString()).Order(StringComparer.Ordinal).ToList() ?? [];
        var paths = inputs.Paths.Patterns.Order(StringComparer.Ordinal);
        var choices = $"{string.Join(',', rules)}\n{string.Join(',', paths)}\n{inputs.ConfigurationFile}";
        var hash = Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(choices)));
        return new CommentStamp(id, hash[..ScopeDigits]);
    }

    /// <summary>Only the last line counts, because the lines above it can quote a pull request.</summary>
    public static CommentStamp? Read(Comment comment)
    {
        var lastLine = (comment.Body ?? "").TrimEnd().Split('\n')[^1];
        if (lastLine.Split(' ') is not ["<!--", "run", var run, "scope", var scope, "-->"])
        {
            return null;
        }

        return long.TryParse(run, CultureInfo.InvariantCulture, out var id) ? new CommentStamp(id, scope) : null;
    }

    public string AppendTo(string text) => $"{text}\n<!-- run {RunId} scope {Scope} -->\n";
}
