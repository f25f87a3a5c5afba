using System.Text.RegularExpressions;
using MigrationCheck.Files;
using MigrationCheck.Histories.Frameworks.Scripts;
using MigrationCheck.Histories.Layouts;

namespace MigrationCheck.Histories.Frameworks.Sequelize;

/// <summary>sequelize-cli and Umzug run the files of one folder in the order of their names.</summary>
internal sealed partial class SequelizeLayout : CodeLayout
{
    public override MigrationTool Tool { get; } =
        new("sequelize", "Sequelize")
        {
            NoTransactionAdvice = "Send it in a call of its own, without the transaction option.",
            SetsDefaultSchema = true,
            Advise = SequelizeAdvice.For,
        };

    public override Folder? FindRoot(Folder folder)
    {
        // Seeders look like migrations, but no deploy runs them.
        if (FileNames.Contains(folder.Name, "seed") || !HoldsMigrations(folder))
        {
            return null;
        }

        // Subfolders are not run, which is how projects retire their oldest migrations.
        var isArchive = FileNames.Contains(folder.Name, "archive") || folder.IsNamed("old");
        return isArchive && folder.Parent is { } parent && HoldsMigrations(parent) ? parent : folder;
    }

    public override List<LayoutStep> List(Folder root) =>
        ScriptFiles.MigrationsIn(root).ConvertAll(name => StepOf(root.PathOf(name), ScriptFiles.StemOf(name)));

    public override Func<Translation, FrontEnd> StartHistory(Folder root, KnownSchema schema)
    {
        ScriptFiles.PrefetchSql(root);
        var bookkeeping = OwnObject.Table("SequelizeMeta", "name varchar(255) PRIMARY KEY");
        return translation => new SequelizeFrontEnd(translation, schema, bookkeeping);
    }

    public override string? DeclaredEngine(Folder root) =>
        new OrmSettings(root, "sequelize", "config.js", "database").Engine("dialect");

    private static bool HoldsMigrations(Folder folder) =>
        ScriptFiles.HasSample(folder, text => FrameworkSign().IsMatch(text) && ScriptFiles.DefinesUp(text));

    [GeneratedRegex(@"[qQ]ueryInterface|\b(Sequelize|DataTypes)\.[A-Z]|\bsequelize\.query\(")]
    private static partial Regex FrameworkSign();
}
