using System.Text;
using System.Text.Json.Nodes;
using System.Text.Unicode;

namespace MigrationCheck.EndToEnd.Tests.GitHub.Loopback;

/// <summary>A repository's trees, blobs and diffs, in the shapes in which GitHub serves them.</summary>
internal sealed class GitData
{
    private const int LongestGraphText = 512_000;

    private readonly Dictionary<string, Snapshot> _trees = [];
    private readonly Dictionary<string, byte[]> _blobs = [];

    /// <summary>A recursive listing is cut at this many entries.</summary>
    public int TreeLimit { get; set; } = 100_000;

    public Snapshot this[string commit] => _trees[commit];

    public bool Has(string commit) => _trees.ContainsKey(commit);

    public static List<JsonObject> Diff(Snapshot before, Snapshot after)
    {
        var gone = before.Files.Where(file => !after.Files.ContainsKey(file.Key)).ToList();
        List<JsonObject> files = [];
        foreach (
            var (path, entry) in after.Files.Where(file =>
                before.Files.GetValueOrDefault(file.Key)?.Sha != file.Value.Sha
            )
        )
        {
            var isNew = !before.Files.ContainsKey(path);
            files.Add(DiffEntry(path, entry, isNew ? "added" : "modified"));
            if (isNew && gone.FindIndex(file => file.Value.Sha == entry.Sha) is >= 0 and var source)
            {
                (files[^1]["status"], files[^1]["previous_filename"]) = ("renamed", gone[source].Key);
                files[^1].Remove("patch");
                gone.RemoveAt(source);
            }
        }

        return
        [
            .. files
                .Concat(gone.Select(file => DiffEntry(file.Key, file.Value, "removed")))
                .OrderBy(file => (string?)file["filename"], StringComparer.Ordinal),
        ];
    }

    public void Add(Snapshot commit)
    {
        _trees[commit.Sha] = commit;
        foreach (var entry in commit.Files.Values.Where(entry => entry.Mode != Entry.SubmoduleMode))
        {
            _blobs[entry.Sha] = entry.Content;
        }
    }

    public JsonObject? Tree(string sha, bool recursive)
    {
        if (!_trees.TryGetValue(sha, out var tree))
        {
            return null;
        }

        var items = Items(tree, "", recursive).ToList();
        var limit = recursive ? TreeLimit : int.MaxValue;
        return new JsonObject
        {
            ["sha"] = sha,
            ["tree"] = new JsonArray([.. items.Take(limit)]),
            ["truncated"] = items.Count > limit,
        };
    }

    public JsonObject? Blob(string sha) =>
        _blobs.TryGetValue(sha, out var content)
            ? Published.Example(
                "blob",
                ("sha", sha),
                ("size", content.Length),
                (
                    "content",
                    string.Concat(Convert.ToBase64String(content).Chunk(60).Select(line => new string(line) + "\n"))
                )
            )
            : null;

    /// <summary>Like GitHub, guesses at text that is not UTF-8, drops a byte order mark, and cuts long text.</summary>
    public JsonObject? GraphBlob(string sha)
    {
        if (!_blobs.TryGetValue(sha, out var content))
        {
            return null;
        }

        var text = content.Contains((byte)0)
            ? null
            : (Utf8.IsValid(content) ? Encoding.UTF8 : Encoding.Latin1).GetString(content).TrimStart('\uFEFF');
        return new JsonObject
        {
            ["text"] = text?[..Math.Min(text.Length, LongestGraphText)],
            ["isTruncated"] = text?.Length > LongestGraphText,
            ["isBinary"] = text is null,
            ["byteSize"] = content.Length,
        };
    }

    private static JsonObject DiffEntry(string path, Entry entry, string status) =>
        Published.Example(
            "diff-entry-items",
            ("filename", path),
            ("sha", entry.Sha),
            ("status", status),
            ("patch", Patch(entry))
        );

    private static string Patch(Entry entry)
    {
        if (entry.Mode == Entry.SubmoduleMode)
        {
            return $"@@ -0,0 +1 @@\n+Subproject commit {entry.Sha}";
        }

        var text = Encoding.UTF8.GetString(entry.Content);
        var lines = text.TrimEnd('\n').Split('\n');
        return $"@@ -0,0 +1{(lines.Length == 1 ? "" : $",{lines.Length}")} @@\n+{string.Join("\n+", lines)}{(text.EndsWith('\n') ? "" : "\n\\ No newline at end of file")}";
    }

    private IEnumerable<JsonObject> Items(Snapshot tree, string prefix, bool recursive)
    {
        foreach (var (name, entry) in tree.Files.Where(file => !file.Key.Contains('/')))
        {
            yield return entry.Mode == Entry.SubmoduleMode
                ? new JsonObject
                {
                    ["path"] = prefix + name,
                    ["mode"] = entry.Mode,
                    ["type"] = "commit",
                    ["sha"] = entry.Sha,
                }
                : new JsonObject
                {
                    ["path"] = prefix + name,
                    ["mode"] = entry.Mode,
                    ["type"] = "blob",
                    ["sha"] = entry.Sha,
                    ["size"] = entry.Content.Length,
                };
        }

        foreach (var (name, folder) in tree.Folders)
        {
            _trees[folder.Sha] = folder;
            yield return new JsonObject
            {
                ["path"] = prefix + name,
                ["mode"] = "040000",
                ["type"] = "tree",
                ["sha"] = folder.Sha,
            };
            foreach (var item in recursive ? Items(folder, $"{prefix}{name}/", recursive) : [])
            {
                yield return item;
            }
        }
    }
}
