using MigrationCheck.Files;
using MigrationCheck.Histories.Layouts.Flyway;
using MigrationCheck.Histories.Scripts;

namespace MigrationCheck.Histories.Layouts;

/// <summary>
/// Flyway runs <c>V1.2__name.sql</c> by version across all subfolders, then <c>R__name.sql</c> by name.
/// </summary>
internal sealed class FlywayLayout : Layout
{
    private static readonly Dictionary<string, string> BuiltInPlaceholders = new()
    {
        ["flyway:defaultSchema"] = "public",
    };

    public override MigrationTool Tool { get; } =
        new("flyway", "Flyway")
        {
            NoTransactionAdvice =
                "Put it in a migration of its own, "
                + "with executeInTransaction=false in a file of the same name plus .conf.",
            ConcurrentlyAdvice =
                "Set flyway.postgresql.transactional.lock=false, or CONCURRENTLY waits forever for Flyway's own lock.",
            RefusesMixing = true,
            SetsDefaultSchema = true,
            VerifiesChecksums = true,
            OutOfOrderEffect = "fails validation unless outOfOrder is set",
            SameVersionEffect = "refuses to migrate",
        };

    public override string WhyNotRun =>
        "Flyway runs only files named V<version>__name.sql or R__name.sql, with two underscores";

    public override bool HasRepeatables => true;

    public override Folder? FindRoot(Folder folder) => FlywayFolders.FindRoot(folder);

    public override List<LayoutStep> List(Folder root)
    {
        var locations = FlywayFolders.Locations(root);
        var files = locations.Concat(FlywayFolders.ClassFolders(root)).SelectMany(MigrationsIn).ToList();
        var settingsFiles = files.Where(file => file.HasSettings).Select(file => file.Folder.PathOf(file.SettingsName));
        root.Index.Tree.Prefetch([.. settingsFiles]);

        var stepsByPrefix = files.ToLookup(file => file.Prefix, ToStep);
        var versioned = ByNumber(stepsByPrefix[FlywayNames.VersionedPrefix]);
        var repeatable = Sorted(stepsByPrefix[FlywayNames.RepeatablePrefix], step => step.Version);
        var lastBaseline = ByNumber(stepsByPrefix[FlywayNames.BaselinePrefix]).LastOrDefault();

        // New migrations may count on what callbacks create, so all of them run on top of the merged migrations.
        var callbacks = Sorted(locations.SelectMany(CallbacksIn), step => step.Version).OrderBy(step => step.Callback);
        var earlyCallbacks = callbacks.Where(step => step.Callback <= Callback.BeforeRepeatables);
        var lateCallbacks = callbacks.Where(step => step.Callback > Callback.BeforeRepeatables);
        List<LayoutStep> steps = [.. versioned, .. earlyCallbacks, .. repeatable, .. lateCallbacks];

        // A baseline script replaces the versions up to its own, but only on new databases. If those versions are
        // still here, they are what the deployed database ran.
        if (lastBaseline is not null && PrecedesAll(lastBaseline, versioned))
        {
            steps.Insert(0, lastBaseline);
        }

        return steps;
    }

    public override void Shape(ScriptBuilder script) => Shape(script, TransactionMode.Automatic);

    public override bool IsAuxiliary(Folder folder, string file) =>
        base.IsAuxiliary(folder, file) || FlywayNames.IsBaseline(file) || FlywayNames.IsCallback(file);

    // The time is part of a repeatable migration's checksum, so one that holds it has always changed.
    public override LayoutStep? PartThatAlwaysRuns(LayoutStep step, FileIndex files)
    {
        if (step.Kind != MigrationKind.Repeatable)
        {
            return null;
        }

        return step.RunsAlways || Utf8Text.Contains(files.ReadText(step.Path), "${flyway:timestamp}"u8) ? step : null;
    }

    private static void Shape(ScriptBuilder script, TransactionMode transaction)
    {
        script.ToolPlaceholders = BuiltInPlaceholders;
        script.RunWhole(transaction);
    }

    private static IEnumerable<MigrationFile> MigrationsIn(Folder folder) =>
        folder.Files.Where(FlywayNames.IsMigration).Select(name => new MigrationFile(folder, name));

    private static bool PrecedesAll(LayoutStep step, List<LayoutStep> sorted) =>
        sorted.Count == 0
        || string.CompareOrdinal(Versions.NaturalKey(step.Version), Versions.NaturalKey(sorted[0].Version)) < 0;

    private static IEnumerable<LayoutStep> CallbacksIn(Folder folder)
    {
        foreach (var file in folder.Files)
        {
            if (FlywayNames.CallbackOf(file) is { } moment)
            {
                yield return new LayoutStep(folder.PathOf(file), Version: Path.GetFileNameWithoutExtension(file))
                {
                    Kind = MigrationKind.Repeatable,
                    RunsAlways = true,
                    Callback = moment,
                };
            }
        }
    }

    private static LayoutStep ToStep(MigrationFile file)
    {
        var step = LayoutStep.Named(file.Folder.PathOf(file.Name), file.Name, FlywayNames.VersionOf(file.Name)!);
        if (file.Prefix == FlywayNames.RepeatablePrefix && step.IsSql)
        {
            step = step with { Kind = MigrationKind.Repeatable };
        }

        if (Signs.Setting(file.Folder, file.SettingsName, "executeInTransaction") is not { } setting)
        {
            return step;
        }

        var optsOut = setting.Equals("false", StringComparison.OrdinalIgnoreCase);
        var transaction = optsOut ? TransactionMode.None : TransactionMode.Wrapped;
        return step with { Shape = script => Shape(script, transaction) };
    }

    /// <summary>A migration's file, which may have its own settings in <c>NAME.sql.conf</c> beside it.</summary>
    private readonly record struct MigrationFile(Folder Folder, string Name)
    {
        public char Prefix => Name[0];

        public string SettingsName => Name + ".conf";

        public bool HasSettings => Folder.Has(SettingsName);
    }
}
