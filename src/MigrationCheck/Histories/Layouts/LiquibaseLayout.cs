using MigrationCheck.Files;
using MigrationCheck.Histories.Layouts.Liquibase;
using MigrationCheck.Histories.Scripts;

namespace MigrationCheck.Histories.Layouts;

/// <summary>Formatted SQL and <c>sqlFile</c>s in the order of the changelogs. The root is the folder of the changelog that no other includes.</summary>
internal sealed class LiquibaseLayout : Layout
{
    public override MigrationTool Tool { get; } =
        new("liquibase", "Liquibase")
        {
            SetsDefaultSchema = true,
            NoTransactionAdvice = "Put it in a changeset of its own with runInTransaction:false.",
            VerifiesChecksums = true,
        };

    public override string WhyNotRun => "no changelog includes it";

    public override Folder? FindRoot(Folder folder)
    {
        var isFormatted = Signs.HasMarker(folder, "liquibase formatted sql");
        var isNearChangelog = folder
            .Upwards(4)
            .Any(above => above.Remember(nameof(MayHoldChangelog), MayHoldChangelog));
        return isFormatted || isNearChangelog
            ? Changelogs.Around(folder).RootOf(folder, isFormatted) ?? (isFormatted ? folder : null)
            : null;
    }

    public override List<Step> List(Folder root) =>
        Changelogs.Around(root).StepsOf(root)
        ?? FilesOf(root, file => FileNames.IsSql(file) && !FileNames.IsAuxiliary(root, file))
            .ConvertAll(step => step with { Version = TreePath.NameOf(step.Path) });

    public override void Shape(ScriptBuilder script) => FormattedSql.Shape(script);

    public override SplitEdit? Split(Step step, byte[] merged, byte[] edited) =>
        FormattedSql.Split(step.Shape ?? Shape, merged, edited);

    private static bool MayHoldChangelog(Folder folder) =>
        Changelogs.HasCandidate(folder) || folder.Folders.Exists(child => Changelogs.IsForChangelogs(child.Name));
}
