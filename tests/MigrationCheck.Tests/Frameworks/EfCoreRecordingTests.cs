using System.Text;
using System.Text.RegularExpressions;
using MigrationCheck.Analysis;
using MigrationCheck.Files;
using MigrationCheck.Histories;
using MigrationCheck.Options;
using MigrationCheck.Reporting.Text;
using MigrationCheck.Tests.Histories;

namespace MigrationCheck.Tests.Frameworks;

/// <summary>Holds our SQL to what EF Core sent, in the respects that the catalog afterwards does not show.</summary>
public partial class EfCoreRecordingTests
{
    private static readonly string Sample = FindSample();

    private static WorkingTree Project => new(Path.Combine(Sample, "project"));

    [GeneratedRegex(
        """(?m)^COMMIT|CONCURRENTLY|^UPDATE \S+ SET \S+|ALTER COLUMN \S+ (TYPE|(SET|DROP) (NOT NULL|DEFAULT))"""
    )]
    private static partial Regex Decisive { get; }

    [GeneratedRegex("BEGIN[^;\n]*;\nCOMMIT;")]
    private static partial Regex EmptyTransaction { get; }

    [GeneratedRegex("\"[^\"\n]*\"|true|false|(?<= )[0-9]+")]
    private static partial Regex Literal { get; }

    [Fact]
    public void Transactions_backfills_and_defaults_come_in_the_same_order()
    {
        var migrations = new HistoryFinder(ProjectConfiguration.Empty).InTree(Project).Histories.Single().Migrations;
        var sent = EmptyTransaction.Replace(File.ReadAllText(Path.Combine(Sample, "sent.sql")), "");
        var ours = migrations.SelectMany(migration => SqlListing.Of(migration).Split('\n'));

        StepsOf(string.Join('\n', ours.Where(line => line is not ['-', '-', ..]))).ShouldBe(StepsOf(sent));

        static List<string> StepsOf(string sql) => [.. Decisive.Matches(sql).Select(match => match.Value)];
    }

    [Fact]
    public void Any_value_in_the_place_of_a_literal_is_survived()
    {
        const int Rounds = 20;
        string[] values = ["\"\"", "\"'\"", "\",\"", "null", "-1", "2147483647", "[]", "[[]]", "new { }", "X", "F()"];
        var random = new Random(Seed: 15);
        var sample = Project;
        for (var round = 0; round < Rounds; round++)
        {
            var tree = new MemoryTree();
            foreach (var path in sample.Paths.Order(StringComparer.Ordinal))
            {
                var code = Encoding.UTF8.GetString(sample.Read(path));
                tree[path] = string.Join('\n', code.Split('\n').Select(MangledLine));
            }

            Should.NotThrow(() => Analyzer.Check(tree.All().Histories, new AnalysisOptions { Audit = true }));
        }

        // A string with quotes in it would no longer parse, and then nothing of its file would be tried.
        string MangledLine(string line) =>
            line.Contains("\\\"") || line.Contains("\"\"\"") ? line : Literal.Replace(line, Mangled);

        string Mangled(Match literal) => random.Next(8) == 0 ? values[random.Next(values.Length)] : literal.Value;
    }

    private static string FindSample()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "MigrationCheck.sln")))
        {
            folder = folder.Parent ?? throw new DirectoryNotFoundException("The tests do not run in a checkout.");
        }

        return Path.Combine(folder.FullName, "tests", "frameworks", "efcore");
    }
}
