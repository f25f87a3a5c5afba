using MigrationCheck.Files;

namespace MigrationCheck.Histories.Search;

/// <summary>Tells where a folder lies in relation to the one that is searched.</summary>
internal static class Scope
{
    /// <summary>Whether this is the searched folder or lies below it.</summary>
    public static bool Contains(Folder folder) => TreePath.IsWithin(folder.Path, folder.Index.Scope.Path);

    public static bool IsBelow(Folder folder) => folder != folder.Index.Scope && Contains(folder);
}
