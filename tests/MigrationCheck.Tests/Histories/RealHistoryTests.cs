using MigrationCheck.Files;
using MigrationCheck.Histories;
using MigrationCheck.Options;
using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Native;
using Xunit.Abstractions;

namespace MigrationCheck.Tests.Histories;

public sealed class RealHistoryTests(ITestOutputHelper output)
{
    private static string? Corpus =>
        Environment.GetEnvironmentVariable("MIGRATION_CHECK_CORPUS") is { Length: > 0 } folder ? folder : null;

    [CorpusFact]
    public void Nearly_every_top_level_statement_of_real_projects_parses()
    {
        var migrations = new HistoryFinder(ProjectConfiguration.Empty)
            .InTree(new WorkingTree(Corpus!))
            .Histories.SelectMany(history => history.Migrations);
        var statements = 0;
        var failures = new List<string>();
        foreach (var migration in migrations.Where(migration => migration.Kind != MigrationKind.NotSql))
        {
            var script = migration.Load();
            foreach (
                var span in script.Sections.SelectMany(section => StatementSplitter.Split(script.Sql, section.Span))
            )
            {
                statements++;
                using var parsed = PostgresParser.Parse(span.Of(script.Sql));
                failures.AddRange(
                    parsed.Tree is null ? [$"{migration.Path}:{script.Locate(span.Start).Line}: {parsed.Error}"] : []
                );
            }
        }

        var summary = string.Join(
            '\n',
            [$"{statements - failures.Count} of {statements} statements parse.", .. failures]
        );
        output.WriteLine(summary);
        statements.ShouldBePositive();
        ((double)failures.Count / statements).ShouldBeLessThanOrEqualTo(0.005, summary);
    }

    private sealed class CorpusFactAttribute : FactAttribute
    {
        public CorpusFactAttribute() =>
            Skip = Corpus is null ? "Set MIGRATION_CHECK_CORPUS to the corpus folder." : null;
    }
}
