using MigrationCheck.Files;
using MigrationCheck.Histories.Layouts;
using MigrationCheck.Histories.Scripts;
using MigrationCheck.Languages;

namespace MigrationCheck.Histories.Frameworks.Alembic;

/// <summary>
/// Alembic runs the Python files of a <c>versions</c> folder, in the order that their <c>down_revision</c> gives.
/// </summary>
internal sealed class AlembicLayout : CodeLayout
{
    private const string UsualFolder = "versions";
    private const int LevelsOfSubfolders = 2;

    public override MigrationTool Tool { get; } =
        new("alembic", "Alembic")
        {
            NoTransactionAdvice = "Put it in a block \"with op.get_context().autocommit_block():\".",
            SameVersionEffect = "runs only one of them",
            SetsDefaultSchema = true,
            Advise = AlembicAdvice.For,
        };

    public override Folder? FindRoot(Folder folder)
    {
        if (CodeFolders.CountSamplesWith(folder, Language.Python, "\ndown_revision"u8) == 0)
        {
            return null;
        }

        return folder.Upwards(LevelsOfSubfolders).FirstOrDefault(above => above.Name == UsualFolder) ?? folder;
    }

    public override List<LayoutStep> List(Folder root)
    {
        var graph = new RevisionGraph(Revision.ReadAll(root, RevisionFilesIn(root)));
        return
        [
            .. graph.InOrder.Select(revision =>
                StepOf(revision.Path, revision.Id) with
                {
                    Conflict = graph.ConflictOf(revision),
                }
            ),
        ];
    }

    public override Func<Translation, FrontEnd> StartHistory(Folder root, KnownSchema schema)
    {
        var history = new AlembicHistory(AlembicEnvironment.Read(root));
        return translation => new AlembicFrontEnd(translation, history, schema);
    }

    public override string? DeclaredEngine(Folder root)
    {
        var texts = RevisionFilesIn(root).ConvertAll(root.Index.Peek);
        if (texts.Exists(text => Utf8Text.Contains(text, "postgresql"u8)))
        {
            return "postgresql";
        }

        var usesMySqlTypes = texts.Exists(text => Utf8Text.Contains(text, "dialects import mysql"u8));
        return AlembicEnvironment.ConfiguredEngine(root) ?? (usesMySqlTypes ? "mysql" : null);
    }

    private static List<string> RevisionFilesIn(Folder root) =>
        [
            .. root.Downwards(folder => !FileNames.IsHidden(folder.Name) && folder.Name != "__pycache__")
                .SelectMany(folder => folder.Files.Where(IsRevisionFile).Select(folder.PathOf)),
        ];

    private static bool IsRevisionFile(string name) =>
        name.EndsWith(".py", StringComparison.Ordinal)
        && name is not ("__init__.py" or "env.py")
        && !FileNames.IsHidden(name);
}
