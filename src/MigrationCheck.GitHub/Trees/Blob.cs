using System.Diagnostics.CodeAnalysis;
using System.Security.Cryptography;
using System.Text;

namespace MigrationCheck.GitHub.Trees;

/// <summary>A file or symbolic link in a commit.</summary>
/// <param name="Size">Null when GitHub did not say.</param>
internal sealed record Blob(string Sha, long? Size = null, bool IsLink = false)
{
    private const int Sha1Digits = 40;
    private const int Sha256Digits = 64;

    /// <summary>For a blob without a <see cref="Size"/>, a guess that is good enough to fill batches by.</summary>
    public long? GuessedSize { get; init; }

    public static bool IsHash([NotNullWhen(true)] string? text) =>
        text is { Length: Sha1Digits or Sha256Digits } && text.All(char.IsAsciiHexDigit);

    /// <summary>A blob for content that is in no commit.</summary>
    public static Blob Of(byte[] content) => new(Hash(content, HashAlgorithmName.SHA256), content.Length);

    /// <summary>Whether the content, hashed as git does it, has this blob's hash.</summary>
    public bool Matches(ReadOnlySpan<byte> content)
    {
        var algorithm = Sha.Length == Sha256Digits ? HashAlgorithmName.SHA256 : HashAlgorithmName.SHA1;
        return Hash(content, algorithm).Equals(Sha, StringComparison.OrdinalIgnoreCase);
    }

    private static string Hash(ReadOnlySpan<byte> content, HashAlgorithmName algorithm)
    {
        using var hash = IncrementalHash.CreateHash(algorithm);
        hash.AppendData(Encoding.ASCII.GetBytes($"blob {content.Length}\0"));
        hash.AppendData(content);
        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }
}
