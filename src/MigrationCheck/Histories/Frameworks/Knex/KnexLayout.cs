using MigrationCheck.Diagnostics;
using MigrationCheck.Files;
using MigrationCheck.Histories.Frameworks.Scripts;
using MigrationCheck.Histories.Layouts;

namespace MigrationCheck.Histories.Frameworks.Knex;

/// <summary>
/// Knex runs the scripts of one folder in order of their names. It records each whole file name, and runs a new file
/// even when that sorts before an applied one.
/// </summary>
internal sealed class KnexLayout : CodeLayout
{
    private const string OptOut = "exports.config = { transaction: false }";

    private static readonly BuilderAdvice Advice = new()
    {
        Raw = sql => $"knex.raw(\"{sql}\")",
        OutsideTransaction = $"in a migration of its own that has \"{OptOut}\"",
        NewRequiredColumn =
            "Give the column a .defaultTo(...). Or add it without .notNullable(), fill it with "
            + "knex(table).update(...), and then call table.dropNullable(column).",
        FillNulls =
            "Fill the rows first, with await knex(table).whereNull(column).update(...). "
            + "A .defaultTo(...) beside .alter() does not fill them.",
        DeployWindow =
            "Give the column a .defaultTo(...), or make it required in a later deploy, once the application fills it. "
            + "Each .alter() drops the default unless it repeats .defaultTo(...).",
        TypeChange =
            ".alter() also sets the type. To change only whether the column is required, call table.setNullable or "
            + "table.dropNullable. For a new type, add a column, fill it in batches, and switch over.",
        Rename = "Instead of renameColumn, add the new column, write to both, and drop the old one in a later deploy.",
    };

    public override MigrationTool Tool { get; } =
        new("knex", "Knex")
        {
            NoTransactionAdvice = $"Move it to a migration of its own, and give that \"{OptOut}\".",
            RefusesMissingMigrations = true,
            SetsDefaultSchema = true,
            Advise = Advise,
        };

    public override Folder? FindRoot(Folder folder)
    {
        var usesBuilder = ScriptFiles.SamplesHold(folder, "knex", "Knex", ".schema.", "db.raw(");
        return usesBuilder && ScriptFiles.SamplesDefineUp(folder) && !IsForOtherFramework(folder) ? folder : null;
    }

    public override List<LayoutStep> List(Folder root) =>
        ScriptFiles.MigrationsIn(root).ConvertAll(name => StepOf(root.PathOf(name), version: name));

    public override Func<Translation, FrontEnd> StartHistory(Folder root, KnownSchema schema)
    {
        ScriptFiles.PrefetchSql(root);
        var settings = Knexfile.Read(root);
        return translation => new KnexFrontEnd(translation, settings, schema);
    }

    public override string? DeclaredEngine(Folder root) =>
        NodeDrivers.Choose([.. Knexfile.Read(root).Engines, .. NodeDrivers.EnginesInPackage(root)]);

    // MikroORM and Lucid are built on Knex, and the others have calls that look alike.
    private static bool IsForOtherFramework(Folder folder) =>
        ScriptFiles.SamplesHold(folder, "@mikro-orm", "this.schema", "queryInterface", "QueryRunner", "pgm.")
        || ScriptFiles.SamplesHold(folder, "kysely", "Kysely");

    private static string? Advise(AdviceRequest request)
    {
        var altersEnum = request.Sql.Contains(" type text check (", StringComparison.Ordinal);
        if (request.Finding.Rule == RuleCatalog.SyntaxError && altersEnum)
        {
            return "Knex writes invalid SQL for .enu(...).alter(). Drop the column's CHECK and add a new one "
                + "with knex.raw.";
        }

        return Advice.For(request);
    }
}
