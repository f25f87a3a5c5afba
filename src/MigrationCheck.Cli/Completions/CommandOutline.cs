using System.CommandLine;

namespace MigrationCheck.Cli.Completions;

/// <summary>One spelling of an option.</summary>
/// <param name="Value">Null for an option that takes no value.</param>
internal sealed record OptionOutline(string Name, string Description, ValueChoices? Value);

/// <summary>What a shell needs to know about a command.</summary>
/// <param name="Options">Its own options. Those of the root also apply to every subcommand.</param>
/// <param name="Argument">Null for a command that takes no argument.</param>
internal sealed record CommandOutline(
    string Name,
    string Description,
    IReadOnlyList<OptionOutline> Options,
    ValueChoices? Argument,
    IReadOnlyList<CommandOutline> Subcommands
)
{
    public static CommandOutline Of(Command command) =>
        new(
            command.Name,
            command.Description ?? "",
            Options: [.. command.Options.Where(option => !option.Hidden).SelectMany(SpellingsOf)],
            Argument: command.Arguments is [var first, ..] ? ValueChoices.For(first.Name) : null,
            Subcommands: [.. command.Subcommands.Where(subcommand => !subcommand.Hidden).Select(Of)]
        );

    private static IEnumerable<OptionOutline> SpellingsOf(Option option)
    {
        var isFlag = option.ValueType == typeof(bool) || option.Arity.MaximumNumberOfValues == 0;
        var value = isFlag ? null : ValueChoices.For(option.HelpName);
        return option
            .Aliases.Prepend(option.Name)
            .Select(name => new OptionOutline(name, option.Description ?? "", value));
    }
}
