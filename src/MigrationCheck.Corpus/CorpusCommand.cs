using System.CommandLine;
using System.Runtime.InteropServices;
using MigrationCheck.Corpus.Judging;
using MigrationCheck.Corpus.Knowledge;
using MigrationCheck.Corpus.Postgres;
using MigrationCheck.Corpus.Publishing;
using MigrationCheck.Corpus.Record;
using MigrationCheck.Corpus.Regression;
using MigrationCheck.Corpus.Sources;

namespace MigrationCheck.Corpus;

/// <summary>The command line of <c>scripts/corpus</c>.</summary>
internal sealed class CorpusCommand(CorpusFolder corpus, TextWriter output, TextWriter progress)
{
    private const int ExitDone = 0;
    private const int ExitDiffers = 1;
    private const int ExitCannotRun = 2;
    private const int MostDefaultJobs = 8;

    private readonly Argument<string[]> _names = new("NAME")
    {
        Description = "Projects or sets from corpus/pins.json; when none is given, all that are not held out.",
    };
    private readonly Option<string> _from = new("--from")
    {
        Description = "Read each project from DIR/NAME instead of fetching it.",
        HelpName = "DIR",
    };
    private readonly Option<string> _dir = new("--dir")
    {
        Description = "Judge the migrations in this folder, which needs no pin.",
        HelpName = "PATH",
    };

    private readonly Option<string> _like = new("--like")
    {
        Description = "With --dir: use the stand-ins, roles and search path of this pinned project.",
        HelpName = "NAME",
    };

    private readonly Option<string> _postgres = new("--postgres")
    {
        Description = "Judge on this PostgreSQL 18 instead of a throwaway one.",
        HelpName = "URL",
    };
    private readonly Option<int> _jobs = new("--jobs")
    {
        Description = "How many projects to judge at once.",
        DefaultValueFactory = _ => Math.Min(Environment.ProcessorCount, MostDefaultJobs),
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

    /// <returns>The exit code.</returns>
    public int Run(string[] arguments)
    {
        try
        {
            var parsed = BuildCommand().Parse(arguments);
            if (parsed.Errors is [var error, ..])
            {
                throw new InputException(error.Message);
            }

            var configuration = new InvocationConfiguration
            {
                Output = output,
                Error = progress,
                EnableDefaultExceptionHandler = false,
                ProcessTerminationTimeout = null,
            };
            return parsed.Invoke(configuration);
        }
        catch (Exception error)
            when (error is InputException or Npgsql.NpgsqlException or IOException or UnauthorizedAccessException)
        {
            progress.WriteLine($"error: {error.Message}");
            return ExitCannotRun;
        }
    }

    private Command BuildCommand()
    {
        var generate = new Command(
            "generate",
            "Write MEASURED-CLAIMS.md, the README's headline and the program's figures from the stored verdicts."
        )
        {
            _check,
        };
        generate.SetAction(RunGenerate);

        var builtins = new Command("builtins", "Write the analyzer's list of what PostgreSQL brings, from a server.");
        builtins.SetAction(_ => WriteBuiltins());

        var root = new Command("corpus", "Has PostgreSQL judge the analyzer on real migration histories.")
        {
            _names,
            _from,
            _dir,
            _like,
            _postgres,
            _jobs,
            _faults,
            _noMutants,
            _record,
            _check,
            generate,
            builtins,
            new RegressCommand(corpus, output, progress).Build(),
            new System.CommandLine.Help.HelpOption { Recursive = true },
        };
        root.SetAction(RunJudge);
        return root;
    }

    private int RunGenerate(ParseResult parsed)
    {
        if (parsed.GetValue(_check))
        {
            return CompareWithStored(GeneratedFiles.From(corpus), remedy: "scripts/corpus generate");
        }

        WriteGeneratedFiles();
        return ExitDone;
    }

    private int WriteBuiltins()
    {
        using var server = Server.StartThrowaway(corpus.PostgresPackage);
        File.WriteAllText(Path.Combine(corpus.Repository, BuiltinsFile.Path), BuiltinsFile.From(server));
        return ExitDone;
    }

    private int RunJudge(ParseResult parsed)
    {
        RejectBadOptions(parsed);
        var isRecording = parsed.GetValue(_record);
        var isChecking = parsed.GetValue(_check);

        var projects = OpenProjects(parsed);
        var heldOut = projects.Find(project => corpus.IsHeldOut(project.Pin));
        if (heldOut is not null && parsed.GetValue(_faults))
        {
            throw new InputException($"{heldOut.Pin.Name} is held out, so its faults are not listed.");
        }

        var results = JudgeProjects(projects, parsed);

        if (!parsed.GetValue(_faults))
        {
            WriteSummaries(results);
        }

        if (isChecking)
        {
            var files = results.Records.SelectMany(CorpusFolder.Files).ToDictionary();
            return CompareWithStored(files, remedy: "scripts/corpus --record", showsLines: heldOut is null);
        }

        if (isRecording)
        {
            WriteGeneratedFiles();
        }

        return ExitDone;
    }

    private void RejectBadOptions(ParseResult parsed)
    {
        Option<bool>[] exclusive = [_record, _check, _noMutants];
        if (exclusive.Count(parsed.GetValue) > 1 || parsed.GetValue(_jobs) < 1)
        {
            throw new InputException(
                "Give at most one of --record, --check and --no-mutants, and --jobs of 1 or more."
            );
        }

        var isAboutPins = parsed.GetValue(_names) is [_, ..] || parsed.GetValue(_from) is not null;
        var isAboutRecord = parsed.GetValue(_record) || parsed.GetValue(_check);
        if (parsed.GetValue(_dir) is not null && (isAboutPins || isAboutRecord))
        {
            throw new InputException("--dir cannot be given with a NAME, --from, --record or --check.");
        }

        if (parsed.GetValue(_like) is not null && parsed.GetValue(_dir) is null)
        {
            throw new InputException("--like needs --dir.");
        }
    }

    private List<Pin> ChoosePins(string[] names)
    {
        var pins = corpus.Pins;
        var known = pins.Select(pin => pin.Set).Concat(pins.Select(pin => pin.Name)).Distinct().ToList();
        if (names.Except(known).FirstOrDefault() is { } unknown)
        {
            throw new InputException(
                $"{unknown} is no option, set or project. The sets and projects are {string.Join(", ", known)}."
            );
        }

        if (names.Length == 0)
        {
            return [.. pins.Where(pin => !corpus.IsHeldOut(pin))];
        }

        return [.. pins.Where(pin => names.Contains(pin.Name) || names.Contains(pin.Set))];
    }

    private List<Project> OpenProjects(ParseResult parsed)
    {
        if (parsed.GetValue(_dir) is { } folder)
        {
            var like = parsed.GetValue(_like) is { } name ? PinCalled(name) : null;
            return [Project.InFolder(folder, like)];
        }

        var pins = ChoosePins(parsed.GetValue(_names) ?? []);
        var opener = new ProjectOpener(corpus, parsed.GetValue(_from), progress);
        if (parsed.GetValue(_record))
        {
            return [.. pins.Select(opener.OpenToRecord).OfType<Project>()];
        }

        return parsed.GetValue(_check) ? pins.ConvertAll(opener.OpenAsPinned) : pins.ConvertAll(opener.Open);
    }

    private Pin PinCalled(string name) =>
        corpus.Pins.FirstOrDefault(pin => pin.Name == name)
        ?? throw new InputException($"--like: corpus/pins.json has no project called {name}.");

    private Results JudgeProjects(List<Project> projects, ParseResult parsed)
    {
        using var server = parsed.GetValue(_postgres) is { } url
            ? Server.Connect(url)
            : Server.StartThrowaway(corpus.PostgresPackage);
        using var onInterrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, _ => server.Dispose());
        using var onTerminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, _ => server.Dispose());

        var migrations = projects.Sum(project => project.Size);
        progress.WriteLine($"Judging {migrations} migrations on PostgreSQL {server.Version}");
        var run = new CorpusRun(server, new StandIns(corpus.StandIns), progress)
        {
            JudgesMutants = !parsed.GetValue(_noMutants),
            Finished = record => FinishProject(record, parsed),
        };
        return run.Judge(projects, parsed.GetValue(_jobs));
    }

    private void FinishProject(ProjectRecord record, ParseResult parsed)
    {
        if (parsed.GetValue(_faults))
        {
            // One write keeps the lines together when several projects finish at once.
            output.Write(string.Concat(FaultList.Of(record).Select(line => $"{line}\n")));
        }

        if (parsed.GetValue(_record))
        {
            GeneratedFiles.Write(corpus.Repository, CorpusFolder.Files(record));
        }
    }

    private void WriteSummaries(Results results)
    {
        var pools = Pool.Covering(results.Projects.Select(project => project.Pin), corpus.Pools);
        foreach (var pool in pools)
        {
            var ofPool = results.Where(pool.Holds);
            if (ofPool.Projects.Count > 0)
            {
                output.Write($"Pool {pool.Name}:\n\n{Summary(ofPool)}\n\n");
            }
        }
    }

    private string Summary(Results results)
    {
        var tables = new Tables(results, corpus.Rules);
        var summary = $"{tables.Coverage()}\n\n{tables.RealRules()}\n\n{tables.FailuresOnDataByCorpus()}";
        if (results.Mutants == 0)
        {
            return summary;
        }

        return $"{summary}\n\nOn {results.Mutants:N0} mutants:\n\n{tables.MutatedRules()}\n\n"
            + MutantShare.Sentence(results);
    }

    private void WriteGeneratedFiles() => GeneratedFiles.Write(corpus.Repository, GeneratedFiles.From(corpus));

    /// <param name="remedy">The command that would store these files.</param>
    /// <param name="showsLines">False for held-out verdicts, whose lines would tell their faults.</param>
    private int CompareWithStored(Dictionary<string, string> files, string remedy, bool showsLines = true)
    {
        var differences = GeneratedFiles.Differences(corpus.Repository, files, showsLines).ToList();
        if (differences.Count == 0)
        {
            progress.WriteLine($"All {files.Count} files are up to date.");
            return ExitDone;
        }

        differences.ForEach(progress.WriteLine);
        progress.WriteLine($"If the change is meant, run `{remedy}` and commit the result.");
        return ExitDiffers;
    }
}
