using MigrationCheck.Analysis;
using MigrationCheck.Diagnostics;
using MigrationCheck.Options;
using MigrationCheck.Tests.Histories;

namespace MigrationCheck.Tests.Diagnostics;

public class FixEditTests
{
    [Theory]
    [InlineData("")]
    [InlineData("schema = 'app'")]
    [InlineData("schema = 'public'")]
    public void A_placeholder_stays_in_the_statement_and_in_those_that_a_fix_adds(string values)
    {
        var fix = FixOf("${schema}.users", "ALTER TABLE ${schema}.users ALTER name SET NOT NULL;", values);

        fix.Text.ShouldBe(
            """
            ALTER TABLE ${schema}.users ALTER COLUMN name SET DEFAULT <your value>;
            UPDATE ${schema}.users SET name = <your value> WHERE name IS NULL;
            ALTER TABLE ${schema}.users ALTER name SET NOT NULL;
            """
        );
        fix.Sql.ShouldNotContain("${");
    }

    [Theory]
    [InlineData("\"${schema}\".users", "")]
    [InlineData("\"${schema}\".users", "schema = 'My App'")]
    [InlineData("users_${tenant}", "")]
    [InlineData("users_${tenant}", "tenant = 'eu'")]
    [InlineData("${prefix}users", "prefix = 'shop_'")]
    public void So_does_one_that_is_quoted_or_part_of_a_name(string table, string values) =>
        FixOf(table, $"ALTER TABLE {table} ALTER name SET NOT NULL;", values)
            .Text.ShouldContain($"UPDATE {table} SET name");

    [Fact]
    public void A_name_that_equals_a_value_by_chance_is_left_alone() =>
        FixOf("${schema}.users", "ALTER TABLE ${schema}.users ALTER name SET NOT NULL;", "schema = 'name'")
            .Text.ShouldContain("UPDATE ${schema}.users SET name = <your value> WHERE name IS NULL;");

    [Fact]
    public void A_placeholder_stays_inside_an_expression_that_a_fix_wraps() =>
        FixOf(
            "users",
            "ALTER TABLE users ADD size varchar(${length}) NOT NULL DEFAULT nullif('a', ${empty});",
            "empty = \"'a'\""
        )
            .Text.ShouldBe(
                "ALTER TABLE users ADD size varchar(${length}) NOT NULL DEFAULT COALESCE(nullif('a', ${empty}), <your value>);"
            );

    [Fact]
    public void An_edit_replaces_the_statement_and_its_semicolon_in_the_file_as_written()
    {
        var fix = FixOf(
            "${schema}.users",
            "-- é\nSELECT '😀' FROM ${schema}.users; ALTER TABLE ${schema}.users\n  ADD age int NOT NULL ; SELECT 1;",
            "schema = 'app'"
        );

        var range = new SourceRange(new SourcePosition(2, 35), new SourcePosition(3, 25));
        fix.Edits.ShouldBe([
            new Edit(
                "db/V2__b.sql",
                range,
                "ALTER TABLE ${schema}.users\n  ADD age int NOT NULL DEFAULT <your value>;"
            ),
        ]);
    }

    [Fact]
    public void An_edit_that_ends_in_a_comment_does_not_swallow_the_rest_of_its_line()
    {
        var fix = FixOf("users", "ALTER TABLE users ADD CHECK (id > 0); SELECT 1;", "");

        fix.Edits.ShouldHaveSingleItem()
            .Text.ShouldEndWith("--   ALTER TABLE users VALIDATE CONSTRAINT users_id_check;\n");
    }

    /// <summary>The first fix for a Flyway migration that follows the creation of one table.</summary>
    private static Fix FixOf(string table, string change, string placeholderValues)
    {
        var tree = new MemoryTree
        {
            ["db/V1__a.sql"] = $"CREATE TABLE {table} (id int, name text);",
            ["db/V2__b.sql"] = change,
        };
        var history = tree.Only($"[placeholders]\n{placeholderValues}");
        return Analyzer.Check([history], new AnalysisOptions { Audit = true }).Findings[0].Fix.ShouldNotBeNull();
    }
}
