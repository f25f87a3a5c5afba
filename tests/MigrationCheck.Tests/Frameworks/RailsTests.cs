using MigrationCheck.Tests.Histories;
using static MigrationCheck.Tests.Frameworks.RailsProjects;

namespace MigrationCheck.Tests.Frameworks;

/// <summary>
/// What the recording of Active Record 6.1 cannot show: later versions, gems, findings and unknown steps.
/// </summary>
public class RailsTests
{
    [Theory]
    [InlineData("6.1", "add_column :users, :at, :datetime", "ALTER TABLE users ADD at timestamp")]
    [InlineData("7.0", "add_column :users, :at, :datetime", "ALTER TABLE users ADD at timestamp(6)")]
    [InlineData("7.0", "add_column :users, :at, :datetime, precision: nil", "ALTER TABLE users ADD at timestamp")]
    [InlineData("7.0", "disable_extension 'citext'", "DROP EXTENSION IF EXISTS citext CASCADE")]
    [InlineData("7.1", "disable_extension 'citext'", "DROP EXTENSION IF EXISTS citext")]
    [InlineData(
        "7.1",
        "add_index :users, :name, include: :role, nulls_not_distinct: true",
        "CREATE INDEX index_users_on_name ON users (name) INCLUDE (role) NULLS NOT DISTINCT"
    )]
    [InlineData(
        "7.1",
        "add_unique_constraint :users, :name, name: 'u', deferrable: :deferred",
        "ALTER TABLE users ADD CONSTRAINT u UNIQUE (name) DEFERRABLE INITIALLY DEFERRED"
    )]
    [InlineData(
        "7.1",
        "add_exclusion_constraint :users, 'role WITH =', using: :gist, name: 'x'",
        "ALTER TABLE users ADD CONSTRAINT x EXCLUDE USING gist (role WITH =)"
    )]
    [InlineData(
        "7.1",
        "add_column :users, :low, :virtual, type: :text, as: 'lower(name)', stored: true",
        "ALTER TABLE users ADD low text GENERATED ALWAYS AS (lower(name)) STORED"
    )]
    [InlineData(
        "7.1",
        "create_enum :mood, %w[ok]; add_enum_value :mood, 'sad', before: 'ok'",
        "CREATE TYPE mood AS ENUM ('ok'); ALTER TYPE mood ADD VALUE 'sad' BEFORE 'ok'"
    )]
    [InlineData(
        "8.0",
        "change_table(:users) { |t| t.enum :mood, enum_type: :mood }",
        "ALTER TABLE users ADD mood mood"
    )]
    public void The_version_decides_what_is_sent(string version, string code, string sql) =>
        WithUsers.With((Second, Migration(code, version))).LastSql().ShouldBe(sql);

    [Theory]
    [InlineData("7.0", "index_users_on_a_very_long")]
    [InlineData("7.1", "idx_on_a_very_long")]
    public void Long_index_names_are_shortened_from_7_1(string version, string start) =>
        WithUsers
            .With((Second, Migration($"add_index :users, :a_very_long_{new string('x', 40)}", version)))
            .LastSql()
            .ShouldStartWith($"CREATE INDEX {start}");

    [Theory]
    [InlineData(
        "User.where(role: [1, nil]).in_batches.update_all(name: 'a')",
        "UPDATE users SET name = 'a' WHERE ((role IN (1) OR role IS NULL))"
    )]
    [InlineData("User.in_batches { |batch| batch.delete_all }", "DELETE FROM users")]
    [InlineData("User.update_all(role: :admin)", "[partly]")]
    [InlineData("User.active.update_all(name: 'a')", "[Rows]")]
    [InlineData("User.find_each(&:save!)", "[Rows]")]
    [InlineData("User.reset_column_information; say User.count", "")]
    [InlineData("User.all.each { |user| puts user.name }", "")]
    [InlineData("super", "[Everything]")]
    [InlineData("`psql -f more.sql`", "[Everything]")]
    [InlineData(
        "add_column :users, :a, :jsonb; change_column_null :users, :a, false, {}",
        "ALTER TABLE users ADD a jsonb; UPDATE users SET a='{}' WHERE a IS NULL; "
            + "ALTER TABLE users ALTER COLUMN a SET NOT NULL"
    )]
    [InlineData("add_fancy_thing :users", "[Everything]")]
    [InlineData("Que.migrate!(version: 7)", "[Everything]")]
    [InlineData("change_table(:users) { |t| t.confirmable }", "[partly]")]
    [InlineData(
        "add_column :users, :a, :text, default: ENV['A'], null: false",
        "ALTER TABLE users ADD a text; [partly]; [partly]"
    )]
    [InlineData("add_column :users, :a, :text, sparkle: true", "ALTER TABLE users ADD a text; [Nothing]")]
    [InlineData("add_index :users, :name, unique: ENV['U']", "[partly]")]
    [InlineData("revert { execute 'DROP TABLE users' }", "[Everything]")]
    [InlineData("[1].each { return }; drop_table :users", "")]
    [InlineData(
        "case connection.adapter_name\nwhen /postg/i then execute 'ANALYZE'\nelse drop_table :users\nend",
        "ANALYZE"
    )]
    public void Code_is_read_or_becomes_a_narrow_unknown_step(string code, string expected) =>
        WithUsers.With((Second, Migration(code))).LastSql().ShouldBe(expected);

    [Fact]
    public void A_return_that_may_happen_in_a_block_makes_the_rest_conditional() =>
        WithUsers
            .With((Second, Migration("up_only { return if ENV['SKIP'] }; drop_table :users")))
            .Only()
            .Migrations[^1]
            .Load()
            .Units()
            .ShouldBe(["maybe Wrapped: DROP TABLE \"users\""]);

    [Theory]
    [InlineData(
        "app/models/user.rb",
        "class User < ApplicationRecord\ndefault_scope { kept }\nend",
        "User.delete_all",
        "[Rows]"
    )]
    [InlineData(
        "app/models/admin.rb",
        "class Admin < ApplicationRecord\nself.table_name = 'users'\nend",
        "Admin.delete_all",
        "DELETE FROM users"
    )]
    [InlineData(
        "lib/limits.rb",
        "module Limits\nNAME = 9\nend",
        "add_column :users, :a, :string, limit: Limits::NAME",
        "ALTER TABLE users ADD a character varying(9)"
    )]
    [InlineData(
        "config/initializers/migrations.rb",
        "module More\ndef wipe(t) = drop_table(t)\nend",
        "wipe :users",
        "DROP TABLE users"
    )]
    [InlineData(
        "db/views/names_v02.sql",
        "SELECT name FROM users;\n",
        "create_view :names, version: 2",
        "CREATE VIEW names AS SELECT name FROM users"
    )]
    [InlineData(
        "config/initializers/inflections.rb",
        "X.inflections { |i| i.irregular 'cactus', 'cacti' }",
        "drop_table 'cactus'.pluralize",
        "DROP TABLE cacti"
    )]
    public void Files_of_the_application_are_used(string path, string text, string code, string expected) =>
        WithUsers.With((path, text), (Second, Migration(code))).LastSql().ShouldBe(expected);

    [Theory]
    [InlineData("add_column :users, :a, :text, null: false", "DM-18", "default:")]
    [InlineData("change_column_null :users, :name, false", "DM-18", "change_column_null :users, :name, false, VALUE")]
    [InlineData("change_column_null :users, :name, false, 'a'", "DM-29", "change_column_default")]
    [InlineData("add_index :users, :name", "DM-34", "algorithm: :concurrently")]
    [InlineData("add_index :users, :name, algorithm: :concurrently", "DM-32", "disable_ddl_transaction!")]
    [InlineData("add_foreign_key :users, :users, column: :role", "DM-34", "validate: false")]
    [InlineData("change_column :users, :role, :bigint", "DM-33", "in_batches")]
    [InlineData("safety_assured { remove_column :users, :name }", "DM-35", "ignored_columns")]
    [InlineData("add_reference :users, :team, null: false", "DM-18", "change_column_null :users, :team_id, false")]
    [InlineData("add_column :users, :preference, :text, null: false", "DM-18", "default:")]
    [InlineData("add_index :users, :name, algorithm: :concurrently", "DM-32", "at the top of the class")]
    [InlineData("execute 'CREATE INDEX CONCURRENTLY ON users (name)'", "DM-32", "in its execute")]
    [InlineData("change_column :users, :name, :string, limit: 5", "DM-17", "update_all")]
    [InlineData("add_check_constraint :users, 'role > 0', name: 'c'", "DM-31", "validate_check_constraint")]
    [InlineData("add_foreign_key :users, :users, column: :role", "DM-31", "validate_foreign_key")]
    public void Findings_point_at_the_line_with_advice_for_Rails(string code, string rule, string advice)
    {
        var finding = WithUsers.Changing((Second, Migration(code))).Findings().First(each => $"{each.Rule.Id}" == rule);

        finding.Location.Line.ShouldBe(4);
        finding.Help.ShouldNotBeNull().ShouldContain(advice);
    }

    [Fact]
    public void A_default_that_is_not_known_may_fill_the_rows() =>
        WithUsers
            .Changing(
                (
                    Second,
                    Migration("add_column :users, :a, :text, default: ENV['A']; change_column_null :users, :a, false")
                )
            )
            .Rules()
            .ShouldNotContain("Error");

    [Theory]
    [InlineData("def migrate(way)\ndrop_table :users if way == :up\nend", "DROP TABLE users")]
    [InlineData("include Elsewhere", "[Everything]")]
    [InlineData("class Row < ApplicationRecord; end\ndef up = Row.new.publish", "[Rows]")]
    [InlineData("", "")]
    public void A_class_may_keep_its_steps_elsewhere(string body, string expected) =>
        WithUsers
            .With((Second, $"class Change < ActiveRecord::Migration[8.0]\n{body}\nend"))
            .LastSql()
            .ShouldBe(expected);

    [Fact]
    public void The_keys_of_Active_Storage_follow_the_application()
    {
        var code = Migration(
            "config = Rails.configuration.generators\n"
                + "create_table :blobs, id: config.options[config.orm][:primary_key_type] || :primary_key"
        );
        var tree = WithUsers.With((Second, code));

        tree.LastSql().ShouldContain("id bigserial");
        tree.With(("config/application.rb", "g.orm :active_record, primary_key_type: :uuid"))
            .LastSql()
            .ShouldContain("id uuid");
    }

    [Fact]
    public void A_migration_can_opt_out_of_its_transaction()
    {
        var code = Migration("add_index :users, :name, algorithm: :concurrently", header: "disable_ddl_transaction!");

        WithUsers.Changing((Second, code)).Rules().ShouldBeEmpty();
    }

    [Fact]
    public void Each_database_has_its_history()
    {
        var empty = Migration("");
        var tree = WithUsers.With(
            ("db/post_migrate/2_a.rb", empty),
            ("db/migrate/2019/10_b.rb", empty),
            ("db/animals_migrate/1_c.rb", empty),
            ("db/data/1_d.rb", empty)
        );

        tree.All()
            .Histories.Select(history => history.Outline())
            .ShouldBe(["1_c.rb", "1_create_users.rb db/post_migrate/2_a.rb 2019/10_b.rb"]);
    }

    [Theory]
    [InlineData("create_table :a, options: 'ENGINE=InnoDB'", 0)]
    [InlineData("create_table :a, options: (adapter_name == 'Mysql2' ? 'ENGINE=InnoDB' : nil)", 1)]
    public void Without_settings_the_options_of_a_table_show_MySQL(string code, int histories) =>
        WithUsers.With((Second, Migration(code))).All().Histories.Count.ShouldBe(histories);

    [Theory]
    [InlineData("default:\n  adapter: mysql2", "", true)]
    [InlineData("default:\n  adapter: sqlite3", "gem \"pg\"", false)]
    [InlineData("a:\n  adapter: sqlite3\nb:\n  adapter: postgresql", "", false)]
    [InlineData("", "gem 'sqlite3'\n# gem 'pg'", true)]
    public void A_project_for_another_database_is_skipped(string settings, string gems, bool isSkipped)
    {
        var found = WithUsers.With(("config/database.yml", settings), ("Gemfile", gems)).All();

        found.Notices.Count.ShouldBe(isSkipped ? 1 : 0);
        found.Histories.Count.ShouldBe(isSkipped ? 0 : 1);
    }
}
