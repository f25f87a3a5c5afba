using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using MigrationCheck.Parsing.Native;
using MigrationCheck.Reporting;

namespace MigrationCheck.Cli;

/// <summary>What <c>--help</c> and <c>--version</c> print.</summary>
internal static class Help
{
    private const string ExitCodes = """
        Exit codes:
          0  nothing at or above --fail-on
          1  findings
          2  could not do the job

        """;

    private static readonly (string Arguments, string Purpose)[] Examples =
    [
        ("check", "what this branch adds"),
        ("check db/V82__company.sql", "one file, after those beside it"),
        ("check --base release --rules DM-18", "one rule, against another branch"),
        ("check - --schema dump.sql < new.sql", "generated SQL"),
        ("audit", "the whole history; needs no git"),
        ("audit db --format sarif > out.sarif", "for code scanning"),
        ("schema --format json", "the tables after the last migration"),
        ("rules", "what is checked, and how well"),
        ("explain DM-18", "why it matters, and the safe way"),
    ];

    public static Option HelpOption() =>
        new HelpOption("--help", "-h") { Description = "Show usage and examples", Action = new PrintAction(WriteHelp) };

    public static Option VersionOption() =>
        new VersionOption
        {
            Description = "Show the version, and that of the PostgreSQL grammar",
            Recursive = true,
            Action = new PrintAction((_, output) => WriteVersion(output)),
        };

    private static void WriteVersion(TextWriter output) =>
        output.WriteLine($"{Product.Name} {Product.Version} (PostgreSQL {ParserModule.GrammarVersion} grammar)");

    private static void WriteHelp(ParseResult parsed, TextWriter output)
    {
        WriteUsage(parsed, output);
        WriteExamples(parsed.CommandResult.Command, output);
        output.Write(ExitCodes);
    }

    private static void WriteUsage(ParseResult parsed, TextWriter output)
    {
        parsed.InvocationConfiguration.Output = output;
        new HelpAction().Invoke(parsed);
    }

    private static void WriteExamples(Command command, TextWriter output)
    {
        var isRoot = command.Name == Product.Name;
        var examples = Examples
            .Where(example => isRoot || example.Arguments.StartsWith(command.Name, StringComparison.Ordinal))
            .ToList();
        if (examples.Count == 0)
        {
            return;
        }

        var width = examples.Max(example => example.Arguments.Length);
        output.WriteLine("Examples:");
        foreach (var (arguments, purpose) in examples)
        {
            output.WriteLine($"  {Product.Name} {arguments.PadRight(width)}  # {purpose}");
        }

        output.WriteLine();
    }

    /// <summary>Prints a text in place of running the command, even if the rest of the command line is wrong.</summary>
    private sealed class PrintAction(Action<ParseResult, TextWriter> write) : SynchronousCommandLineAction
    {
        public override bool ClearsParseErrors => true;

        public override int Invoke(ParseResult parseResult)
        {
            StandardStreams.WriteText((output, _) => write(parseResult, output));
            return ExitCode.Success;
        }
    }
}
