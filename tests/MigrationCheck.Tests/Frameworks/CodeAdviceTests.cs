using MigrationCheck.Diagnostics;
using MigrationCheck.Tests.Histories;
using static MigrationCheck.Tests.Frameworks.RailsProjects;

namespace MigrationCheck.Tests.Frameworks;

/// <summary>What becomes of a fix in SQL where a framework has no advice of its own.</summary>
public sealed class CodeAdviceTests
{
    [Theory]
    [InlineData("add_index :users, :nmae", "did you mean name?")]
    [InlineData("add_column :user, :a, :text", "did you mean users?")]
    [InlineData("rename_column :users, :nmae, :title", "did you mean name?")]
    [InlineData("add_foreign_key :users, :usres, column: :role", "did you mean users?")]
    public void A_misspelt_name_in_code_gets_no_SQL(string code, string suggestion)
    {
        var finding = FirstFinding(code);

        finding.Message.ShouldContain(suggestion);
        finding.Fix.ShouldBeNull();
    }

    [Fact]
    public void SQL_that_the_author_wrote_keeps_its_fix()
    {
        var finding = FirstFinding("execute 'CREATE INDEX i ON users (nmae)'");

        finding.Fix.ShouldNotBeNull().Text.ShouldContain("(name)");
        finding.Help.ShouldNotBeNull().ShouldNotContain("should send");
    }

    [Fact]
    public void Any_other_fix_in_SQL_is_introduced_as_such()
    {
        var finding = FirstFinding(
            "create_table(:posts) { |t| t.references :user, foreign_key: true }; drop_table :users"
        );

        finding.Fix.ShouldNotBeNull().Text.ShouldContain("DROP CONSTRAINT");
        finding.Help.ShouldNotBeNull().ShouldEndWith("the SQL that Rails should send in place of this step.");
    }

    private static Finding FirstFinding(string code) => WithUsers.Changing((Second, Migration(code))).Findings()[0];
}
