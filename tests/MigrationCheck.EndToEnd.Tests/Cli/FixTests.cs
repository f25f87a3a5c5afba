using System.Runtime.Versioning;

namespace MigrationCheck.EndToEnd.Tests.Cli;

public sealed class FixTests : IDisposable
{
    private const string Added = "migrations/002_change.sql";
    private const string Index = "CREATE INDEX i ON users (age);\n";
    private const string FixedIndex = "CREATE INDEX CONCURRENTLY i ON users (age);\n";
    private const string Required = "ALTER TABLE users ADD due date NOT NULL;\n";

    private readonly Sandbox _project = new();

    public FixTests()
    {
        _project.Write("migrations/001_users.sql", "CREATE TABLE users (id int PRIMARY KEY, age int);\n");
        _project.Git("init", "--initial-branch=main");
        Commit();
    }

    private string Text => File.ReadAllText(_project.PathOf(Added));

    public void Dispose() => _project.Dispose();

    [Fact]
    public void It_makes_the_safe_fixes_and_reports_what_remains()
    {
        _project.Write(Added, Index + Required);

        var outcome = _project.Run("check", "--fix", "--format", "json").ShouldExit(1);

        Text.ShouldBe(FixedIndex + Required);
        outcome.Error.ShouldBe("Fixed 1 finding in 1 file.\n--unsafe-fixes would try 1 more.\n");
        var remaining = outcome.Json["findings"]!.AsArray().ShouldHaveSingleItem()!;
        remaining["applicability"]!.ToString().ShouldBe("unsafe");
        remaining["edits"]![0]!["endColumn"]!.GetValue<int>().ShouldBe(Required.Length);
    }

    [Fact]
    public void Unsafe_fixes_leave_a_gap_and_a_second_run_changes_nothing()
    {
        const string Expected = $"ALTER TABLE users ADD due date NOT NULL DEFAULT <your value>;\n{FixedIndex}";
        _project.Write(Added, Required + Index);

        _project.Run("check", "--fix", "--unsafe-fixes").ShouldExit(1).Output.ShouldContain("DM-00");
        Text.ShouldBe(Expected);

        _project.Run("check", "--fix", "--unsafe-fixes").ShouldExit(1);
        Text.ShouldBe(Expected);
    }

    [Fact]
    public void The_diff_changes_no_file()
    {
        _project.Write(Added, Index);

        var outcome = _project.Run("check", "--diff", Added).ShouldExit(1);

        outcome.Output.ShouldBe($"--- a/{Added}\n+++ b/{Added}\n@@ -1,1 +1,1 @@\n-{Index}+{FixedIndex}");
        Text.ShouldBe(Index);
    }

    [Fact]
    public void A_merged_migration_is_left_alone_when_it_is_named_or_edited()
    {
        _project.Write(Added, Index);
        Commit();
        _project.Run("check", "--fix", Added).Error.ShouldContain("not fixed: its migration is already merged");
        Text.ShouldBe(Index);

        _project.Write(Added, Index + Required).Run("check", "--fix", "--unsafe-fixes");
        Text.ShouldBe(Index + Required);
    }

    [Theory]
    [InlineData($"-- +goose Up\n{Index}")]
    [InlineData($"\uFEFF-- +goose Up\r\n-- é\r\n\tCREATE INDEX i ON users (age);")]
    public void Git_applies_the_diff_and_gets_what_the_fix_gives(string text)
    {
        _project.Write("migrations/001_users.sql", "-- +goose Up\nCREATE TABLE users (age int);\n");
        Commit();
        _project.Write(Added, text).Run("check", "--fix").ShouldExit(0);
        var expected = File.ReadAllBytes(_project.PathOf(Added));

        var diff = _project.Write(Added, text).Run("check", "--diff").ShouldExit(1).Output;
        _project.Write("fixes.patch", diff).Git("apply", "fixes.patch");

        File.ReadAllBytes(_project.PathOf(Added)).ShouldBe(expected);
    }

    [Fact]
    public void A_migration_that_the_default_branch_has_is_left_alone_though_the_change_adds_it()
    {
        const string Refusal = "not fixed: its migration is already merged";
        _project.Write(Added, Index);
        Commit();
        _project.Run("check", "--fix", "--base", "HEAD~1").Error.ShouldContain(Refusal);

        _project.Git("checkout", "-b", "squashed", "HEAD~1");
        _project.Write(Added, Index).Run("check", "--fix").Error.ShouldContain(Refusal);
        _project.Run("check", "--fix", Added).Error.ShouldContain(Refusal);

        Text.ShouldBe(Index);
    }

    [Fact]
    public void An_acknowledged_finding_is_left_alone()
    {
        const string Acknowledged = $"-- verify: ack-next DM-34 the table is small\n{Index}";

        _project.Write(Added, Acknowledged).Run("check", "--fix").ShouldExit(0);

        Text.ShouldBe(Acknowledged);
    }

    [Fact]
    public void Standard_input_is_refused() =>
        _project.Run("check", "--fix", "-").ShouldExit(2).Error.ShouldContain("work on files");

    [Fact]
    public void Sarif_carries_the_edits()
    {
        var log = _project.Write(Added, Index).Run("check", "--format", "sarif").Json;

        var change = log["runs"]![0]!["results"]![0]!["fixes"]![0]!["artifactChanges"]![0]!;
        change["replacements"]![0]!["insertedContent"]!["text"]!.ToString().ShouldBe(FixedIndex.TrimEnd());
    }

    [LinuxFact]
    [SupportedOSPlatform("linux")]
    public void The_mode_is_kept_and_a_link_is_not_written_through()
    {
        const UnixFileMode Mode = UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute;
        const string Other = "CREATE INDEX j ON users (id, age);\n";
        _project.Write(Added, Index).Write("shared.txt", Other);
        File.SetUnixFileMode(_project.PathOf(Added), Mode);
        File.CreateSymbolicLink(_project.PathOf("migrations/003_link.sql"), "../shared.txt");

        _project.Run("check", "--fix").Error.ShouldContain("the file is a link");

        Text.ShouldBe(FixedIndex);
        File.GetUnixFileMode(_project.PathOf(Added)).ShouldBe(Mode);
        File.ReadAllText(_project.PathOf("migrations/003_link.sql")).ShouldBe(Other);
        Directory.GetFiles(_project.PathOf("migrations")).Length.ShouldBe(3);
    }

    private void Commit()
    {
        _project.Git("add", ".");
        _project.Git("commit", "--message=Merged");
    }
}
