using MigrationCheck.Analysis;
using MigrationCheck.Diagnostics;
using MigrationCheck.Histories;
using MigrationCheck.Options;
using MigrationCheck.Tests.Histories;

namespace MigrationCheck.Tests.Frameworks.Django;

/// <summary>A small Django project with one merged migration, and short ways to add to it.</summary>
internal static class Shop
{
    public const string First = "shop/migrations/0001_initial.py";
    public const string Second = "shop/migrations/0002_change.py";

    private const string Models = """
        migrations.CreateModel("Team", [("id", models.AutoField(primary_key=True))]),
        migrations.CreateModel("Item", [
            ("id", models.AutoField(primary_key=True)),
            ("name", models.CharField(max_length=20)),
            ("note", models.TextField(null=True)),
            ("size", models.IntegerField(null=True)),
            ("team", models.ForeignKey("shop.Team", models.CASCADE, null=True)),
        ])
        """;

    public static MemoryTree Project => new() { ["manage.py"] = "", [First] = File(Models, after: "") };

    /// <param name="after">Its dependencies, such as <c>shop.0001_initial blog.0002_title</c>.</param>
    /// <param name="above">Code above the class.</param>
    /// <param name="attribute">One more line of the class.</param>
    public static string File(
        string operations = "",
        string after = "shop.0001_initial",
        string above = "",
        string attribute = ""
    ) =>
        $"""
            from django.conf import settings
            from django.db import migrations, models
            {above}
            class Migration(migrations.Migration):
                dependencies = {Keys(after)}
                {attribute}
                operations = [{operations}]
            """;

    public static string Keys(string keys)
    {
        var pairs = keys.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(key => key.Split('.'));
        return $"[{string.Join(", ", pairs.Select(pair => $"('{pair[0]}', '{pair[1]}')"))}]";
    }

    public static MigrationScript ScriptOf(this MemoryTree project, string path = Second) =>
        project.Only().Migrations.Single(migration => migration.Path == path).Load();

    /// <summary>The statements of a second migration, without the quotes around names.</summary>
    public static string Sql(string operations, string above = "", params (string Path, string? Text)[] otherFiles) =>
        Project.With([(Second, File(operations, above: above)), .. otherFiles]).ScriptOf().Sql();

    public static string Sql(this MigrationScript script) =>
        string.Join("; ", script.Statements()).Replace("\"", "", StringComparison.Ordinal);

    public static Report Check(this Discovery discovery) => Analyzer.Check(discovery.Histories, new AnalysisOptions());

    public static Report Check(string operations, string above = "", string attribute = "") =>
        Project.Changing((Second, File(operations, above: above, attribute: attribute))).Check();

    /// <summary>The findings other than those about locks, as "DM-18 error, DM-29 warning".</summary>
    public static string Summary(this Report report) =>
        string.Join(
            ", ",
            report
                .Findings.Where(finding => finding.Rule != RuleCatalog.BlocksWrites && !finding.IsAcknowledged)
                .Select(finding => $"{finding.Rule.Id} {finding.Severity.ToString().ToLowerInvariant()}")
                .Order(StringComparer.Ordinal)
        );
}
