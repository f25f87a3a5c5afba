namespace MigrationCheck.Files;

/// <summary>One version of a repository's files: the working tree, a git commit, or a commit on GitHub.</summary>
internal interface IFileTree
{
    /// <summary>The files, relative to the tree's root and with <c>/</c> separators, in any order.</summary>
    IReadOnlyList<string> Paths { get; }

    /// <summary>Announces reads, so that a remote tree can fetch them in a few requests.</summary>
    void Prefetch(IReadOnlyCollection<string> paths);

    /// <summary>
    /// The file's bytes. Called on any thread; throws <see cref="InputException"/> when the file cannot be read.
    /// </summary>
    byte[] Read(string path);
}
