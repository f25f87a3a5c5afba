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
        // A quoted name may hold a tab, which would match across two fields.
        if (name.Contains('\t'))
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
/// Finds lines in the embedded, sorted <c>builtins.tsv</c> by binary search, so that it is never read whole.
/// </summary>
internal static class SystemFile
{
    public static List<string> LinesStartingWith(string prefix)
    {
        // The stream is a view of the program's own memory, so opening and seeking it copy nothing.
        using var file = typeof(SystemFile).Assembly.GetManifestResourceStream("builtins.tsv")
            ?? throw new InvalidOperationException("The program was built without builtins.tsv.");

        var low = 0L;
        var high = file.Length;
        while (low < high)
        {
            var middle = (low + high) / 2;
            var line = LineAfter(file, middle);
            if (line is not null && string.CompareOrdinal(line, prefix) < 0)
            {
                low = middle + 1;
            }
            else
            {
                high = middle;
            }
        }

        var lines = new List<string>();
        var next = LineAfter(file, low);
        while (next is not null && next.StartsWith(prefix, StringComparison.Ordinal))
        {
            lines.Add(next);
            next = ReadLine(file);
        }

        return lines;
    }

    /// <summary>The first line that starts after the position; null at the end of the file.</summary>
    private static string? LineAfter(Stream file, long position)
    {
        file.Position = position;
        ReadLine(file);
        return ReadLine(file);
    }

    // The file is plain ASCII, and each line ends with a line feed.
    private static string? ReadLine(Stream file)
    {
        Span<byte> chunk = stackalloc byte[128];
        var line = "";
        while (file.Position < file.Length)
        {
            var bytes = chunk[..file.Read(chunk)];
            var end = bytes.IndexOf((byte)'\n');
            if (end >= 0)
            {
                file.Position -= bytes.Length - (end + 1);
                return line + Encoding.ASCII.GetString(bytes[..end]);
            }

            line += Encoding.ASCII.GetString(bytes);
        }

        return null;
    }
}
