using System.Text;
using MigrationCheck.Histories;

namespace MigrationCheck.Tests.Histories;

public sealed class ForwardSqlTests
{
    [Theory]
    [InlineData("prisma", "A; B", "Implicit: A | B")]
    [InlineData("supabase", "A; B", "Automatic: A | B")]
    [InlineData("flyway", "A; B", "Automatic: A | B")]
    [InlineData("pop", "A; B", "Wrapped: A | B")]
    [InlineData("dbup", "A; B", "None: A | B")]
    [InlineData("drizzle", "A;--> statement-breakpoint\nB\n--> statement-breakpoint\nC", "WholeDeploy: A | B | C")]
    [InlineData("goose", "-- +goose Up\nA;\n-- +goose Down\nnot 'SQL", "Wrapped: A")]
    [InlineData(
        "goose",
        "-- +goose down\nX;\n--  +goose  UP\n-- +goose StatementBegin\nA\n-- +goose StatementEnd\nB;",
        "Wrapped: A | B"
    )]
    [InlineData(
        "goose",
        "-- +goose Up\nA;\n-- +goose StatementBegin\nB; C\n-- +goose StatementEnd\nD;\n-- +goose Down\n-- +goose no transaction",
        "None: A",
        "Implicit: B | C",
        "None: D"
    )]
    [InlineData("sql-migrate", "X;\n-- +migrate Up\nA;\n-- +migrate Down notransaction\nY;", "Wrapped: A")]
    [InlineData("sql-migrate", "-- +migrate Up notransaction\nA; B;", "None: A | B")]
    [InlineData(
        "dbmate",
        "-- migrate:up\nA;\n-- migrate:down\nX;\n--migrate:up transaction:false\nB;\n-- migrate:down\nY",
        "Wrapped: A",
        "Implicit: B"
    )]
    [InlineData("sqlx", "-- no-transaction\nA;", "Implicit: A")]
    [InlineData("sqlx", "-- why\n-- no-transaction\nA;", "Wrapped: A")]
    [InlineData("graphile-migrate", "--! Previous: -\n--! Hash: sha1:0\n\n--! no-transaction\nA;", "Implicit: A")]
    [InlineData("atlas", "-- atlas:txmode none\n\nA; B;", "None: A | B")]
    [InlineData("atlas", "-- atlas:delimiter \\n\\n\\n\n\nA\n\nB\n\n\nC", "Wrapped: A B | C")]
    [InlineData("atlas", "-- atlas:delimiter -- end\n\nA\n-- end\nB", "Wrapped: A | B")]
    [InlineData(
        "atlas",
        "-- atlas:txtar\n\n-- checks.sql --\nX;\n-- migration.sql --\nA;\n-- down.sql --\nY;",
        "Wrapped: A"
    )]
    [InlineData("numbered", "-- Down below, B follows\nA;\n-- down\nB;", "None: A | B")]
    [InlineData("numbered", "-- Up\nA;\n-- Down\nX;", "None: A")]
    [InlineData("numbered", "-- Up Migration\nA;\n-- Down Migration\nX;", "None: A")]
    [InlineData("numbered", "A;\n---- create above / drop below ----\nX;", "None: A")]
    [InlineData("numbered", "A;\n-- //@UNDO\nX;", "None: A")]
    [InlineData("numbered", "# Users\n# --- !Ups\nA;\n# --- !Downs\nX;", "None: A")]
    [InlineData("numbered", "-- +goose Up\nA;\n-- +goose Down\nX;", "Wrapped: A")]
    public void Only_the_forward_part_runs_and_in_the_tools_transaction(
        string layout,
        string text,
        params string[] units
    ) => Discover.Script(layout, text).Units().ShouldBe(units);

    [Theory]
    [InlineData("m/V1__a.sql", "m/V1__a.sql.conf", "executeInTransaction=false", TransactionMode.None)]
    [InlineData(
        "m/2020-01-01-000000_a/up.sql",
        "m/2020-01-01-000000_a/metadata.toml",
        "run_in_transaction = false # index",
        TransactionMode.Implicit
    )]
    [InlineData(
        "m/2020-01-01-000000_a/up.sql",
        "m/2020-01-01-000000_a/metadata.toml",
        "# run_in_transaction = false",
        TransactionMode.Wrapped
    )]
    internal void A_file_beside_the_migration_can_turn_the_transaction_off(
        string migration,
        string settings,
        string text,
        TransactionMode expected
    ) =>
        new MemoryTree(migration) { [settings] = text }
            .Only()
            .Migrations[0]
            .Load()
            .Sections[0]
            .Transaction.ShouldBe(expected);

    [Fact]
    public void Pop_runs_an_autocommit_file_without_a_transaction()
    {
        var history = new MemoryTree(
            "m/1_a.up.sql",
            "m/2_b.autocommit.up.sql",
            "m/3_c.up.sql",
            "m/3_c.postgres.autocommit.up.sql",
            "m/4_d.mysql.autocommit.up.sql"
        ).Only();

        history.Outline().ShouldBe("1_a.up.sql 2_b.autocommit.up.sql 3_c.postgres.autocommit.up.sql");
        history
            .Migrations.Select(migration => migration.Load().Sections[0].Transaction)
            .ShouldBe([TransactionMode.Wrapped, TransactionMode.None, TransactionMode.None]);
    }

    [Theory]
    [InlineData("^7.4.0", "CREATE UNIQUE INDEX CONCURRENTLY", TransactionMode.None)]
    [InlineData("8", "create index concurrently", TransactionMode.None)]
    [InlineData("^7.3.1", "CREATE INDEX CONCURRENTLY", TransactionMode.Implicit)]
    [InlineData("catalog:", "CREATE INDEX CONCURRENTLY", TransactionMode.Implicit)]
    [InlineData("\"broken", "CREATE INDEX CONCURRENTLY", TransactionMode.Implicit)]
    [InlineData("7.10.0", "DROP INDEX CONCURRENTLY", TransactionMode.Implicit)]
    internal void A_recent_Prisma_creates_indexes_concurrently_beside_other_statements(
        string version,
        string command,
        TransactionMode expected
    ) =>
        new MemoryTree("app/prisma/migrations/1_a/migration.sql")
        {
            ["app/package.json"] = "{}",
            ["package.json"] = $$"""{"devDependencies": {"prisma": "{{version}}"} }""",
        }
            .Changing(("app/prisma/migrations/2_b/migration.sql", $"A; {command} i;"))
            .Histories[0]
            .Migrations[1]
            .Load()
            .Sections[0]
            .Transaction.ShouldBe(expected);

    [Fact]
    public void The_version_of_Prisma_is_not_fetched_for_merged_migrations()
    {
        var tree = new MemoryTree("package.json") { ["m/1_a/migration.sql"] = "CREATE INDEX CONCURRENTLY i;" };

        tree.Changing(("m/2_b/migration.sql", "A;"))
            .Histories[0]
            .Migrations.Sum(migration => migration.Load().Sections.Count)
            .ShouldBe(2);
        tree.Fetched.ShouldNotContain("package.json");
    }

    [Fact]
    public void Comments_above_and_in_the_up_part_stay_and_those_of_the_down_part_go()
    {
        var sql = Encoding.UTF8.GetString(
            Discover.Script("goose", "-- above\n-- +goose Up\nA; -- within\n-- +goose Down\n-- below").Sql
        );

        sql.TrimEnd().ShouldBe("-- above\n-- +goose Up\nA; -- within");
    }

    [Fact]
    public void A_body_that_goose_would_cut_is_reported()
    {
        const string Body = "DO $$ BEGIN\n  NULL;\nEND $$;\n";

        Discover
            .Script("goose", $"-- +goose Up\n{Body}")
            .OpaqueSteps.ShouldHaveSingleItem()
            .Reason.ShouldContain("StatementBegin");
        Discover
            .Script("goose", $"-- +goose Up\n-- +goose StatementBegin\n{Body}-- +goose StatementEnd")
            .OpaqueSteps.ShouldBeEmpty();
    }

    [Fact]
    public void An_Atlas_checkpoint_runs_only_as_the_first_file() =>
        new MemoryTree("m/atlas.sum")
        {
            ["m/1.sql"] = "-- atlas:checkpoint\nA;",
            ["m/2.sql"] = "-- atlas:checkpoint\nB;",
        }
            .Only()
            .Migrations.SelectMany(migration => migration.Load().Statements())
            .ShouldBe(["A"]);
}
