using MigrationCheck.Files;
using MigrationCheck.Histories.Frameworks.Scripts;
using MigrationCheck.Histories.Layouts;

namespace MigrationCheck.Histories.Frameworks.Kysely;

/// <summary>
/// Kysely runs migrations in alphabetical order of their names. A name is that of the file without its extension, or
/// the key under which an <c>index.ts</c> registers the file.
/// </summary>
internal sealed class KyselyLayout : CodeLayout
{
    private static readonly BuilderAdvice Advice = new()
    {
        Raw = sql => $"sql`{sql}`.execute(db)",
        OutsideTransaction = "in a deploy whose Migrator has \"disableTransactions: true\"",
        NewRequiredColumn =
            "Give the column a .defaultTo(...). Or add it without .notNull(), fill it with db.updateTable(...), "
            + "and then call alterColumn with setNotNull().",
        FillNulls =
            "Fill the rows first, with db.updateTable(table).set(...).where(column, \"is\", null).execute(). "
            + "setDefault does not fill them.",
        DeployWindow =
            "Give the column a default with defaultTo or setDefault, or make it required in a later deploy, once the "
            + "application fills it.",
        TypeChange = "Instead of setDataType, add a column of the new type, fill it in batches, and switch over.",
        Rename = "Instead of renameColumn, add the new column, write to both, and drop the old one in a later deploy.",
    };

    public override MigrationTool Tool { get; } =
        new("kysely", "Kysely")
        {
            NoTransactionAdvice =
                "Kysely runs all pending migrations in one transaction: give its Migrator "
                + "\"disableTransactions: true\", or use a later deploy if the statement needs a new enum value.",
            OutOfOrderEffect = "refuses to migrate, unless its Migrator has allowUnorderedMigrations",
            RefusesMissingMigrations = true,
            SetsDefaultSchema = true,
            Advise = Advice.For,
        };

    public override Folder? FindRoot(Folder folder)
    {
        var usesBuilder =
            ScriptFiles.SamplesHold(folder, "kysely", "Kysely")
            || (ScriptFiles.SamplesHold(folder, "db.schema") && ScriptFiles.SamplesHold(folder, ".execute()"));
        var isKysely =
            usesBuilder && ScriptFiles.SamplesDefineUp(folder) && !ScriptFiles.SamplesHold(folder, "@mikro-orm");
        return isKysely ? folder : null;
    }

    public override List<LayoutStep> List(Folder root)
    {
        var registered = Registry.Read(root);
        var paths = ScriptFiles.MigrationsIn(root).Select(root.PathOf).Union(registered.Keys);
        var steps = paths.Select(path => StepOf(path, registered.GetValueOrDefault(path) ?? ScriptFiles.StemOf(path)));
        return Sorted(steps, step => step.Version);
    }

    public override Func<Translation, FrontEnd> StartHistory(Folder root, KnownSchema schema)
    {
        ScriptFiles.PrefetchSql(root);
        var settings = MigratorSettings.Read(root);
        var registered = Registry.Read(root);
        return translation => new KyselyFrontEnd(translation, settings)
        {
            IsLeftOut = registered.Count > 0 && !registered.ContainsKey(translation.Step.Path),
        };
    }

    public override bool AllowsAnyOrder(Folder root) => MigratorSettings.Read(root).AllowsAnyOrder;

    public override string? DeclaredEngine(Folder root) =>
        NodeDrivers.Choose([.. MigratorSettings.Read(root).Engines, .. NodeDrivers.EnginesInPackage(root)]);
}
