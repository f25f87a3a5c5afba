using MigrationCheck.Analysis;
using MigrationCheck.Options;

namespace MigrationCheck.Tests.Histories;

public sealed class ToolRefusalTests
{
    [Theory]
    [InlineData("+goose Up", "A;", 1)]
    [InlineData("+goose Up", "-- why\nA;\n-- +goose Up\nB;", 2)]
    [InlineData("migrate:up", "A;\n-- migrate:up\n-- migrate:down", 1)]
    [InlineData("+migrate Up", "A;\n-- +migrate Down\nB;", 1)]
    [InlineData("+goose Up", "/* why */\n-- +goose Down\nA;\n-- +goose Up\nB;", null)]
    public void Sql_without_a_marker_above_it_forbids_an_all_clear(string marker, string added, int? line) =>
        new MemoryTree { ["m/1_a.sql"] = $"-- {marker}" }
            .Changing(("m/2_b.sql", added))
            .Histories.ShouldHaveSingleItem()
            .Gaps.Where(gap => gap is { IsChecked: true, File: "m/2_b.sql" })
            .Select(gap => (int?)gap.Line)
            .SingleOrDefault()
            .ShouldBe(line);

    [Theory]
    [InlineData("m/1_a.up.sql", "m/2_b.sql")]
    [InlineData("m/20240101000000_a.up.sql", "m/20240102000000_b.sql")]
    public void A_misnamed_file_leaves_the_layout_as_it_was(string merged, string added)
    {
        var history = new MemoryTree(merged).Changing((added, "")).Histories.ShouldHaveSingleItem();

        history.Tool.Layout.ShouldBe("golang-migrate");
        history.Gaps.ShouldHaveSingleItem().File.ShouldBe(added);
    }

    [Theory]
    [InlineData("m/V2__a.sql", "m/V2__b.sql", 1)]
    [InlineData("m/V2__b.sql", "m/V2.0__a.sql", 1)]
    [InlineData("db/migration/V2__a.sql", "db/migration/more/V2__b.sql", 1)]
    [InlineData("m/2_a.up.sql", "m/002_b.up.sql", 1)]
    [InlineData("supabase/migrations/2_a.sql", "supabase/migrations/2_b.sql", 1)]
    [InlineData("m/2_a/migration.sql", "m/2_b/migration.sql", 0)]
    [InlineData("m/2_a.sql", "m/2_b.sql", 0)]
    public void A_shared_version_is_reported_where_the_tool_minds(string merged, string added, int findings) =>
        Analyzer
            .Check(new MemoryTree(merged).Changing((added, "SELECT 1;")).Histories, new AnalysisOptions())
            .Findings.Count(finding =>
                finding.Rule.Id.ToString() == "DM-36"
                && finding.Message.Contains($"same version as {merged}", StringComparison.Ordinal)
            )
            .ShouldBe(findings);
}
