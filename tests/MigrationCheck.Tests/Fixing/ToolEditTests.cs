using System.Text;
using MigrationCheck.Analysis;
using MigrationCheck.Diagnostics;
using MigrationCheck.Files.Editing;
using MigrationCheck.Options;
using MigrationCheck.Tests.Histories;

namespace MigrationCheck.Tests.Fixing;

/// <summary>The edits that avoid a lock, under each tool.</summary>
public sealed class ToolEditTests
{
    private const string Table = "CREATE TABLE t (a int, b int);";
    private const string Index = "CREATE INDEX i ON t (a);";
    private const string Fixed = "CREATE INDEX CONCURRENTLY i ON t (a);";
    private const string Goose = "-- +goose Up\n";
    private const string GooseMarker = "-- +goose NO TRANSACTION\n";
    private const string LongRollback = "\n-- +goose Down\nDROP INDEX i;\nSELECT 1;";

    [Theory]
    [InlineData("goose", Goose + Index, "Safe: " + GooseMarker + Goose + Fixed)]
    [InlineData("goose", Goose + Fixed, "Safe: " + GooseMarker + Goose + Fixed)]
    [InlineData("goose", $"{Goose}SELECT 1;\n{Index}", $"Unsafe: {GooseMarker}{Goose}SELECT 1;\n{Fixed}")]
    [InlineData("goose", Goose + Index + LongRollback, "Unsafe: " + GooseMarker + Goose + Fixed + LongRollback)]
    [InlineData("goose", $"{GooseMarker}{Goose}SELECT 1; {Index}", null)]
    [InlineData("goose", $"{GooseMarker}{Goose}{Index} SELECT 1;", null)]
    [InlineData("goose", $"{GooseMarker}{Goose}SELECT 1; /* Why */\n{Index}", null)]
    [InlineData("goose", $"{GooseMarker}{Goose}{Index} -- Why", $"Safe: {GooseMarker}{Goose}{Fixed} -- Why")]
    [InlineData("sql-migrate", $"-- +migrate Up notransaction\nSELECT 1; {Index}", null)]
    [InlineData("dbmate", $"-- migrate:up\n{Index}", $"Safe: -- migrate:up transaction:false\n{Fixed}")]
    [InlineData("dbmate", $"-- migrate:up transaction:true\n{Index}", null)]
    [InlineData("dbmate", $"-- migrate:up\nSELECT 1; {Index}", null)]
    [InlineData("sql-migrate", $"-- +migrate Up\n{Index}", $"Safe: -- +migrate Up notransaction\n{Fixed}")]
    [InlineData("sqlx", Index, $"Safe: -- no-transaction\n{Fixed}")]
    [InlineData("sqlx", $"-- Why\n{Index}", $"Safe: -- no-transaction\n-- Why\n{Fixed}")]
    [InlineData("sqlx", $"{Index} SELECT 1;", null)]
    [InlineData("atlas", Index, $"Unsafe: -- atlas:txmode none\n\n{Fixed}")]
    [InlineData("golang-migrate", Index, $"Safe: {Fixed}")]
    [InlineData("golang-migrate", $"SELECT 1; {Index}", null)]
    [InlineData("flyway", Index, $"Unsafe: {Fixed}")]
    [InlineData("flyway", $"SELECT 1; {Index}", null)]
    public void Concurrently_comes_with_the_marker_in_its_place_or_not_at_all(
        string layout,
        string sql,
        string? expected
    )
    {
        string PathOf(int version) =>
            layout switch
            {
                "flyway" => $"db/V{version}__a.sql",
                "golang-migrate" => $"db/{version}_a.up.sql",
                _ => $"db/{version}_a.sql",
            };
        var up = sql.StartsWith("-- +", StringComparison.Ordinal) || layout == "dbmate" ? UpLineOf(sql) : "";
        var tree = new MemoryTree { [PathOf(1)] = $"{up}\n{Table}", [PathOf(2)] = sql };
        var history = tree.Only($"[[history]]\nroot = 'db'\nlayout = '{layout}'");

        var findings = Analyzer.Check([history], new AnalysisOptions { Audit = true }).Findings;

        Applied(sql, findings.ShouldHaveSingleItem()).ShouldBe(expected);
    }

    [Theory]
    [InlineData(
        "with op.get_context().autocommit_block(): op.execute('CREATE INDEX i ON t (a)')",
        "Safe: with op.get_context().autocommit_block(): op.execute('CREATE INDEX CONCURRENTLY i ON t (a)')"
    )]
    [InlineData("op.execute('SELECT 1; CREATE INDEX i ON t (a)')", null)]
    [InlineData(
        "op.execute('ALTER TABLE t ADD c int NOT NULL;')",
        "Unsafe: op.execute('ALTER TABLE t ADD c int NOT NULL DEFAULT <your value>;')"
    )]
    [InlineData("kind = 'int NOT NULL'; op.execute(f'ALTER TABLE t ADD c {kind}')", null)]
    [InlineData("for name in ['c', 'd']: op.execute(f'ALTER TABLE t ADD {name} int NOT NULL')", null)]
    public void A_string_in_code_is_edited_where_the_change_lies_in_its_verbatim_text(string code, string? expected)
    {
        static string Revision(string id, string parent) =>
            $"from alembic import op\nrevision = '{id}'\ndown_revision = {parent}\ndef upgrade():\n    ";
        var start = Revision("b", "'a'");
        var tree = new MemoryTree { ["alembic/versions/a.py"] = $"{Revision("a", "None")}op.execute('{Table}')" };

        var histories = tree.Changing(("alembic/versions/b.py", start + code)).Histories;
        var finding = Analyzer.Check(histories, new AnalysisOptions()).Findings.First(found => found.Fix is not null);

        (Applied(start + code, finding)?.Replace(start, "")).ShouldBe(expected);
    }

    private static string UpLineOf(string sql) => sql.Replace(GooseMarker, "").Split('\n')[0];

    /// <summary>The applicability and the edited file; null where there are no edits.</summary>
    private static string? Applied(string file, Finding finding) =>
        finding.Fix is { Edits.Count: > 0 } fix
            ? $"{fix.Applicability}: {EditedFile.Of("file", Encoding.UTF8.GetBytes(file)).With(fix.Edits).Text}"
            : null;
}
