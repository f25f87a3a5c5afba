using System.Text.RegularExpressions;
using MigrationCheck.Files;
using MigrationCheck.Histories.Frameworks.Scripts;
using MigrationCheck.Histories.Layouts;

namespace MigrationCheck.Histories.Frameworks.MikroOrm;

/// <summary>MikroORM runs the classes of a folder in the order of their files' names.</summary>
internal sealed partial class MikroOrmLayout : CodeLayout
{
    public override MigrationTool Tool { get; } =
        new("mikroorm", "MikroORM")
        {
            NoTransactionAdvice =
                "Put it in a migration of its own whose isTransactional() returns false, and set "
                + "migrations.allOrNothing to false, so that it does not wait for the transaction of the others.",
            SetsDefaultSchema = true,
        };

    public override Folder? FindRoot(Folder folder) => ScriptFiles.HasSample(folder, IsMigration) ? folder : null;

    public override List<LayoutStep> List(Folder root)
    {
        var steps = ScriptFiles
            .PathsIn(root)
            .Where(path => ScriptFiles.StemOf(path) != "index")
            .Select(path => StepOf(path, ScriptFiles.StemOf(path)));
        return Sorted(steps, step => step.Version.ToLowerInvariant());
    }

    public override Func<Translation, FrontEnd> StartHistory(Folder root, KnownSchema schema)
    {
        ScriptFiles.PrefetchSql(root);
        var settings = SettingsOf(root);
        var transaction = IsOff("allOrNothing") ? TransactionMode.Wrapped : TransactionMode.WholeDeploy;
        var mode = IsOff("transactional") ? TransactionMode.None : transaction;
        return translation => new MikroOrmFrontEnd(translation, mode);

        bool IsOff(string option) => settings.ValuesOf(option).FirstOrDefault() == "false";
    }

    public override string? DeclaredEngine(Folder root) =>
        ScriptFiles.HasSample(root, MySqlSign().IsMatch) ? "mysql" : SettingsOf(root).Engine("type");

    private static OrmSettings SettingsOf(Folder root) => new(root, "mikroorm", "orm.config", "ormconfig");

    private static bool IsMigration(string text) =>
        ClassSign().IsMatch(text)
        && (text.Contains("mikro-orm", StringComparison.Ordinal) || text.Contains(".addSql(", StringComparison.Ordinal))
        && !text.Contains("migrations-mongodb", StringComparison.Ordinal);

    [GeneratedRegex(@"\bextends\s+[\w.]*Migration\w*\s*\{")]
    private static partial Regex ClassSign();

    [GeneratedRegex("engine = InnoDB")]
    private static partial Regex MySqlSign();
}
