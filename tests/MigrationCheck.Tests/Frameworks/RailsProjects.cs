using MigrationCheck.Analysis;
using MigrationCheck.Diagnostics;
using MigrationCheck.Histories;
using MigrationCheck.Options;
using MigrationCheck.Tests.Histories;

namespace MigrationCheck.Tests.Frameworks;

/// <summary>Small Rails applications in memory.</summary>
internal static class RailsProjects
{
    public const string First = "db/migrate/1_create_users.rb";
    public const string Second = "db/migrate/2_change.rb";

    public static MemoryTree WithUsers =>
        new() { [First] = Migration("create_table(:users) { |t| t.string :name; t.integer :role }") };

    public static string Migration(string body, string version = "8.0", string header = "") =>
        $"class Change < ActiveRecord::Migration[{version}]\n{header}\ndef change\n{body}\nend\nend\n";

    /// <summary>What the last migration sends, without quotes around names, and then its unknown steps.</summary>
    public static string LastSql(this MemoryTree tree)
    {
        var script = tree.Only().Migrations[^1].Load();
        var unknown = script.OpaqueSteps.Select(step => step.PartlyKnownSql is null ? $"[{step.Reach}]" : "[partly]");
        return string.Join("; ", script.Statements().Concat(unknown)).Replace("\"", "", StringComparison.Ordinal);
    }

    public static List<Finding> Findings(this Discovery discovery, bool audits = false) =>
        [.. Analyzer.Check(discovery.Histories, new AnalysisOptions { Audit = audits }).Findings];

    public static string Rules(this Discovery discovery, bool audits = false) =>
        string.Join(' ', discovery.Findings(audits).Select(finding => $"{finding.Rule.Id}:{finding.Severity}"));
}
