using MigrationCheck.Tests.Histories;
using static MigrationCheck.Tests.Frameworks.RailsProjects;

namespace MigrationCheck.Tests.Frameworks;

/// <summary>Histories whose oldest migrations were deleted, so that they start from the dump.</summary>
public class RailsDumpTests
{
    private const string Dump = "db/schema.rb";
    private const string Third = "db/migrate/3_change.rb";

    private static MemoryTree Pruned =>
        new()
        {
            [Second] = Migration("add_column :users, :age, :integer"),
            [Dump] = Schema(version: 2, "t.string :name"),
        };

    [Theory]
    [InlineData("add_column :users, :city, :text", "t.string :name; t.text :city", "")]
    [InlineData(
        "add_column :users, :city, :text, null: false",
        "t.string :name; t.text :city, null: false",
        "DM-18:Error"
    )]
    [InlineData("rename_column :users, :name, :title", "t.string :title", "DM-35:Warning")]
    [InlineData("remove_column :users, :name", "", "DM-35:Warning")]
    [InlineData("add_index :users, :name", "t.string :name, index: true", "DM-34:Warning")]
    [InlineData("add_index :users, :nmae", "t.string :name", "DM-02:Error")]
    [InlineData("create_table :posts", "t.string :name }; create_table(:posts) {", "")]
    public void The_dump_may_already_hold_the_new_migration(string code, string dumpedColumns, string rules)
    {
        (string, string?)[] change = [(Third, Migration(code)), (Dump, Schema(version: 3, dumpedColumns))];

        Pruned.Changing(change).Rules().ShouldBe(rules);
        Pruned.With(change).Named(Third).Rules().ShouldBe(rules);
        Pruned.With(change).All().Rules(audits: true).ShouldBe(rules);
    }

    [Fact]
    public void A_structure_file_serves_too()
    {
        const string Structure = """
            SELECT pg_catalog.set_config('search_path', '', false);
            CREATE TABLE public.users (id bigint, name text, age integer);
            CREATE INDEX by_name ON public.users (name);
            SET search_path TO "$user", public;
            INSERT INTO "schema_migrations" (version) VALUES ('2'), ('1');
            """;
        var tree = Pruned.With((Dump, null), ("db/structure.sql", Structure));

        tree.Changing((Third, Migration("remove_index :users, :name"))).Rules().ShouldBeEmpty();
        tree.Changing((Third, Migration("add_column :users, :name, :text"))).Rules().ShouldBe("DM-04:Error");
        tree.All().Rules(audits: true).ShouldBeEmpty();
    }

    [Fact]
    public void What_raw_SQL_creates_is_taken_out_of_the_dump()
    {
        const string Objects = """
            CREATE TYPE mood AS ENUM ('ok');
            CREATE VIEW names AS SELECT name FROM users;
            CREATE FUNCTION touch() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NEW; END';
            CREATE TRIGGER touches BEFORE UPDATE ON users FOR EACH ROW EXECUTE FUNCTION touch();
            CREATE POLICY own ON users USING (true);
            """;
        var structure =
            $"CREATE TABLE users (name text, age int); {Objects} INSERT INTO schema_migrations VALUES ('2'), ('3');";
        var tree = Pruned.With(
            (Dump, null),
            ("db/structure.sql", structure),
            (Third, Migration($"execute \"{Objects}\""))
        );

        tree.Named(Third).Rules().ShouldBeEmpty();
    }

    [Fact]
    public void A_whole_history_needs_no_dump() =>
        Pruned.With((First, WithUsers[First])).Only().Baseline.ShouldBeNull();

    [Fact]
    public void Only_the_oldest_migrations_may_be_deleted()
    {
        var whole = Pruned.With((First, WithUsers[First]));

        whole
            .Changing((First, null), (Third, Migration("add_column :users, :name, :text")))
            .Rules()
            .ShouldBe("DM-04:Error");
        whole
            .Changing((First, null), (Second, null), ("db/migrate/2_init_schema.rb", WithUsers[First]))
            .Rules()
            .ShouldBeEmpty();
        whole.Changing((Second, null)).Rules().ShouldBe("DM-36:Warning");
    }

    [Fact]
    public void Files_are_fetched_in_batches()
    {
        var tree = Pruned;
        foreach (var number in Enumerable.Range(10, 30))
        {
            tree[$"db/migrate/{number}_fill.rb"] = Migration($"Model{number}.delete_all");
            tree[$"app/models/model{number}.rb"] = $"class Model{number} < ApplicationRecord; end";
        }

        tree.Changing(("db/migrate/99_change.rb", Migration("add_index :users, :name")))
            .Rules()
            .ShouldBe("DM-34:Warning");
        tree.Requests.ShouldBeLessThanOrEqualTo(3);
    }

    private static string Schema(int version, string columns) =>
        $"ActiveRecord::Schema[8.0].define(version: {version}) do\n"
        + $"create_table(:users, force: :cascade) {{ |t| t.integer :age; {columns} }}\nend\n";
}
