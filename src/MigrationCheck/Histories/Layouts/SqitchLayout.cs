using System.Text;
using MigrationCheck.Files;
using MigrationCheck.Histories.Scripts;

namespace MigrationCheck.Histories.Layouts;

/// <summary>The scripts in <c>deploy/</c> that the plan lists, run by psql.</summary>
internal sealed class SqitchLayout : Layout
{
    public override MigrationTool Tool { get; } =
        new("sqitch", "Sqitch")
        {
            NoTransactionAdvice = "Move the statement outside the script's BEGIN and COMMIT.",
            OutOfOrderEffect = "refuses to deploy, because the plan no longer matches the database",
        };

    public override string WhyNotRun => "it is not in the plan";

    public override Folder? FindRoot(Folder folder) =>
        PlanIn(folder) is not null
        && folder.Child("deploy") is not null
        && !folder.Files.Exists(FileNames.IsNumberedSql)
            ? folder
            : folder
                .Upwards(8)
                .FirstOrDefault(above =>
                    above.Name is "deploy" or "revert" or "verify" && above.Parent is { } top && PlanIn(top) is not null
                )
                ?.Parent;

    public override List<Step> List(Folder root)
    {
        var plan = root.PathOf(PlanIn(root) ?? "sqitch.plan");
        root.Index.Tree.Prefetch(root.Index.Has(plan) ? [plan] : []);
        var entries = Encoding
            .UTF8.GetString(root.Index.ReadText(plan))
            .Split('\n')
            .Select(line =>
                line.Split('#')[0]
                    .TrimStart(' ', '\t', '+')
                    .Split([' ', '\t', '['], StringSplitOptions.RemoveEmptyEntries)
            )
            .Where(words => words is [[not ('%' or '-'), ..], ..])
            .ToList();
        var lastUse = new Dictionary<string, int>();
        for (var i = 0; i < entries.Count; i++)
        {
            lastUse[entries[i][0]] = i;
        }

        var uses = new Dictionary<string, int>();
        var steps = new List<Step>();
        foreach (var (i, words) in entries.Index().Where(entry => entry.Item[0][0] != '@'))
        {
            // Reworking a change moves its old script to name@tag.sql, for a tag between the two.
            var name = words[0];
            var suffixes =
                lastUse[name] == i
                    ? [""]
                    : entries
                        .Skip(i + 1)
                        .Select(later => later[0])
                        .TakeWhile(later => later != name)
                        .Where(later => later[0] == '@');
            var path = suffixes
                .Select(suffix => Script(root, name + suffix))
                .FirstOrDefault(found => found is not null);
            var version = $"{name}#{uses[name] = uses.GetValueOrDefault(name) + 1}";
            var step = path is null
                ? Step.Missing(
                    root.PathOf($"deploy/{name}{suffixes.LastOrDefault()}.sql"),
                    version,
                    TreePath.NameOf(plan)
                )
                : new Step(path, version);
            steps.Add(
                step with
                {
                    CreatedAt = words
                        .Skip(1)
                        .Where(word => word.EndsWith('Z'))
                        .Select(word => Versions.TimeIn(word.Replace(':', '-')))
                        .FirstOrDefault(),
                }
            );
        }

        return steps;
    }

    public override void Shape(ScriptBuilder script) => script.RunWhole(TransactionMode.None);

    public override string? DeclaredEngine(Folder root) => Signs.Setting(root, "sqitch.conf", "engine");

    public override bool IsAuxiliary(Folder folder, string file) =>
        !folder.Upwards(8).Any(above => above.Name == "deploy" && above.Parent is { } top && PlanIn(top) is not null);

    private static string? PlanIn(Folder folder) =>
        folder.Has("sqitch.plan") ? "sqitch.plan"
        : folder.Child("revert") is null ? null
        : folder.Files.Find(file => FileNames.Ends(file, ".plan"));

    private static string? Script(Folder root, string change) =>
        root.PathOf($"deploy/{change}.sql") is var path && root.Index.Has(path)
            ? path
            : root.Index.FolderAt(TreePath.FolderOf(path))?.Find(TreePath.NameOf(path));
}
