using System.Security.Cryptography;
using System.Text;
using MigrationCheck.Files;

namespace MigrationCheck.Corpus.Sources;

/// <summary>A project's SQL files and the files that order them. A full checkout and a copy of just those give the same tree.</summary>
internal sealed class CorpusTree : IFileTree
{
    private readonly string _folder;

    public CorpusTree(string folder, Pin pin)
    {
        _folder = folder;
        var files = pin
            .Roots.Select(root => Path.Combine(folder, root))
            .SelectMany(root =>
                File.Exists(root) ? [root]
                : Directory.Exists(root) ? Directory.EnumerateFiles(root, "*", SearchOption.AllDirectories)
                : throw new InputException($"{pin.Name}: {root} does not exist.")
            );
        Paths =
        [
            .. files
                .Where(IsMeasured)
                .Select(path => Path.GetRelativePath(folder, path).Replace('\\', '/'))
                .Order(StringComparer.Ordinal),
        ];
    }

    public IReadOnlyList<string> Paths { get; }

    /// <summary>The SHA-256 of what <c>sha256sum</c> prints for the files in order of path.</summary>
    public string Checksum =>
        Hash(Encoding.UTF8.GetBytes(string.Concat(Paths.Select(path => $"{Hash(Read(path))}  {path}\n"))));

    public void Prefetch(IReadOnlyCollection<string> paths) { }

    public byte[] Read(string path) => File.ReadAllBytes(Path.Combine(_folder, path));

    private static bool IsMeasured(string path) =>
        Path.GetExtension(path) == ".sql"
        || Path.GetFileName(path) is "sqitch.plan" or "_journal.json" or "changelog.xml" or "migration_lock.toml";

    private static string Hash(byte[] bytes) => Convert.ToHexStringLower(SHA256.HashData(bytes));
}
