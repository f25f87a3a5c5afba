namespace MigrationCheck.Cli.Completions;

/// <summary>Writes completions for bash 3.2 and later. They do not need the bash-completion package.</summary>
internal static class BashScript
{
    public static string Write(CommandOutline root)
    {
        var commandNames = root.Subcommands.Select(command => command.Name).ToList();
        var optionsWithValues = root
            .Subcommands.Prepend(root)
            .SelectMany(command => command.Options)
            .Where(option => option.Value is not null)
            .DistinctBy(option => option.Name)
            .ToList();

        return $$"""
            # Adds each line of the input to the candidates, so that a name may hold spaces.
            _migration_check_add() {
              local line
              while IFS= read -r line; do COMPREPLY+=("$line"); done
            }

            # Offers those of the given words that start with the word under the cursor.
            _migration_check_words() {
              local word
              for word in "$@"; do
                if [[ $word == "$current"* ]]; then COMPREPLY+=("$earlier_items$word"); fi
              done
            }

            # Completes the last item of a list that is separated by commas.
            _migration_check_list() {
              earlier_items=${current%"${current##*,}"}
              current=${current##*,}
              _migration_check_words "$@"
            }

            _migration_check_paths() {
              compopt -o filenames 2>/dev/null
              _migration_check_add < <(compgen "$1" -- "$current")
            }

            _migration_check_refs() {
              _migration_check_words $({{GitRefs.Command}})
            }

            _migration_check() {
              local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]}
              local command='' earlier_items='' options='' index
              COMPREPLY=()

              # Bash splits --format=json into three words.
              if [[ $current == = ]]; then
                current=''
              elif [[ $previous == = ]]; then
                previous=${COMP_WORDS[COMP_CWORD - 2]}
              fi

              case $previous in
            {{string.Join('\n', optionsWithValues.Select(ValueCase))}}
              esac

              for ((index = 1; index < COMP_CWORD; index++)); do
                case ${COMP_WORDS[index]} in
                  {{string.Join('|', commandNames)}}) command=${COMP_WORDS[index]}; break ;;
                esac
              done

              if [[ $current == -* ]]; then
                case $command in
            {{string.Join('\n', root.Subcommands.Select(OptionsCase))}}
                esac
                _migration_check_words $options {{OptionNames(root)}}
                return
              fi

              case $command in
                '') _migration_check_words {{string.Join(' ', commandNames)}} ;;
            {{string.Join('\n', root.Subcommands.Select(ArgumentCase))}}
              esac
            }

            complete -F _migration_check {{root.Name}}
            """;
    }

    private static string OptionNames(CommandOutline command) =>
        string.Join(' ', command.Options.Select(option => option.Name));

    private static string ValueCase(OptionOutline option) => $"    {option.Name}) {Offer(option.Value)}; return ;;";

    private static string OptionsCase(CommandOutline command) =>
        $"      {command.Name}) options='{OptionNames(command)}' ;;";

    private static string ArgumentCase(CommandOutline command) => $"    {command.Name}) {Offer(command.Argument)} ;;";

    private static string Offer(ValueChoices? choices) =>
        choices?.Source switch
        {
            ValueSource.Words => $"_migration_check_words {choices.SpacedWords}",
            ValueSource.CommaSeparatedWords => $"_migration_check_list {choices.SpacedWords}",
            ValueSource.Files => "_migration_check_paths -f",
            ValueSource.Folders => "_migration_check_paths -d",
            ValueSource.GitRefs => "_migration_check_refs",
            _ => ":",
        };
}
