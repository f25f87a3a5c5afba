using System.Security.Cryptography;
using System.Text;
using MigrationCheck.Files;

namespace MigrationCheck.Corpus.Sources;

/// <summary>
/// A project's SQL files and the files that order them. A full checkout gives the same tree as a copy of just those.
/// </summary>
internal sealed class CorpusTree : IFileTree
{
    private readonly string _folder;

    public CorpusTree(string folder, Pin pin)
    {
        _folder = folder;
        var paths = pin
            .Roots.SelectMany(root => FilesUnder(Path.Combine(folder, root), pin))
            .Where(IsMeasured)
            .Select(path => Path.GetRelativePath(folder, path).Replace('\\', '/'));
        Paths = [.. paths.Order(StringComparer.Ordinal)];
    }

    public IReadOnlyList<string> Paths { get; }

    /// <summary>The SHA-256 of what <c>sha256sum</c> prints for the files in order of path.</summary>
    public string Checksum
    {
        get
        {
            var listing = string.Concat(Paths.Select(path => $"{Hash(Read(path))}  {path}\n"));
            return Hash(Encoding.UTF8.GetBytes(listing));
        }
    }

    public void Prefetch(IReadOnlyCollection<string> paths) { }

    public byte[] Read(string path) => File.ReadAllBytes(Path.Combine(_folder, path));

    private static IEnumerable<string> FilesUnder(string root, Pin pin)
    {
        if (File.Exists(root))
        {
            return [root];
        }

        if (!Directory.Exists(root))
        {
            throw new InputException($"{pin.Name}: {root} does not exist.");
        }

        return Directory.EnumerateFiles(root, "*", SearchOption.AllDirectories);
    }

    private static bool IsMeasured(string path) =>
        Path.GetExtension(path) == ".sql"
        || Path.GetFileName(path) is "sqitch.plan" or "_journal.json" or "changelog.xml" or "migration_lock.toml";

    private static string Hash(byte[] bytes) => Convert.ToHexStringLower(SHA256.HashData(bytes));
}
