using MigrationCheck.Diagnostics;
using MigrationCheck.Histories;
using MigrationCheck.Tests.Histories;

namespace MigrationCheck.Tests.Frameworks;

/// <summary>Statements that a migration's code may or may not send.</summary>
public class CodeBranchTests
{
    private const string Typo = "remove_column :users, :nmae";

    [Theory]
    [InlineData($"{Typo} if Rails.env.production?", "DM-02:Warning")]
    [InlineData($"return if User.count == 0\n{Typo}", "DM-02:Warning")]
    [InlineData($"Apartment::Tenant.each {{ {Typo} }}", "DM-02:Warning")]
    [InlineData("add_column :usres, :a, :text if ENV['X']", "DM-01:Warning")]
    [InlineData("add_column :users, :name, :text if ENV['X']", "DM-04:Warning")]
    [InlineData("add_index :users, :name, algorithm: :concurrently if ENV['X']", "DM-32:Warning")]
    [InlineData("execute 'ALTER TABLE users MODIFY name text' if App.mysql?", "DM-00:Warning")]
    public void One_that_would_always_fail_is_a_warning(string code, string expected) =>
        Changing(code).Rules().ShouldBe(expected);

    [Theory]
    [InlineData("add_column :users, :name, :text, if_not_exists: true if ENV['X']")]
    [InlineData("if ENV['X']\nadd_column :users, :a, :text\nelse\nadd_column :users, :a, :string\nend")]
    [InlineData("if ENV['X']\ncreate_table(:a) { |t| t.text :b }\nrename_column :a, :b, :c\nadd_index :a, :c\nend")]
    [InlineData("execute 'ALTER TABLE users MODIFY name text' if adapter_name.downcase.starts_with?('mysql')")]
    public void One_that_can_run_is_not_reported(string code) => Changing(code).Rules().ShouldBe("");

    [Theory]
    [InlineData("User.column_names.include?('nmae')")]
    [InlineData("columns(:users).any? { |column| column.name == 'nmae' }")]
    [InlineData("select_value(\"SELECT 1 FROM information_schema.columns WHERE column_name = 'nmae'\")")]
    public void A_question_about_the_schema_excuses_a_wrong_name_and_nothing_else(string question)
    {
        var code = $"if {question}\n{Typo}\nadd_index :users, :name, algorithm: :concurrently\nend";

        Changing(code).Rules().ShouldBe("DM-32:Warning");
    }

    [Fact]
    public void Catching_an_error_does_not_save_a_transaction()
    {
        var finding = Changing($"begin\n{Typo}\nrescue => e\nsay e.message\nend").Findings().ShouldHaveSingleItem();

        finding.Severity.ShouldBe(Severity.Warning);
        finding.Help.ShouldNotBeNull().ShouldStartWith("Catching the error does not help");
    }

    [Theory]
    [InlineData(Typo, "disable_ddl_transaction!")]
    [InlineData($"transaction(requires_new: true) {{ {Typo} }}", "")]
    public void An_error_can_be_caught_outside_a_transaction_or_after_a_savepoint(string code, string header) =>
        Changing($"begin\n{code}\nrescue\nend", header).Rules().ShouldBe("");

    [Fact]
    public void The_error_that_a_handler_names_is_no_unknown_call() =>
        RailsProjects
            .WithUsers.With((RailsProjects.Second, RailsProjects.Migration("begin\nrescue => e\nsay e.message\nend")))
            .LastSql()
            .ShouldBe("");

    private static Discovery Changing(string code, string header = "") =>
        RailsProjects.WithUsers.Changing((RailsProjects.Second, RailsProjects.Migration(code, header: header)));
}
