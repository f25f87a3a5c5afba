using System.CommandLine;
using System.Runtime.InteropServices;
using MigrationCheck.Corpus.Judging;
using MigrationCheck.Corpus.Postgres;
using MigrationCheck.Corpus.Publishing;
using MigrationCheck.Corpus.Record;
using MigrationCheck.Corpus.Sources;

namespace MigrationCheck.Corpus;

/// <summary>The command line of <c>scripts/corpus</c>. Exit code 0: done; 1: <c>--check</c> found a difference; 2: could not do the job.</summary>
internal sealed class CorpusCommand(CorpusFolder corpus, TextWriter output, TextWriter progress)
{
    private readonly Argument<string[]> _names = new("NAME")
    {
        Description = "Projects or sets from corpus/pins.json; all when none is given.",
    };
    private readonly Option<string> _from = new("--from")
    {
        Description = "Read each project from DIR/NAME instead of fetching it.",
        HelpName = "DIR",
    };
    private readonly Option<string> _postgres = new("--postgres")
    {
        Description = "Judge on this PostgreSQL 18 instead of a throwaway one.",
        HelpName = "URL",
    };
    private readonly Option<int> _jobs = new("--jobs")
    {
        Description = "How many projects to judge at once.",
        DefaultValueFactory = _ => Math.Min(Environment.ProcessorCount, 8),
    };
    private readonly Option<bool> _faults = new("--faults")
    {
        Description = "Instead of the tables, list each refuted finding, miss, failed fix and catalog difference.",
    };
    private readonly Option<bool> _noMutants = new("--no-mutants") { Description = "Judge only the real migrations." };
    private readonly Option<bool> _record = new("--record")
    {
        Description = "Store the verdicts in corpus/results and regenerate the files that quote them.",
    };
    private readonly Option<bool> _check = new("--check")
    {
        Description = "Fail when the result differs from what is stored.",
    };

    public int Run(string[] arguments)
    {
        var generate = new Command(
            "generate",
            "Write MEASURED-CLAIMS.md, the README's headline and the program's figures from the stored verdicts."
        )
        {
            _check,
        };
        generate.SetAction(parsed =>
            parsed.GetValue(_check) ? Compare(GeneratedFiles.From(corpus), "scripts/corpus generate") : Generate()
        );
        var root = new Command("corpus", "Has PostgreSQL judge the analyzer on real migration histories.")
        {
            _names,
            _from,
            _postgres,
            _jobs,
            _faults,
            _noMutants,
            _record,
            _check,
            generate,
            new System.CommandLine.Help.HelpOption { Recursive = true },
        };
        root.SetAction(Judge);
        try
        {
            var parsed = root.Parse(arguments);
            return parsed.Errors is [var error, ..]
                ? throw new InputException(error.Message)
                : parsed.Invoke(
                    new InvocationConfiguration
                    {
                        Output = output,
                        Error = progress,
                        EnableDefaultExceptionHandler = false,
                        ProcessTerminationTimeout = null,
                    }
                );
        }
        catch (Exception error)
            when (error is InputException or Npgsql.NpgsqlException or IOException or UnauthorizedAccessException)
        {
            progress.WriteLine($"error: {error.Message}");
            return 2;
        }
    }

    private int Judge(ParseResult parsed)
    {
        var (records, checks) = (parsed.GetValue(_record), parsed.GetValue(_check));
        if (
            (records ? 1 : 0) + (checks ? 1 : 0) + (parsed.GetValue(_noMutants) ? 1 : 0) > 1
            || parsed.GetValue(_jobs) < 1
        )
        {
            throw new InputException(
                "Give at most one of --record, --check and --no-mutants, and --jobs of 1 or more."
            );
        }

        var projects = Choose(parsed.GetValue(_names) ?? [])
            .ConvertAll(pin => Open(pin, parsed.GetValue(_from), mustBeAsPinned: records || checks));
        var results = Judge(projects, parsed);
        output.Write(parsed.GetValue(_faults) ? "" : $"{Summary(results)}\n");
        return records ? Generate()
            : checks ? Compare(results.Records.SelectMany(CorpusFolder.Files).ToDictionary(), "scripts/corpus --record")
            : 0;
    }

    private Results Judge(List<Project> projects, ParseResult parsed)
    {
        using var server = parsed.GetValue(_postgres) is { } url
            ? Server.Connect(url)
            : Server.StartThrowaway(corpus.PostgresPackage);
        using var interrupted = PosixSignalRegistration.Create(PosixSignal.SIGINT, _ => server.Dispose());
        using var terminated = PosixSignalRegistration.Create(PosixSignal.SIGTERM, _ => server.Dispose());
        progress.WriteLine(
            $"Judging {projects.Sum(project => project.Size)} migrations on PostgreSQL {server.Version}"
        );
        var run = new CorpusRun(server, new StandIns(corpus.StandIns), progress)
        {
            Mutates = !parsed.GetValue(_noMutants),
            Finished = record => Finish(record, parsed),
        };
        return run.Judge(projects, parsed.GetValue(_jobs));
    }

    private void Finish(ProjectRecord record, ParseResult parsed)
    {
        if (parsed.GetValue(_faults))
        {
            output.Write(string.Concat(FaultList.Of(record).Select(line => $"{line}\n")));
        }

        if (parsed.GetValue(_record))
        {
            GeneratedFiles.Write(corpus.Repository, CorpusFolder.Files(record));
        }
    }

    private List<Pin> Choose(string[] names)
    {
        var pins = corpus.Pins;
        var known = pins.Select(pin => pin.Set).Concat(pins.Select(pin => pin.Name)).Distinct().ToList();
        return names.Except(known).FirstOrDefault() is { } unknown
            ? throw new InputException(
                $"{unknown} is no option, set or project. The sets and projects are {string.Join(", ", known)}."
            )
            : [.. pins.Where(pin => names.Length == 0 || names.Contains(pin.Name) || names.Contains(pin.Set))];
    }

    private Project Open(Pin pin, string? from, bool mustBeAsPinned)
    {
        if (from is null)
        {
            progress.WriteLine($"Getting {pin.Name} at {pin.Commit[..10]}");
        }

        var project = Project.Open(
            pin,
            from is null
                ? SparseFetch.Get(pin, Path.Combine(corpus.Repository, "artifacts", "corpus"))
                : Path.Combine(from, pin.Name)
        );
        if (!project.IsAsPinned)
        {
            var difference =
                $"{pin.Name}: these files are not the copy that the record was measured on, so the figures may differ. {pin.Provenance}";
            progress.WriteLine(mustBeAsPinned ? throw new InputException(difference) : $"warning: {difference}");
        }

        return project;
    }

    private string Summary(Results results)
    {
        var tables = new Tables(results, corpus.Rules);
        return $"{tables.Coverage()}\n\n{tables.RealRules()}{(results.Mutants == 0 ? "" : $"\n\nOn {results.Mutants:N0} mutants:\n\n{tables.MutatedRules()}")}";
    }

    private int Generate()
    {
        GeneratedFiles.Write(corpus.Repository, GeneratedFiles.From(corpus));
        return 0;
    }

    private int Compare(Dictionary<string, string> files, string remedy)
    {
        var differences = GeneratedFiles.Differences(corpus.Repository, files).ToList();
        differences.ForEach(progress.WriteLine);
        progress.WriteLine(
            differences.Count == 0
                ? $"All {files.Count} files are up to date."
                : $"If the change is meant, run `{remedy}` and commit the result."
        );
        return differences.Count == 0 ? 0 : 1;
    }
}
