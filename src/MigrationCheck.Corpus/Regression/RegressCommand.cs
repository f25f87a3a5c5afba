using System.CommandLine;
using MigrationCheck.Corpus.Postgres;
using MigrationCheck.Corpus.Publishing;
using MigrationCheck.Corpus.Record;

namespace MigrationCheck.Corpus.Regression;

/// <summary>The command <c>scripts/corpus regress</c>.</summary>
internal sealed class RegressCommand(CorpusFolder corpus, TextWriter output, TextWriter progress)
{
    private readonly Argument<string> _folder = new("DIR")
    {
        Description = "The folder test/sql/postgres_regress of a checkout of pganalyze/libpg_query.",
    };
    private readonly Option<bool> _faults = new("--faults")
    {
        Description = "Also list each false finding, and the misses grouped by PostgreSQL's message.",
    };
    private readonly Option<bool> _record = new("--record")
    {
        Description = "Store the counts in corpus/regression.json and regenerate the files that quote them.",
    };

    public Command Build()
    {
        var command = new Command("regress", "Compare the analyzer with PostgreSQL on the DDL of its regression SQL.")
        {
            _folder,
            _faults,
            _record,
        };
        command.SetAction(Run);
        return command;
    }

    private void Run(ParseResult parsed)
    {
        var suite = new RegressionSuite(parsed.GetRequiredValue(_folder));
        using var server = Server.StartThrowaway(corpus.PostgresPackage);
        var comparisons = suite.Compare(server, progress);
        var record = new RegressionRecord(server.Version, comparisons.ConvertAll(file => file.Counts));

        output.Write($"{RegressionSection.Figures(record)}\n");
        if (parsed.GetValue(_faults))
        {
            output.Write($"\n{string.Join('\n', RegressionFaults.Of(comparisons))}\n");
        }

        if (parsed.GetValue(_record))
        {
            GeneratedFiles.Write(corpus.Repository, CorpusFolder.Files(record));
            GeneratedFiles.Write(corpus.Repository, GeneratedFiles.From(corpus));
        }
    }
}
