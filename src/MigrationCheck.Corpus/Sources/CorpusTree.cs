using System.Security.Cryptography;
using System.Text;
using MigrationCheck.Files;
using MigrationCheck.Languages;

namespace MigrationCheck.Corpus.Sources;

/// <summary>
/// A project's migrations, the files that order them, and the settings that say how its tool runs them.
/// </summary>
internal sealed class CorpusTree : IFileTree
{
    private readonly string _folder;
    private readonly Pin _pin;

    public CorpusTree(string folder, Pin pin)
    {
        _folder = folder;
        _pin = pin;
        var paths = pin.AllPaths()
            .SelectMany(root => FilesUnder(Path.Combine(folder, root), pin))
            .Select(path => Path.GetRelativePath(folder, path).Replace('\\', '/'))
            .Where(path => pin.Sources is not null || IsMeasured(path) || HoldsSettings(path))
            .Distinct();
        Paths = [.. paths.Order(StringComparer.Ordinal)];
    }

    public IReadOnlyList<string> Paths { get; }

    /// <summary>The SHA-256 of what <c>sha256sum</c> prints for the measured files in order of path.</summary>
    public string Checksum
    {
        get
        {
            var listing = string.Concat(Paths.Where(IsMeasured).Select(path => $"{Hash(Read(path))}  {path}\n"));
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

    private static bool IsSqlOrOrdersIt(string path) =>
        Path.GetExtension(path) == ".sql"
        || Path.GetFileName(path) is "sqitch.plan" or "_journal.json" or "changelog.xml" or "migration_lock.toml";

    // These are left out of the checksum, so that a pin stays valid when a layout learns to read another file.
    private static bool HoldsSettings(string path) =>
        Path.GetExtension(path) is ".toml" or ".conf" or ".properties" or ".sum" or ".hcl" or ".plan"
        || Path.GetFileName(path) is "snapshot.json" or "config.yaml" or "database.yml";

    private static string Hash(byte[] bytes) => Convert.ToHexStringLower(SHA256.HashData(bytes));

    private bool IsMeasured(string path)
    {
        if (_pin.Sources is null)
        {
            return IsSqlOrOrdersIt(path);
        }

        var mayBeMigration = SourceFile.LanguageOf(path) is not null || Path.GetExtension(path) is ".sql" or ".xml";
        return mayBeMigration && _pin.Roots.Any(root => TreePath.IsWithin(path, root));
    }
}
