using System.Collections.Immutable;
using System.Security.Cryptography;
using System.Text;

namespace MigrationCheck.EndToEnd.Tests.GitHub.Loopback;

/// <summary>A file, symbolic link or submodule in a commit.</summary>
internal sealed record Entry(byte[] Content, string Mode = Entry.FileMode)
{
    public const string FileMode = "100644";
    public const string LinkMode = "120000";
    public const string SubmoduleMode = "160000";

    public string Sha { get; } = Hash(Mode == SubmoduleMode ? "commit" : "blob", Content);

    public static string Hash(string type, byte[] content)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA1);
        hash.AppendData([.. Encoding.ASCII.GetBytes($"{type} {content.Length}\0"), .. content]);
        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }
}

/// <summary>The files of a commit or of one of its folders.</summary>
internal sealed class Snapshot(ImmutableSortedDictionary<string, Entry> files)
{
    private string? _sha;

    public static Snapshot Empty { get; } =
        new(ImmutableSortedDictionary.Create<string, Entry>(StringComparer.Ordinal));

    public ImmutableSortedDictionary<string, Entry> Files => files;

    public string Sha =>
        _sha ??= Entry.Hash(
            "tree",
            Encoding.UTF8.GetBytes(
                string.Concat(files.Select(file => $"{file.Value.Mode} {file.Value.Sha} {file.Key}\n"))
            )
        );

    public IEnumerable<(string Name, Snapshot Content)> Folders =>
        files
            .Where(file => file.Key.Contains('/'))
            .GroupBy(file => file.Key.Split('/')[0])
            .Select(folder =>
                (
                    folder.Key,
                    new Snapshot(
                        folder.ToImmutableSortedDictionary(
                            file => file.Key[(folder.Key.Length + 1)..],
                            file => file.Value,
                            StringComparer.Ordinal
                        )
                    )
                )
            );

    public Snapshot With(string path, string text, string mode = Entry.FileMode) =>
        new(files.SetItem(path, new Entry(Encoding.UTF8.GetBytes(text), mode)));

    public Snapshot With(string path, byte[] content) => new(files.SetItem(path, new Entry(content)));

    public Snapshot WithMany(int count, Func<int, string> path, Func<int, string> text) =>
        Enumerable.Range(1, count).Aggregate(this, (snapshot, i) => snapshot.With(path(i), text(i)));

    public Snapshot Without(string path) => new(files.Remove(path));

    public Snapshot Moving(string from, string to) => new(files.Remove(from).Add(to, files[from]));
}
