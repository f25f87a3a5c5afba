namespace MigrationCheck.EndToEnd.Tests.Cli;

/// <summary>What the program says to someone who has not read the manual.</summary>
public sealed class GuidanceTests
{
    private const string RailsChange = "db/migrate/2_change.rb";
    private const string RequiredColumn = "add_column :users, :tier, :string, null: false";

    [Fact]
    public void The_suggested_comment_is_in_the_language_of_the_file_and_works()
    {
        const string Comment = "# verify: ack DM-18 <reason>";
        using var project = Rails($"add_index :users, :name\n{RequiredColumn}");

        var output = project.Run("check", RailsChange).ShouldExit(1).Output;
        output.ShouldContain("Run 'migration-check explain DM-18'");
        output.ShouldContain($"Intended? Say why in the migration: {Comment}\n");

        project.Write(RailsChange, Migration($"{Comment.Replace("<reason>", "it is empty")}\n{RequiredColumn}"));
        project.Run("check", RailsChange).ShouldExit(0).Output.ShouldNotContain("Intended?");
    }

    [Fact]
    public void A_tool_with_checksums_gets_the_configuration_as_well()
    {
        const string Change = "prisma/migrations/2_change/migration.sql";
        using var project = new Sandbox()
            .Write("prisma/migrations/1_users/migration.sql", Shop.Users)
            .Write(Change, Shop.Failing);

        var output = project.Run("check", Change).ShouldExit(1).Output;

        output.ShouldContain("If Prisma has already applied it anywhere, use an [[acknowledge]] entry");
        output.ShouldContain("-- verify: ack DM-18 <reason>");
    }

    [Fact]
    public void A_misspelt_name_is_not_offered_an_acknowledgement()
    {
        using var project = Rails("add_index :users, :nmae");

        var output = project.Run("check", RailsChange).ShouldExit(1).Output;

        output.ShouldContain("explain DM-02");
        output.ShouldNotContain("Intended?");
    }

    [Fact]
    public void An_audit_points_to_check()
    {
        using var shop = Shop.With(Shop.Failing);

        var output = shop.Run("audit").ShouldExit(1).Output;

        output.ShouldContain("'migration-check check' reports only new ones.");
        output.ShouldNotContain("Intended?");
    }

    [Fact]
    public void An_empty_diff_says_that_findings_remain()
    {
        using var project = Rails(RequiredColumn);

        var run = project.Run("check", RailsChange, "--diff").ShouldExit(0);

        run.Error.ShouldBe("No fix to make. 1 finding remains: follow the help that check prints.\n");
    }

    [Fact]
    public void A_model_is_skipped_as_no_migration()
    {
        const string Model = "app/models/user.rb";
        using var project = Rails(RequiredColumn).Write(Model, "class User; end\n");

        project.Run("check", Model).ShouldExit(0).Output.ShouldContain("nor a migration in code");
    }

    private static Sandbox Rails(string change) =>
        new Sandbox()
            .Write("db/migrate/1_users.rb", Migration("create_table(:users) { |t| t.string :name }"))
            .Write(RailsChange, Migration(change));

    private static string Migration(string body) =>
        $"class Change < ActiveRecord::Migration[8.0]\ndef change\n{body}\nend\nend\n";
}
