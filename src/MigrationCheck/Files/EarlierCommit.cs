namespace MigrationCheck.Files;

/// <summary>Finds the commit that was deployed before a file got its present text.</summary>
internal static class EarlierCommit
{
    /// <summary>
    /// The merge base with the default branch. If the file is the same there, the parent of its last commit.
    /// </summary>
    /// <param name="top">The top directory of the repository.</param>
    /// <returns>Null when git cannot tell, as in a shallow clone.</returns>
    public static IFileTree? Before(string top, string path)
    {
        try
        {
            var git = new Git(top);
            var baseCommit = BaseOrHead(git);
            var change = GitChange.Read(top, baseCommit);
            if (change.Changes.Any(changed => changed.NewPath == path))
            {
                return change.Base;
            }

            var lastCommit = git.Ask("rev-list", "-1", "--first-parent", baseCommit, "--", $":(literal){path}");
            return string.IsNullOrEmpty(lastCommit) ? change.Base : GitChange.Read(top, lastCommit + "^").Base;
        }
        catch (InputException)
        {
            // Checking named files needs no git, so its absence is no error.
            return null;
        }
    }

    /// <summary>The merge base with the default branch, or HEAD where there is none.</summary>
    public static string BaseOrHead(Git git)
    {
        const string Head = "HEAD";
        try
        {
            return GitBase.FindCommit(git, baseRef: null) ?? Head;
        }
        catch (InputException)
        {
            // The repository has no default branch.
            return Head;
        }
    }
}
