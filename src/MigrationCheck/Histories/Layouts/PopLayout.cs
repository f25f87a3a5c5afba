using MigrationCheck.Files;
using MigrationCheck.Histories.Scripts;
using MigrationCheck.Histories.Search;

namespace MigrationCheck.Histories.Layouts;

/// <summary><c>VERSION_name[.postgres][.autocommit].up.sql</c> and <c>.up.fizz</c>, by the version as text; the SQL is a Go template.</summary>
internal sealed class PopLayout : Layout
{
    private const string Autocommit = ".autocommit.";

    public override MigrationTool Tool { get; } =
        new("pop", "Pop")
        {
            NoTransactionAdvice =
                "With Ory's runner, put it in a file named VERSION_name.autocommit.up.sql; Pop's own always opens a transaction, so run it by hand.",
            SameVersionEffect = "can record only one of them",
        };

    public override string WhyNotRun => "Pop runs only files named VERSION_name.up.sql";

    public override Folder? FindRoot(Folder folder) =>
        folder.Files.Exists(file =>
            FileNames.Ends(file, ".up.fizz")
            || (FileNames.IsUp(file) && (EngineOf(file) is not null || FileNames.Has(file, Autocommit)))
        )
        || (
            folder.Files.Exists(FileNames.IsUp)
            && (
                folder.Parent?.Has("database.yml") == true
                || Signs.Samples(folder).Any(path => folder.Index.Peek(path).AsSpan().IndexOf("index .Options"u8) >= 0)
            )
        )
            ? folder
            : null;

    public override List<Step> List(Folder root)
    {
        var steps = root.Downwards(folder => !SkippedFolders.IsSkipped(folder))
            .SelectMany(folder =>
                FilesOf(folder, file =>
                    FileNames.HasVersionPrefix(file)
                    && FileNames.Has(file, ".up.")
                    && !Dialects.IsForeign(EngineOf(file))
                )
            )
            .Select(step =>
                FileNames.Has(TreePath.NameOf(step.Path), Autocommit)
                    ? step with
                    {
                        Shape = script => script.RunWhole(TransactionMode.None),
                    }
                    : step
            )
            .ToList();
        var specific = steps.Where(step => EngineOf(step.Path) is not null).Select(step => step.Version).ToHashSet();
        return Sorted(steps.Where(step => EngineOf(step.Path) is not null || !specific.Contains(step.Version)), step =>
            TreePath.NameOf(step.Path).Split('_')[0]
        );
    }

    public override void Shape(ScriptBuilder script) => script.RunWhole(TransactionMode.Wrapped);

    // A well-named up file that does not run is there for another database.
    public override bool IsAuxiliary(Folder folder, string file) =>
        base.IsAuxiliary(folder, file) || (FileNames.HasVersionPrefix(file) && FileNames.IsUp(file));

    private static string? EngineOf(string path) =>
        TreePath.NameOf(path).Replace(Autocommit, ".", StringComparison.Ordinal).Split('.')
            is [_, .., var dialect, _, _]
            ? Dialects.EngineNamed(dialect)
            : null;
}
