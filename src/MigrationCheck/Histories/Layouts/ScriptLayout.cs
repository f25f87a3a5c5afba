using MigrationCheck.Files;
using MigrationCheck.Histories.Scripts;

namespace MigrationCheck.Histories.Layouts;

/// <summary>SQL that belongs to no history: standard input, or a lone file such as one that an ORM printed.</summary>
internal sealed class ScriptLayout : Layout
{
    public override MigrationTool Tool { get; } = new("script", "the migration tool");

    public override Folder? FindRoot(Folder folder) => null;

    public override List<LayoutStep> List(Folder root) => [];

    public override void Shape(ScriptBuilder script)
    {
        OrmScript.BlankLogLines(script);
        if (!OrmScript.TryShape(script))
        {
            new NumberedLayout().Shape(script);
        }
    }
}
