using System.CommandLine;
using System.CommandLine.Parsing;
using MigrationCheck.Cli.Completions;
using MigrationCheck.GitHub;
using MigrationCheck.Languages.Trees;
using MigrationCheck.Parsing.Native;
using MigrationCheck.Reporting;

namespace MigrationCheck.Cli;

/// <summary>The commands and their arguments.</summary>
internal sealed class CommandLine
{
    private readonly SharedOptions _shared = new();
    private readonly Option<string> _schema = new("--schema")
    {
        HelpName = "FILE",
        Description = "Start the replay from this pg_dump --schema-only output",
    };
    private readonly DataOptions _data = new();
    private readonly FixOptions _fixes = new();

    private readonly Argument<string> _folder = new("DIR")
    {
        Description = "Where to look for migrations",
        DefaultValueFactory = _ => ".",
    };

    public static int Run(string[] arguments)
    {
        var configuration = new ParserConfiguration
        {
            // Without this, a path that starts with @ would be read as a file of further arguments.
            ResponseFileTokenReplacer = null,
            EnablePosixBundling = false,
        };
        var parsed = new CommandLine().RootCommand().Parse(arguments, configuration);
        UsageErrors.ThrowIfAny(parsed);
        return parsed.Invoke(new InvocationConfiguration { EnableDefaultExceptionHandler = false });
    }

    private static Command PrecompileParserCommand()
    {
        var folder = new Argument<string>("DIR");
        var command = new Command("precompile-parser", "Write the compiled parser into an install folder") { folder };
        command.Hidden = true;
        command.SetAction(parsed =>
        {
            ParserModule.Precompile(parsed.GetRequiredValue(folder));
            CodeParser.Precompile(parsed.GetRequiredValue(folder));
        });
        return command;
    }

    private Command RootCommand()
    {
        const string Description =
            "Finds PostgreSQL migrations that will fail, by replaying their history. Needs no database.";
        var root = new Command(Product.Name, Description)
        {
            CheckCommand(),
            AuditCommand(),
            SchemaCommand(),
            SqlCommand(),
            StatisticsCommand.Create(_shared),
            RulesCommand(),
            ExplainCommand(),
            ActionCommand(),
            CompletionsCommand.Create(),
            PrecompileParserCommand(),
        };
        foreach (var option in _shared.All)
        {
            root.Add(option);
        }

        root.Add(Help.HelpOption());
        root.Add(Help.VersionOption());
        return root;
    }

    private ReplayCommands Replay(ParseResult parsed) =>
        new(_shared.Read(parsed), parsed.GetValue(_schema)) { StatisticsFile = parsed.GetValue(_data.Statistics) };

    private Command CheckCommand()
    {
        var files = new Argument<string[]>("FILE")
        {
            Description =
                "The new migrations, or - for standard input. "
                + "Without any: what differs from the base, uncommitted files included",
        };
        var baseRef = new Option<string>("--base")
        {
            HelpName = "REF",
            Description = "The branch or commit to compare with (default: the default branch)",
        };
        var command = new Command("check", "Check new migrations against the ones before them")
        {
            files,
            baseRef,
            _fixes.Fix,
            _fixes.Diff,
            _fixes.Unsafe,
            _schema,
            _data.Statistics,
            _data.Database,
        };
        command.SetAction(parsed =>
            Replay(parsed)
                .Check(
                    parsed.GetValue(files) ?? [],
                    parsed.GetValue(baseRef),
                    _data.UrlIn(parsed),
                    _fixes.RequestIn(parsed)
                )
        );
        return command;
    }

    private Command AuditCommand()
    {
        var command = new Command("audit", "Check every migration, each as a deploy of its own")
        {
            _folder,
            _schema,
            _data.Statistics,
        };
        command.SetAction(parsed => Replay(parsed).Audit(parsed.GetRequiredValue(_folder)));
        return command;
    }

    private Command SchemaCommand()
    {
        var command = new Command("schema", "Show the schema that the migrations build") { _folder, _schema };
        command.SetAction(parsed => Replay(parsed).Schema(parsed.GetRequiredValue(_folder)));
        return command;
    }

    private Command SqlCommand()
    {
        var file = new Argument<string>("FILE") { Description = "A migration, in SQL or in code" };
        var command = new Command("sql", "Show the SQL that a migration is taken to send") { file };
        command.SetAction(parsed => Replay(parsed).Sql(parsed.GetRequiredValue(file)));
        return command;
    }

    private Command RulesCommand()
    {
        var command = new Command("rules", "List the rules with their measured figures");
        command.SetAction(parsed => RuleCommands.List(_shared.Read(parsed)));
        return command;
    }

    private Command ExplainCommand()
    {
        var rule = new Argument<string>("RULE")
        {
            Description = "An id such as DM-18, or a name such as not-null-fails",
        };
        var command = new Command("explain", "Show a rule's page") { rule };
        command.SetAction(parsed =>
            RuleCommands.Explain(SharedOptions.FindRule(parsed.GetRequiredValue(rule)), _shared.Read(parsed))
        );
        return command;
    }

    private Command ActionCommand()
    {
        var command = new Command("action", "Run as the GitHub Action, configured by its inputs");
        command.SetAction(RunGitHubAction);
        return command;
    }

    private int RunGitHubAction(ParseResult parsed)
    {
        var givenOption = _shared.All.FirstOrDefault(option => WasGiven(option, parsed));
        if (givenOption is not null)
        {
            throw new InputException(
                $"action does not take {givenOption.Name}: it reads the workflow's inputs from INPUT_* variables."
            );
        }

        using var log = StandardStreams.OpenLog();
        return GitHubAction.RunAsync(log, Environment.GetEnvironmentVariable).GetAwaiter().GetResult();
    }

    private static bool WasGiven(Option option, ParseResult parsed) =>
        parsed.GetResult(option) is OptionResult { Implicit: false };
}
