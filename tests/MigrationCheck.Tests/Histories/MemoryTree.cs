using System.Text;
using MigrationCheck.Files;

namespace MigrationCheck.Tests.Histories;

/// <summary>
/// A tree that counts requests as a remote one would make them: one for each call that needs something new.
/// </summary>
internal sealed class MemoryTree : Dictionary<string, string>, IFileTree
{
    public MemoryTree(params IEnumerable<string> emptyFiles)
    {
        foreach (var path in emptyFiles)
        {
            this[path] = "";
        }
    }

    public int Requests { get; private set; }

    public HashSet<string> Fetched { get; } = [];

    // Reversed, so that no test passes because its files happen to be written in order.
    public IReadOnlyList<string> Paths => [.. Keys.Reverse()];

    public void Prefetch(IReadOnlyCollection<string> paths)
    {
        paths.Except(Keys).ShouldBeEmpty();
        Requests += Fetched.IsSupersetOf(paths) ? 0 : 1;
        Fetched.UnionWith(paths);
    }

    public byte[] Read(string path)
    {
        var text = this.GetValueOrDefault(path) ?? throw new InputException($"{path}: no such file.");
        lock (Fetched)
        {
            Requests += Fetched.Add(path) ? 1 : 0;
        }

        return Encoding.UTF8.GetBytes(text);
    }

    /// <summary>A copy with files written, or removed where the text is null.</summary>
    public MemoryTree With(params (string Path, string? Text)[] edits)
    {
        var copy = new MemoryTree();
        foreach (var (path, text) in this.Select(file => (file.Key, (string?)file.Value)).Concat(edits))
        {
            copy.Remove(path);
            if (text is not null)
            {
                copy[path] = text;
            }
        }

        return copy;
    }
}
