using System.Security.Cryptography;
using System.Text;

namespace MigrationCheck.GitHub.Trees;

/// <summary>A file or symbolic link in a commit.</summary>
/// <param name="Size">Null when GitHub did not say.</param>
internal sealed record Blob(string Sha, long? Size = null, bool IsLink = false)
{
    public static bool IsHash(string? text) => text is { Length: 40 or 64 } && text.All(char.IsAsciiHexDigit);

    /// <summary>Whether git gives this content this blob's name.</summary>
    public bool Matches(ReadOnlySpan<byte> content)
    {
        using var hash = IncrementalHash.CreateHash(
            Sha.Length == 64 ? HashAlgorithmName.SHA256 : HashAlgorithmName.SHA1
        );
        hash.AppendData(Encoding.ASCII.GetBytes($"blob {content.Length}\0"));
        hash.AppendData(content);
        return Convert.ToHexString(hash.GetHashAndReset()).Equals(Sha, StringComparison.OrdinalIgnoreCase);
    }
}
