using MigrationCheck.Analysis;
using MigrationCheck.Histories;
using MigrationCheck.Options;
using MigrationCheck.Tests.Histories;

namespace MigrationCheck.Tests.Frameworks;

public class UnreadCodeTests
{
    private const string Ecto = "priv/repo/migrations/20240101000000_users.exs";

    private static readonly HistoryFinder Finder = new(new ProjectConfiguration());

    [Theory]
    [InlineData(Ecto, "use Ecto.Migration", "Ecto")]
    [InlineData("database/migrations/2024_01_01_000000_users.php", @"use Illuminate\Database;", "artisan")]
    [InlineData("migrations/Version20240101000000.php", @"use Doctrine\DBAL;", "Doctrine")]
    [InlineData("migrations/1700000000000_users.js", "exports.up = (pgm) => {};", "node-pg-migrate")]
    [InlineData("internal/migrations/add_users.go", "package migrations", "Go code")]
    [InlineData("db/migrations/0001_users.py", "def forward(): pass", "an unrecognized tool")]
    public void A_migration_that_is_not_read_is_named_and_gets_no_all_clear(string path, string text, string named)
    {
        var tree = new MemoryTree().With((path, text));
        Discovery[] searches =
        [
            new MemoryTree().Changing((path, text)),
            Finder.InFiles(tree, [path]),
            Finder.InTree(tree.With(("sql/migrations/1_a.sql", "SELECT 1;"))),
        ];

        foreach (var found in searches)
        {
            var gap = Analyzer.Check(found.Histories, new AnalysisOptions()).NotAnalyzed.ShouldHaveSingleItem();
            gap.IsChecked.ShouldBeTrue();
            gap.Reason.ShouldContain(named);
        }

        Finder.InTree(tree).Notices.ShouldHaveSingleItem().Message.ShouldContain(named);
    }

    [Fact]
    public void Removing_one_counts_too() =>
        new MemoryTree(Ecto).Changing((Ecto, null)).Histories.ShouldHaveSingleItem().Gaps.ShouldHaveSingleItem();

    [Theory]
    [InlineData("app/migrations/__init__.py")]
    [InlineData("db/migrations/embed.go")]
    [InlineData("src/migration/Planner.java")]
    [InlineData("src/2fa.ts")]
    [InlineData("vendor/lib/migrations/2024_users.php")]
    public void Other_code_is_left_alone(string path) =>
        new MemoryTree().Changing((path, "x")).Histories.ShouldBeEmpty();
}
