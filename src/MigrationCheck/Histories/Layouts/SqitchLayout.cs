using MigrationCheck.Files;
using MigrationCheck.Histories.Scripts;

namespace MigrationCheck.Histories.Layouts;

/// <summary>Sqitch has psql run the scripts in <c>deploy/</c> that its plan lists.</summary>
internal sealed class SqitchLayout : Layout
{
    public const string DefaultPlan = "sqitch.plan";
    public const string SettingsFile = "sqitch.conf";
    private const int LevelsToPlan = 8;

    public override MigrationTool Tool { get; } =
        new("sqitch", "Sqitch")
        {
            NoTransactionAdvice = "Move the statement outside the script's BEGIN and COMMIT.",
            OutOfOrderEffect = "refuses to deploy, because the plan no longer matches the database",
        };

    public override string WhyNotRun => "it is not in the plan";

    public override Folder? FindRoot(Folder folder)
    {
        var isRoot =
            PlanIn(folder) is not null && folder.Child("deploy") is not null && !FileNames.HasNumberedSql(folder);
        if (isRoot)
        {
            return folder;
        }

        var scripts = folder
            .Upwards(LevelsToPlan)
            .FirstOrDefault(above => above.Name is "deploy" or "revert" or "verify" && IsBesidePlan(above));
        return scripts?.Parent;
    }

    public override List<LayoutStep> List(Folder root) => new SqitchPlan(root, PlanIn(root) ?? DefaultPlan).Steps();

    public override void Shape(ScriptBuilder script) => script.RunWhole(TransactionMode.None);

    public override string? DeclaredEngine(Folder root) => Signs.Setting(root, SettingsFile, "engine");

    public override bool IsAuxiliary(Folder folder, string file)
    {
        var isDeployScript = folder.Upwards(LevelsToPlan).Any(above => above.Name == "deploy" && IsBesidePlan(above));
        return !isDeployScript;
    }

    private static bool IsBesidePlan(Folder folder) => folder.Parent is { } parent && PlanIn(parent) is not null;

    private static string? PlanIn(Folder folder)
    {
        if (folder.Has(DefaultPlan))
        {
            return DefaultPlan;
        }

        // Other tools write .plan files too, so another name counts only beside Sqitch's revert/.
        var hasRevertScripts = folder.Child("revert") is not null;
        return hasRevertScripts ? folder.Files.Find(file => FileNames.EndsWith(file, ".plan")) : null;
    }
}
