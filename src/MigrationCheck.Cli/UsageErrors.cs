using System.CommandLine;
using System.CommandLine.Invocation;
using System.CommandLine.Parsing;
using MigrationCheck.Reporting;

namespace MigrationCheck.Cli;

/// <summary>Turns a command line that cannot be run into an error that names what is valid.</summary>
internal static class UsageErrors
{
    public static void ThrowIfAny(ParseResult parsed)
    {
        var command = parsed.CommandResult.Command;
        var root = parsed.RootCommandResult.Command;
        if (parsed.Action != command.Action && parsed.Action is not ParseErrorAction)
        {
            // --help or --version
            return;
        }

        var problem =
            UnknownOption(parsed) is { } option ? DescribeStray(option, [.. command.Options.Union(root.Options)])
            : command == root ? NoCommand(parsed, root)
            : parsed.Errors is [var error, ..] ? Describe(error)
            : null;
        if (problem is not null)
        {
            throw new InputException(
                $"{problem}\nRun '{Product.Name} {(command == root ? "" : $"{command.Name} ")}--help' for usage and examples."
            );
        }
    }

    // The parser would take a mistyped option for a file name. After "--", it is one.
    private static string? UnknownOption(ParseResult parsed) =>
        parsed
            .Tokens.TakeWhile(token => token.Type != TokenType.DoubleDash)
            .FirstOrDefault(token => token is { Type: TokenType.Argument, Value: ['-', not (>= '0' and <= '9'), ..] })
            ?.Value;

    private static string DescribeStray(string name, Option[] options) =>
        Array.Exists(options, option => option.Name == name)
            ? $"The option before {name} lacks its value."
            : $"There is no option '{name}'. Valid options: {Names(options)}.";

    private static string NoCommand(ParseResult parsed, Command root) =>
        $"{(parsed.UnmatchedTokens is [var word, ..] ? $"There is no command '{word}'." : "A command is needed.")} Valid commands: {Names(root.Subcommands)}.";

    private static string Describe(ParseError error) =>
        error.SymbolResult switch
        {
            OptionResult { Option: var option } =>
                $"{error.Message}\n{option.Name} {option.HelpName}: {option.Description}",
            ArgumentResult { Argument: var argument } => $"{error.Message}\n{argument.Name}: {argument.Description}",
            _ => error.Message,
        };

    private static string Names(IEnumerable<Symbol> symbols) =>
        string.Join(", ", symbols.Where(symbol => !symbol.Hidden).Select(symbol => symbol.Name));
}
