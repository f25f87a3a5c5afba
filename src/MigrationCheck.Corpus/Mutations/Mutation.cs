namespace MigrationCheck.Corpus.Mutations;

/// <summary>The ways to change one migration.</summary>
internal sealed record Mutators(Mutator Relations, DefinitionMutator Definitions);

/// <summary>One kind of mistake to make in a migration.</summary>
/// <param name="Name">It is stored with each verdict, and seeds the random choices.</param>
/// <param name="PerThousand">How often it is tried. A mistake that fits few migrations is tried more often.</param>
/// <param name="Apply">Gives the mutant's statements, or null when the migration has nothing to break this way.</param>
internal sealed record Mutation(string Name, int PerThousand, Func<Mutators, IEnumerable<string>?> Apply)
{
    public static IReadOnlyList<Mutation> All { get; } =
    [
        new("lose a token", PerThousand: 16, make => make.Relations.LoseToken()),
        new("misspell a keyword", PerThousand: 10, make => make.Relations.MisspellKeyword()),
        new("misspell a table", PerThousand: 40, make => make.Relations.MisspellTable()),
        new("misspell a column", PerThousand: 60, make => make.Relations.MisspellColumn()),
        new("misspell a constraint or index", PerThousand: 80, make => make.Relations.MisspellConstraintOrIndex()),
        new("misspell a reference", PerThousand: 120, make => make.Relations.MisspellReference()),
        new("misspell what is renamed", PerThousand: 350, make => make.Relations.MisspellRenamed()),
        new("repeat a statement", PerThousand: 42, make => make.Relations.RepeatStatement()),
        new("leave out a statement", PerThousand: 20, make => make.Relations.LeaveOutStatement()),
        new("leave out a DROP", PerThousand: 130, make => make.Relations.LeaveOutDrop()),
        new("leave out CASCADE", PerThousand: 600, make => make.Relations.LeaveOutCascade()),
        new("leave out the previous migration", PerThousand: 30, make => make.Relations.SkipToNextMigration()),
        new("drop a column", PerThousand: 45, make => make.Relations.DropColumn()),
        new("drop a table or view", PerThousand: 55, make => make.Relations.DropRelation()),
        new("drop an index", PerThousand: 45, make => make.Relations.DropIndex()),
        new("rename to a taken name", PerThousand: 20, make => make.Relations.RenameToTakenName()),
        new("build an index concurrently", PerThousand: 45, make => make.Relations.BuildIndexConcurrently()),
        new("vacuum", PerThousand: 3, make => make.Relations.Vacuum()),
        new("use a new enum value", PerThousand: 12, make => make.Relations.UseNewEnumValue()),
        new("misspell a type", PerThousand: 22, make => make.Definitions.MisspellType()),
        new("misspell a function", PerThousand: 45, make => make.Definitions.MisspellFunction()),
        new("misspell a schema", PerThousand: 15, make => make.Definitions.MisspellSchema()),
        new("misspell a policy or trigger", PerThousand: 250, make => make.Definitions.MisspellPolicyOrTrigger()),
        new("drop a type", PerThousand: 6, make => make.Definitions.DropType()),
        new("drop a trigger's function", PerThousand: 80, make => make.Definitions.DropTriggerFunction()),
        new("change a replaced function's result", PerThousand: 200, make => make.Definitions.ChangeResult()),
        new("rename a replaced function's parameter", PerThousand: 80, make => make.Definitions.RenameParameter()),
        new("change a replaced view's columns", PerThousand: 500, make => make.Definitions.PrependViewColumn()),
        new("break a PL/pgSQL body", PerThousand: 35, make => make.Definitions.BreakBody()),
        new("add a foreign key of any type", PerThousand: 12, make => make.Definitions.AddForeignKeyOfAnyType()),
        new("set a default of any type", PerThousand: 14, make => make.Definitions.SetDefaultOfAnyType()),
        new("misspell an enum label", PerThousand: 200, make => make.Definitions.MisspellLabel()),
        new("index a time expression", PerThousand: 10, make => make.Definitions.IndexTimeExpression()),
        new("set a storage option", PerThousand: 9, make => make.Definitions.SetOption()),
        new("drop NOT NULL from a key", PerThousand: 10, make => make.Definitions.DropNotNullOfKey()),
        new("use ON CONFLICT on any column", PerThousand: 10, make => make.Definitions.UpsertOnAnyColumn()),
    ];
}
