using System.Collections.Concurrent;
using System.Text;

namespace MigrationCheck.Replay.Postgres;

/// <summary>
/// The lines of one kind in <c>builtins.tsv</c>. Those of a name are read when it is first asked for.
/// </summary>
/// <param name="read">Makes an entry from a line's fields, of which the first is the name.</param>
internal sealed class SystemSection<T>(string kind, Func<string[], T> read)
    where T : class
{
    private readonly ConcurrentDictionary<string, T[]> _entries = new();

    public T[] Named(string name) => _entries.TryGetValue(name, out var known) ? known : _entries.GetOrAdd(name, Read);

    private T[] Read(string name)
    {
        // A quoted name may hold a tab or a line feed, which would match across two fields.
        if (name.AsSpan().ContainsAny('\t', '\n'))
        {
            return [];
        }

        var lines = SystemFile.LinesStartingWith($"{kind}\t{name}\t");
        var entries = new T[lines.Count];
        for (var i = 0; i < entries.Length; i++)
        {
            entries[i] = read(lines[i][(kind.Length + 1)..].Split('\t'));
        }

        return entries;
    }
}

/// <summary>
/// Finds lines in the embedded, sorted <c>builtins.tsv</c> by binary search, so that it is never parsed whole.
/// </summary>
internal static class SystemFile
{
    // The file is plain ASCII, and each line ends with a line feed.
    private static readonly byte[] Content = ReadContent();

    public static List<string> LinesStartingWith(string prefix)
    {
        var wanted = Encoding.UTF8.GetBytes(prefix);
        var low = 0;
        var high = Content.Length;
        while (low < high)
        {
            var middle = (low + high) / 2;
            var rest = FromLineAfter(middle);
            if (!rest.IsEmpty && rest.SequenceCompareTo(wanted) < 0)
            {
                low = middle + 1;
            }
            else
            {
                high = middle;
            }
        }

        var lines = new List<string>();
        var next = FromLineAfter(low);
        while (next.StartsWith(wanted))
        {
            var length = next.IndexOf((byte)'\n');
            lines.Add(Encoding.ASCII.GetString(next[..length]));
            next = next[(length + 1)..];
        }

        return lines;
    }

    /// <summary>The rest of the file, from the first line that starts after the position.</summary>
    private static ReadOnlySpan<byte> FromLineAfter(int position)
    {
        var rest = Content.AsSpan(position);
        return rest[(rest.IndexOf((byte)'\n') + 1)..];
    }

    private static byte[] ReadContent()
    {
        using var file = typeof(SystemFile).Assembly.GetManifestResourceStream("builtins.tsv")
            ?? throw new InvalidOperationException("The program was built without builtins.tsv.");
        var content = GC.AllocateUninitializedArray<byte>((int)file.Length);
        file.ReadExactly(content);
        return content;
    }
}
