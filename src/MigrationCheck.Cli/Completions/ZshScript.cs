namespace MigrationCheck.Cli.Completions;

/// <summary>Writes completions for zsh. The script can be sourced, or saved in a folder of <c>fpath</c>.</summary>
internal static class ZshScript
{
    public static string Write(CommandOutline root) =>
        $$"""
            #compdef {{root.Name}}

            _migration_check_refs() {
              compadd "$@" -- ${(f)"$({{GitRefs.Command}})"}
            }

            _migration-check() {
              local curcontext=$curcontext state state_descr line
              local -A opt_args
              local -a shared=(
                {{string.Join("\n    ", root.Options.Select(OptionSpecification))}}
              )
              local -a subcommands=(
                {{string.Join("\n    ", root.Subcommands.Select(CommandDescription))}}
              )

              _arguments -C $shared '1:command:->command' '*::argument:->argument' && return
              if [[ $state == command ]]; then
                _describe command subcommands
                return
              fi

              case $line[1] in
                {{string.Join("\n    ", root.Subcommands.Select(CommandCase))}}
              esac
            }

            if [[ $funcstack[1] == _migration-check ]]; then
              _migration-check "$@"
            else
              compdef _migration-check {{root.Name}}
            fi
            """;

    private static string CommandDescription(CommandOutline command) => Quote($"{command.Name}:{command.Description}");

    private static string CommandCase(CommandOutline command)
    {
        var specifications = command.Options.Select(OptionSpecification).Prepend("$shared").ToList();
        if (command.Argument is { } argument)
        {
            specifications.Add(Quote($"*:argument:{Offer(argument)}"));
        }

        return $"{command.Name}) _arguments -S {string.Join(" \\\n      ", specifications)} ;;";
    }

    private static string OptionSpecification(OptionOutline option)
    {
        var description = option.Description.Replace("[", "\\[").Replace("]", "\\]").Replace(":", "\\:");
        if (option.Value is null)
        {
            return Quote($"{option.Name}[{description}]");
        }

        var repeatMark = option.Value.Source == ValueSource.CommaSeparatedWords ? "*" : "";
        return Quote($"{repeatMark}{option.Name}=[{description}]:value:{Offer(option.Value)}");
    }

    private static string Offer(ValueChoices choices) =>
        choices.Source switch
        {
            ValueSource.Words => $"({choices.SpacedWords})",
            ValueSource.CommaSeparatedWords => $"_values -s , value {choices.SpacedWords}",
            ValueSource.Files => "_files",
            ValueSource.Folders => "_files -/",
            ValueSource.GitRefs => "_migration_check_refs",
            _ => " ",
        };

    private static string Quote(string text) => $"'{text.Replace("'", "'\\''")}'";
}
