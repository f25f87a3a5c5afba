using System.Text;
using System.Text.RegularExpressions;
using MigrationCheck.Files;
using MigrationCheck.Histories;
using MigrationCheck.Options;
using MigrationCheck.Tests.Histories;

namespace MigrationCheck.Tests.Frameworks.Django;

/// <summary>Holds our SQL to what Django sent, in the respects that the catalog afterwards does not show.</summary>
public partial class DjangoRecordingTests
{
    private static readonly string Sample = FindSample();

    private static IReadOnlyList<Migration> Migrations =>
        new HistoryFinder(ProjectConfiguration.Empty)
            .InTree(new WorkingTree(Path.Combine(Sample, "project")))
            .Histories.Single()
            .Migrations;

    [GeneratedRegex("ADD COLUMN|SET DEFAULT|DROP DEFAULT|SET NOT NULL|^UPDATE")]
    private static partial Regex DecidesNulls { get; }

    /// <summary>Python computes some defaults, and its driver spells constants in its own way.</summary>
    [GeneratedRegex("(?<=ADD COLUMN .* DEFAULT ).*(?= NOT NULL)")]
    private static partial Regex ValueOfNewColumn { get; }

    [GeneratedRegex("\"[^\"\n]*\"|True|None|(?<==)[0-9]+")]
    private static partial Regex Literal { get; }

    [Fact]
    public void Defaults_and_backfills_come_in_the_same_order()
    {
        var recording = File.ReadAllBytes(Path.Combine(Sample, "sent.sql"));
        var recorded = new MigrationScript(recording, [new(new(0, recording.Length), TransactionMode.None)]);

        Deciding(Migrations.SelectMany(migration => migration.Load().Statements()))
            .ShouldBe(Deciding(recorded.Statements()));

        static List<string> Deciding(IEnumerable<string> statements) =>
            [.. statements.Where(sql => DecidesNulls.IsMatch(sql)).Select(sql => ValueOfNewColumn.Replace(sql, "?"))];
    }

    [Fact]
    public void Each_migration_is_one_transaction_unless_it_is_not_atomic()
    {
        foreach (var migration in Migrations)
        {
            var units = migration.Load().Units();
            var isAtomic = !migration.Path.Contains("concurrently", StringComparison.Ordinal);

            units.ShouldAllBe(unit => unit.StartsWith("Wrapped", StringComparison.Ordinal) == isAtomic);
            (units.Count <= 1).ShouldBe(isAtomic);
        }
    }

    [Fact]
    public void Any_value_in_the_place_of_a_literal_is_survived()
    {
        const int Rounds = 10;
        string[] values = ["''", "'\"'", "'.'", "'self'", "'id'", "None", "0", "[]", "[[]]", "{}", "other", "other()"];
        var random = new Random(Seed: 14);
        var sample = new WorkingTree(Path.Combine(Sample, "project"));
        for (var round = 0; round < Rounds; round++)
        {
            var tree = new MemoryTree();
            foreach (var path in sample.Paths.Order(StringComparer.Ordinal))
            {
                tree[path] = Literal.Replace(Encoding.UTF8.GetString(sample.Read(path)), Mangled);
            }

            Should.NotThrow(() => tree.All().Check());
        }

        string Mangled(Match literal) => random.Next(8) == 0 ? values[random.Next(values.Length)] : literal.Value;
    }

    private static string FindSample()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "MigrationCheck.sln")))
        {
            folder = folder.Parent ?? throw new DirectoryNotFoundException("The tests do not run in a checkout.");
        }

        return Path.Combine(folder.FullName, "tests", "frameworks", "django");
    }
}
