namespace MigrationCheck.Corpus.Mutations;

/// <summary>One kind of mistake to make in a migration.</summary>
/// <param name="Name">It is stored with each verdict, and seeds the random choices.</param>
/// <param name="PerThousand">How often it is tried. A mistake that fits few migrations is tried more often.</param>
/// <param name="Apply">Gives the mutant's statements, or null when the migration has nothing to break this way.</param>
internal sealed record Mutation(string Name, int PerThousand, Func<Mutator, IEnumerable<string>?> Apply)
{
    public static IReadOnlyList<Mutation> All { get; } =
    [
        new("lose a token", PerThousand: 25, mutator => mutator.LoseToken()),
        new("misspell a keyword", PerThousand: 15, mutator => mutator.MisspellKeyword()),
        new("misspell a table", PerThousand: 50, mutator => mutator.MisspellTable()),
        new("misspell a column", PerThousand: 90, mutator => mutator.MisspellColumn()),
        new("misspell a constraint or index", PerThousand: 80, mutator => mutator.MisspellConstraintOrIndex()),
        new("misspell a reference", PerThousand: 220, mutator => mutator.MisspellReference()),
        new("misspell what is renamed", PerThousand: 350, mutator => mutator.MisspellRenamed()),
        new("repeat a statement", PerThousand: 60, mutator => mutator.RepeatStatement()),
        new("leave out a statement", PerThousand: 40, mutator => mutator.LeaveOutStatement()),
        new("leave out a DROP", PerThousand: 200, mutator => mutator.LeaveOutDrop()),
        new("leave out CASCADE", PerThousand: 600, mutator => mutator.LeaveOutCascade()),
        new("leave out the previous migration", PerThousand: 60, mutator => mutator.SkipToNextMigration()),
        new("drop a column", PerThousand: 45, mutator => mutator.DropColumn()),
        new("drop a table or view", PerThousand: 55, mutator => mutator.DropRelation()),
        new("drop an index", PerThousand: 45, mutator => mutator.DropIndex()),
        new("rename to a taken name", PerThousand: 20, mutator => mutator.RenameToTakenName()),
        new("build an index concurrently", PerThousand: 90, mutator => mutator.BuildIndexConcurrently()),
        new("vacuum", PerThousand: 6, mutator => mutator.Vacuum()),
        new("use a new enum value", PerThousand: 20, mutator => mutator.UseNewEnumValue()),
    ];
}
