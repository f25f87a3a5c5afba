using MigrationCheck.Files;
using MigrationCheck.Histories.Frameworks.Django.Editing;
using MigrationCheck.Histories.Frameworks.Django.Models;
using MigrationCheck.Histories.Frameworks.Django.Project;
using MigrationCheck.Histories.Layouts;

namespace MigrationCheck.Histories.Frameworks.Django;

/// <summary>Django: the <c>migrations</c> packages of all apps of a project are one history.</summary>
internal sealed class DjangoLayout : CodeLayout
{
    public override MigrationTool Tool { get; } =
        new("django", "Django")
        {
            NoTransactionAdvice =
                "Set atomic = False on the Migration class, and give the statement a migration of its own.",
            Advise = DjangoAdvice.For,
        };

    public override Folder? FindRoot(Folder folder) =>
        AppFolders.HoldsMigrations(folder) ? AppFolders.ProjectOf(folder) : null;

    public override List<LayoutStep> List(Folder root)
    {
        var graph = DjangoProject.At(root).Graph;
        return graph.InOrder.ConvertAll(file =>
            StepOf(file.Path, file.Key.ToString()) with
            {
                Conflict = graph.ConflictOf(file),
                Replaces = file.Replaces.Count == 0 ? null : file.Replaces.ConvertAll(key => key.ToString()),
            }
        );
    }

    public override List<LayoutStep> InDeployOrder(Folder root, List<LayoutStep> steps, IReadOnlySet<string> named)
    {
        var following = DjangoProject.At(root).Graph.PathsFrom(named);

        // If later migrations build on the named ones, the other apps may by now be ahead of them too.
        var isLatest = following.IsSubsetOf(named);
        var count = isLatest ? steps.Count : steps.FindLastIndex(step => named.Contains(step.Path)) + 1;
        return [.. steps.Take(count).OrderBy(step => following.Contains(step.Path)), .. steps.Skip(count)];
    }

    public override string? DeclaredEngine(Folder root) => DjangoProject.At(root).Engine;

    public override Func<Translation, FrontEnd> StartHistory(Folder root, KnownSchema schema)
    {
        var project = DjangoProject.At(root);
        var state = new ProjectState();
        var database = new Introspection(schema);
        return translation => new DjangoFrontEnd(translation, project, state, database);
    }
}
