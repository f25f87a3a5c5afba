namespace MigrationCheck.Cli.Completions;

/// <summary>Writes completions for fish.</summary>
internal static class FishScript
{
    public static string Write(CommandOutline root)
    {
        var complete = $"complete -c {root.Name}";
        var commandNames = string.Join(' ', root.Subcommands.Select(command => command.Name));
        var beforeCommand = $"{complete} -n 'not __fish_seen_subcommand_from {commandNames}'";

        List<string> lines = [$"{complete} -f"];
        lines.AddRange(root.Options.Select(option => $"{complete} {Describe(option)}"));
        foreach (var command in root.Subcommands)
        {
            var afterCommand = $"{complete} -n '__fish_seen_subcommand_from {command.Name}'";
            lines.Add($"{beforeCommand} -a {command.Name} -d {Quote(command.Description)}");
            lines.AddRange(command.Options.Select(option => $"{afterCommand} {Describe(option)}"));
            if (command.Argument is { } argument)
            {
                lines.Add($"{afterCommand} {Offer(argument)}");
            }
        }

        return string.Join('\n', lines);
    }

    private static string Describe(OptionOutline option)
    {
        var kind = option.Name.StartsWith("--", StringComparison.Ordinal) ? "-l" : "-s";
        var value = option.Value is null ? "" : $" -r {Offer(option.Value)}";
        return $"{kind} {option.Name.TrimStart('-')}{value} -d {Quote(option.Description)}";
    }

    private static string Offer(ValueChoices choices) =>
        choices.Source switch
        {
            ValueSource.Words => Only(choices.SpacedWords),
            ValueSource.CommaSeparatedWords => Only(
                $"(__fish_complete_list , 'string split \" \" \"{choices.SpacedWords}\"')"
            ),
            ValueSource.Files => "-F",
            ValueSource.Folders => Only("(__fish_complete_directories)"),
            ValueSource.GitRefs => Only($"({GitRefs.Command})"),
            _ => "-f",
        };

    /// <summary>Offers these candidates and no file names.</summary>
    private static string Only(string candidates) => $"-f -a {Quote(candidates)}";

    private static string Quote(string text) => $"'{text.Replace("\\", "\\\\").Replace("'", "\\'")}'";
}
