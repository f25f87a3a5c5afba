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
        var asksForHelpOrVersion = parsed.Action != command.Action && parsed.Action is not ParseErrorAction;
        if (asksForHelpOrVersion)
        {
            return;
        }

        if (FindProblem(parsed) is { } problem)
        {
            var isRoot = command == parsed.RootCommandResult.Command;
            var invocation = isRoot ? Product.Name : $"{Product.Name} {command.Name}";
            throw new InputException($"{problem}\nRun '{invocation} --help' for usage and examples.");
        }
    }

    private static string? FindProblem(ParseResult parsed)
    {
        var command = parsed.CommandResult.Command;
        var root = parsed.RootCommandResult.Command;
        if (FindStrayOption(parsed) is { } stray)
        {
            return DescribeStrayOption(stray, validOptions: [.. command.Options.Union(root.Options)]);
        }

        if (command == root)
        {
            return DescribeMissingCommand(parsed, root);
        }

        return parsed.Errors is [var firstError, ..] ? Describe(firstError) : null;
    }

    /// <summary>
    /// Finds a word that looks like an option but was parsed as a value. The parser takes a mistyped option such as
    /// <c>--fromat</c> for a file name, which is right only after <c>--</c>.
    /// </summary>
    private static string? FindStrayOption(ParseResult parsed) =>
        parsed
            .Tokens.TakeWhile(token => token.Type != TokenType.DoubleDash)
            .Where(token => token.Type == TokenType.Argument)
            .Select(token => token.Value)
            .FirstOrDefault(LooksLikeOption);

    /// <summary>A lone dash stands for standard input, and a dash before a digit starts a negative number.</summary>
    private static bool LooksLikeOption(string word) => word is ['-', var second, ..] && !char.IsAsciiDigit(second);

    private static string DescribeStrayOption(string name, Option[] validOptions)
    {
        // In "--config --verbose", the parser takes the valid option --verbose for the value of --config.
        var isValidOption = validOptions.Any(option => option.Name == name);
        return isValidOption
            ? $"The option before {name} lacks its value."
            : $"There is no option '{name}'. Valid options: {Names(validOptions)}.";
    }

    private static string DescribeMissingCommand(ParseResult parsed, Command root)
    {
        var problem = parsed.UnmatchedTokens is [var word, ..]
            ? $"There is no command '{word}'."
            : "A command is needed.";
        return $"{problem} Valid commands: {Names(root.Subcommands)}.";
    }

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
