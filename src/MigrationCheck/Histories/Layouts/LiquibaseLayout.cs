using MigrationCheck.Files;
using MigrationCheck.Histories.Layouts.Liquibase;
using MigrationCheck.Histories.Scripts;

namespace MigrationCheck.Histories.Layouts;

/// <summary>
/// Liquibase runs formatted SQL and <c>sqlFile</c>s in the order of its changelogs. The root is the folder of the
/// changelog that no other includes.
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
        if (Changelogs.Around(root).StepsOf(root) is { } listed)
        {
            return listed;
        }

        return ForwardSqlFilesOf(root).ConvertAll(step => step.WithFileNameAsVersion());
    }

    public override void Shape(ScriptBuilder script) => FormattedSql.Shape(script);

    public override SplitEdit? Split(LayoutStep step, byte[] merged, byte[] edited) =>
        ChangeSetEdit.Split(step.Shape ?? Shape, merged, edited);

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
        step.Kind == MigrationKind.Versioned ? ChangeSet.FindAll(files.ReadText(step.Path)) : [];

    private static bool IsNearChangelog(Folder folder) =>
        folder.Upwards(LevelsToChangelog).Any(above => above.CachedAnswer(nameof(MayHoldChangelog), MayHoldChangelog));

    private static bool MayHoldChangelog(Folder folder) =>
        ChangelogNames.HasCandidate(folder) || folder.Folders.Exists(child => ChangelogNames.IsTelling(child.Name));
}
