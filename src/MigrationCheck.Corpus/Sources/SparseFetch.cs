namespace MigrationCheck.Corpus.Sources;

/// <summary>Gets a pin's roots at its commit, and nothing else of the repository.</summary>
internal static class SparseFetch
{
    /// <returns>The checkout. One that is already complete is used as it is.</returns>
    public static string Get(Pin pin, string cache)
    {
        var folder = Path.Combine(cache, pin.Name);

        // The stamp is written last, so it also shows that the checkout is complete.
        var stampFile = Path.Combine(folder, ".git", "pinned");
        var stamp = string.Join('\n', pin.AllPaths().Prepend(pin.Commit));
        if (File.Exists(stampFile) && File.ReadAllText(stampFile) == stamp)
        {
            return folder;
        }

        if (Directory.Exists(folder))
        {
            Directory.Delete(folder, recursive: true);
        }

        Directory.CreateDirectory(folder);
        CheckOut(pin, folder);
        File.WriteAllText(stampFile, stamp);
        return folder;
    }

    private static void CheckOut(Pin pin, string folder)
    {
        // Line endings must stay as committed, or the checksum would differ.
        void Git(params string[] arguments) =>
            Tool.Run(folder, "git", ["-c", "core.autocrlf=false", "-c", "core.eol=lf", .. arguments]);

        Git("init", "--quiet");
        Git("remote", "add", "origin", pin.Url);
        Git(["sparse-checkout", "set", "--no-cone", .. pin.AllPaths().Select(root => $"/{root}")]);
        Git("fetch", "--quiet", "--depth=1", "--filter=blob:none", "origin", pin.Commit);
        Git("checkout", "--quiet", "--detach", pin.Commit);
    }
}
