using MigrationCheck.Files;
using MigrationCheck.Histories.Layouts;
using MigrationCheck.Languages.Imports;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Histories.Frameworks.Alembic;

/// <summary>What the top of a revision file says about its place in the history.</summary>
/// <param name="Parents">From <c>down_revision</c>. A merge has several.</param>
internal sealed record Revision(string Path, string Id, IReadOnlyList<string> Parents)
{
    /// <summary>From <c>depends_on</c>: revisions or labels that run first, without being its parents.</summary>
    public IReadOnlyList<string> Dependencies { get; init; } = [];

    public IReadOnlyList<string> Labels { get; init; } = [];

    /// <summary>Leaves out the helper files that lie among the revisions.</summary>
    public static List<Revision> ReadAll(Folder root, List<string> paths)
    {
        root.Index.Tree.Prefetch(paths);
        var modules = new Modules(CodeFiles.Of(root.Index));

        // Imports are not followed, since a remote tree has not fetched them yet.
        return
        [
            .. paths
                .Select(path =>
                    modules.Load(path, CodeFiles.MaxImportDepth) is { } module
                        ? Of(path, module.Scope)
                        : OfBrokenFile(root.Index, path)
                )
                .OfType<Revision>(),
        ];
    }

    private static Revision? Of(string path, Scope names)
    {
        if (names["revision"] is null && names["upgrade"] is null)
        {
            return null;
        }

        return new Revision(path, names["revision"]?.AsString ?? path, NamesIn(names["down_revision"]))
        {
            Dependencies = NamesIn(names["depends_on"]),
            Labels = NamesIn(names["branch_labels"]),
        };
    }

    // A file that does not parse keeps its place, as far as its lines tell it.
    private static Revision OfBrokenFile(FileIndex files, string path)
    {
        var folder = files.FolderAt(TreePath.FolderOf(path))!;
        var parent = Signs.Setting(folder, TreePath.NameOf(path), "down_revision");
        var id = Signs.Setting(folder, TreePath.NameOf(path), "revision") ?? path;
        return new Revision(path, id, parent is null or "None" ? [] : [parent]);
    }

    private static List<string> NamesIn(Value? value) =>
        value is null ? [] : [.. (value.AsList ?? [value]).Select(item => item.AsString).OfType<string>()];
}
