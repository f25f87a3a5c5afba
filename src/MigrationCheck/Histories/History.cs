using MigrationCheck.Diagnostics;

namespace MigrationCheck.Histories;

/// <summary>The migrations of one database, in the order in which that database receives them.</summary>
/// <param name="Root">The folder that holds them, with <c>/</c> separators.</param>
/// <param name="Migrations">
/// Added migrations come after the merged ones, even when they sort earlier: a deployed database runs them last.
/// </param>
internal sealed record History(string Root, MigrationTool Tool, IReadOnlyList<Migration> Migrations)
{
    private readonly int? _migrationCount;

    /// <summary>
    /// The number of versioned SQL migrations that the tool would run, including those left out of the replay.
    /// </summary>
    public int MigrationCount
    {
        get => _migrationCount ?? Migrations.Count(migration => migration.Kind == MigrationKind.Versioned);
        init => _migrationCount = value;
    }

    /// <summary>A schema dump that the replay starts from.</summary>
    public Migration? Baseline { get; init; }

    /// <summary>Merged migrations that the change removes, or renames to another version.</summary>
    public IReadOnlyList<string> Removed { get; init; } = [];

    /// <summary>Facts about this history that a reader should know, such as a file that its tool never runs.</summary>
    public IReadOnlyList<Gap> Gaps { get; init; } = [];
}
