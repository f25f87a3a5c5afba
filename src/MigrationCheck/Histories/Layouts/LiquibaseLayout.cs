using MigrationCheck.Files;
using MigrationCheck.Histories.Frameworks.Liquibase;
using MigrationCheck.Histories.Layouts.Liquibase;
using MigrationCheck.Histories.Scripts;
using MigrationCheck.Histories.Search;

namespace MigrationCheck.Histories.Layouts;

/// <summary>
/// Liquibase runs formatted SQL and changesets in the order of its changelogs. The root is the folder of the changelog
/// that no other includes.
/// </summary>
internal sealed class LiquibaseLayout : Layout
{
    public const string FormattedSqlMarker = "liquibase formatted sql";
    private const int LevelsToChangelog = 4;

    public override MigrationTool Tool { get; } =
        new("liquibase", "Liquibase")
        {
            SetsDefaultSchema = true,
            NoTransactionAdvice = "Put it in a changeset of its own with runInTransaction:false.",
            VerifiesChecksums = true,
            Advise = LiquibaseAdvice.For,
        };

    public override string WhyNotRun => "no changelog includes it";

    public override bool HasRepeatables => true;

    public override Folder? FindRoot(Folder folder)
    {
        var holdsFormattedSql = Signs.HasMarker(folder, FormattedSqlMarker);
        if (!holdsFormattedSql && !IsNearChangelog(folder))
        {
            return null;
        }

        if (Changelogs.Around(folder).RootOf(folder, holdsFormattedSql) is { } root)
        {
            return root;
        }

        // Formatted SQL is a history even without a changelog.
        return holdsFormattedSql ? folder : null;
    }

    public override List<LayoutStep> List(Folder root)
    {
        if (Changelogs.Around(root).WalkFrom(root) is { } walk)
        {
            return walk.Steps;
        }

        return ForwardSqlFilesOf(root).ConvertAll(step => step.WithFileNameAsVersion());
    }

    /// <summary>The histories that the changelogs around a folder begin, even if they run no SQL file.</summary>
    public static IEnumerable<Folder> RootsNear(Folder folder) =>
        ChangelogNames.HasCandidate(folder) ? Changelogs.Around(folder).Roots : [];

    /// <summary>A changelog counts once, however many changesets it holds.</summary>
    public override int CountMigrations(Folder root, List<LayoutStep> steps)
    {
        var changelogs = Changelogs.Around(root);
        var reached = changelogs.WalkFrom(root)?.Visited ?? [];
        var inScope = reached.Where(path => Scope.Contains(root) || TreePath.IsWithin(path, root.Index.Scope.Path));
        var changelogCount = inScope.Count(path => changelogs.Document(path) is { HoldsChangeSets: true });
        return changelogCount + base.CountMigrations(root, steps.FindAll(step => step.IsWholeFile));
    }

    public override string? DeclaredEngine(Folder root)
    {
        var changelogs = Changelogs.Around(root);
        return changelogs.WalkFrom(root) is { } walk ? walk.OtherEngine ?? changelogs.EngineInProperties(walk) : null;
    }

    public override List<LayoutStep>? StepsOfUnlisted(Folder folder, string file)
    {
        var changelogs = Changelogs.Around(folder);
        if (!changelogs.IsLeftOut(folder.PathOf(file)))
        {
            return null;
        }

        var walk = new ChangelogWalk(changelogs);
        walk.Visit(folder.PathOf(file));
        return walk.Steps.Exists(step => step.Path == folder.PathOf(file)) ? walk.Steps : null;
    }

    /// <summary>A changelog without steps of its own only includes others, or is for another database.</summary>
    public override bool IsAuxiliary(Folder folder, string file) =>
        ChangelogNames.IsStructured(file) ? StepsOfUnlisted(folder, file) is null : base.IsAuxiliary(folder, file);

    public override void Shape(ScriptBuilder script) => FormattedSql.Shape(script);

    public override SplitEdit? Split(LayoutStep step, byte[] merged, byte[] edited) =>
        step.IsWholeFile ? ChangeSetEdit.Split(step.Shape ?? Shape, merged, edited) : null;

    public override bool IsRepeatable(LayoutStep step, FileIndex files)
    {
        var changeSets = ChangeSetsOf(step, files);
        var holdsOnlyRepeatables = changeSets.Count > 0 && changeSets.TrueForAll(part => part.Options.RunsAgain);
        return holdsOnlyRepeatables || base.IsRepeatable(step, files);
    }

    public override LayoutStep? PartThatAlwaysRuns(LayoutStep step, FileIndex files)
    {
        if (!ChangeSetsOf(step, files).Exists(RunsAlways))
        {
            return base.PartThatAlwaysRuns(step, files);
        }

        return step with
        {
            Shape = ChangeSetEdit.Only(step.Shape ?? Shape, RunsAlways),
        };

        static bool RunsAlways(ChangeSet changeSet) => changeSet.Options.RunsAlways;
    }

    private static List<ChangeSet> ChangeSetsOf(LayoutStep step, FileIndex files) =>
        step is { Kind: MigrationKind.Versioned, IsWholeFile: true }
            ? ChangeSet.FindAll(files.ReadText(step.Path))
            : [];

    private static bool IsNearChangelog(Folder folder) =>
        folder.Upwards(LevelsToChangelog).Any(above => above.CachedAnswer(nameof(MayHoldChangelog), MayHoldChangelog));

    private static bool MayHoldChangelog(Folder folder) =>
        ChangelogNames.HasCandidate(folder) || folder.Folders.Exists(child => ChangelogNames.IsTelling(child.Name));
}
