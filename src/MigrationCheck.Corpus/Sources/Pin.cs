namespace MigrationCheck.Corpus.Sources;

/// <summary>One project of the corpus, as <c>corpus/pins.json</c> names it.</summary>
/// <param name="Sha256">See <see cref="CorpusTree.Checksum"/>.</param>
internal sealed record Pin(
    string Name,
    string Set,
    string Url,
    string Commit,
    IReadOnlyList<string> Roots,
    string Licence,
    string Sha256
)
{
    /// <summary>How the measured copy departs from the pinned commit; null when it is that commit.</summary>
    public string? Provenance { get; init; }

    /// <summary>The file in <c>corpus/stand-ins/platforms</c> that prepares its databases.</summary>
    public string? Platform { get; init; }

    public string SearchPath { get; init; } = Postgres.Database.DefaultSearchPath;

    /// <summary>The roles that its migrations expect to exist.</summary>
    public IReadOnlyList<string> Roles { get; init; } = [];

    /// <summary>For a role, an earlier one in <see cref="Roles"/> whose rights it has.</summary>
    public Dictionary<string, string> MemberOf { get; init; } = [];

    public Dictionary<string, string> Placeholders { get; init; } = [];

    /// <summary>For migrations in code, the paths with the files that they import or load; null for SQL.</summary>
    public IReadOnlyList<string>? Sources { get; init; }

    public IEnumerable<string> AllPaths() => Roots.Concat(Sources ?? []);

    public string ShortCommit() => Commit[..10];
}
