using System.Text;
using MigrationCheck.Analysis;
using MigrationCheck.Diagnostics;
using MigrationCheck.Histories;
using MigrationCheck.Options;

namespace MigrationCheck.Tests.Histories;

public sealed class GeneratedSqlTests
{
    private static readonly string Folder = Path.Join(AppContext.BaseDirectory, "Histories", "Printed");

    [Theory]
    [InlineData("ef-next.sql", null, "Orders.Currency", 2)]
    [InlineData("ef-next.sql", "pg_dump.sql", "Orders.Currency", 2)]
    [InlineData("ef-next-idempotent.sql", null, "Orders.Currency", 6)]
    [InlineData("ef-next-idempotent.sql", "pg_dump.sql", "Orders.Currency", 6)]
    [InlineData("ef-all-idempotent.sql", null, "Orders.Currency", 56)]
    [InlineData("ef-all-idempotent.sql", "pg_dump.sql", "Orders.Currency", 56)]
    [InlineData("alembic-all.sql", null, "customers.country", 20)]
    [InlineData("django.sql", null, "shop_customer.phone", 17)]
    public void The_one_column_that_nothing_fills_is_reported(string script, string? schema, string column, int line)
    {
        var report = Check(File.ReadAllBytes(Path.Join(Folder, script)), schema);

        var finding = report
            .Findings.Where(finding =>
                finding.Rule.Id.ToString() is "DM-00" or "DM-01" or "DM-02" or "DM-04" or "DM-18"
            )
            .ShouldHaveSingleItem();
        (finding.Rule.Id.ToString(), finding.Severity, finding.Target.ToString(), finding.Location.Line).ShouldBe(
            ("DM-18", Severity.Error, column, line)
        );
        report.NotAnalyzed.ShouldBeEmpty();
    }

    [Fact]
    public void The_build_messages_of_dotnet_ef_are_not_SQL()
    {
        var finding = Check(
            "Build started...\r\nBuild succeeded.\r\nALTER TABLE t ADD c int NOT NULL;"u8.ToArray(),
            schema: null
        ).Findings[0];

        (finding.Rule.Id.ToString(), finding.Location.Line).ShouldBe(("DM-18", 3));
    }

    [Fact]
    public void A_backfill_in_one_guarded_block_counts_in_the_next()
    {
        static string Guarded(string sql) =>
            $"DO $EF$\nBEGIN\n    IF NOT EXISTS(SELECT 1 FROM app.history WHERE \"migration_id\" = '1_A') THEN\n    {sql}\n    END IF;\nEND $EF$;\n";
        var script =
            Guarded("UPDATE t SET c = 0;")
            + Guarded("PERFORM setval('s', 1);")
            + Guarded("ALTER TABLE t ALTER c SET NOT NULL;");

        Check(Encoding.UTF8.GetBytes(script), schema: null)
            .Findings.ShouldNotContain(finding =>
                finding.Rule.Id.ToString() == "DM-18" || finding.Rule.Id.ToString() == "DM-00"
            );
    }

    [Theory]
    [InlineData("ALTER TABLE billing.invoices ALTER amount SET NOT NULL", "DM-18")]
    [InlineData("ALTER TABLE billing.events ALTER payload SET NOT NULL", "DM-18")]
    [InlineData("ALTER TABLE \"Orders\" ALTER \"Note\" SET NOT NULL", "DM-18")]
    [InlineData("ALTER TABLE billing.invoices ALTER state SET NOT NULL", null)]
    [InlineData("ALTER TABLE \"Orders\" ALTER \"Total\" SET NOT NULL", null)]
    public void A_dump_gives_the_columns_and_its_tables_hold_rows(string sql, string? rule) =>
        Check(Encoding.UTF8.GetBytes(sql), "pg_dump.sql")
            .Findings.Where(finding => finding.Severity == Severity.Error)
            .Select(finding => finding.Rule.Id.ToString())
            .SingleOrDefault()
            .ShouldBe(rule);

    private static Report Check(byte[] input, string? schema) =>
        Analyzer.Check(
            new LocalHistoryFinder(ProjectConfiguration.Empty, Folder) { SchemaFile = schema }
                .InFiles(["-"], () => new MemoryStream(input))
                .Histories,
            new AnalysisOptions()
        );
}
