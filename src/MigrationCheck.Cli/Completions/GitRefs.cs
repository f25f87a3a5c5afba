namespace MigrationCheck.Cli.Completions;

internal static class GitRefs
{
    /// <summary>Lists the branches and tags, in a syntax that all three shells share.</summary>
    public const string Command =
        "git for-each-ref '--format=%(refname:short)' refs/heads refs/remotes refs/tags 2>/dev/null";
}
