using System.Text.RegularExpressions;

namespace MigrationCheck.EndToEnd.Tests.Cli;

/// <summary>Asks each real shell what it offers for a line.</summary>
public sealed partial class CompletionTests
{
    private const string AskBash = """
        source ./completions
        read -ra COMP_WORDS <<<"${1//=/ = }"
        [[ $1 != *' ' ]] || COMP_WORDS+=('')
        COMP_CWORD=$((${#COMP_WORDS[@]} - 1))
        _migration_check
        printf '%s\n' "${COMPREPLY[@]}"
        """;

    private const string AskFish = """source ./completions; complete --do-complete $argv[1] | cut -f1""";

    // Zsh completes only in a terminal, so the line is typed into one. Each match is written to a file as it is added.
    private const string ZshSetup = """
        autoload -U compinit && compinit -u -D && source ./completions
        compadd() {
          local -a found
          if [[ ${@[1,(i)(-|--)]} != *-[ODA]* ]]; then
            builtin compadd -O found "$@"
            print -rl -- $found >> matches
          fi
          builtin compadd "$@"
        }
        complete-and-leave() { zle complete-word; exit }
        zle -N complete-and-leave && bindkey '^I' complete-and-leave
        """;

    private const string AskZsh = """
        zmodload zsh/zpty
        : > matches
        zpty terminal zsh -f -i
        zpty -w terminal 'source ./setup; print READY$?'
        zpty -r terminal screen '*READY0*'
        zpty -w -n terminal "$1"$'\t'
        zpty -r terminal > /dev/null
        cat matches
        """;

    [ShellFact("bash")]
    public void Bash_completes_what_the_program_takes() => CheckShell("bash", "-c", AskBash, "bash");

    [ShellFact("zsh")]
    public void Zsh_completes_what_the_program_takes() => CheckShell("zsh", "-f", "-c", AskZsh, "zsh");

    [ShellFact("fish")]
    public void Fish_completes_what_the_program_takes() => CheckShell("fish", "--no-config", "-c", AskFish, "--");

    [Fact]
    public void Another_shell_is_an_error()
    {
        using var folder = new Sandbox();
        folder.Run("completions", "csh").ShouldExit(2).Error.ShouldContain("Valid values: bash, zsh, fish.");
    }

    private static void CheckShell(string shell, params string[] arguments)
    {
        using var shop = Shop.With(Shop.Safe).Write("setup", ZshSetup).Write("my dump.sql", "");
        shop.Write("completions", shop.Run("completions", shell).ShouldExit(0).Output);
        shop.Git("init", "--initial-branch", "release");
        shop.Git("commit", "--allow-empty", "--message", "Start");

        Offers("").ShouldBe(NamesInHelp(CommandInHelp(), "--help"), ignoreOrder: true);
        Offers("check --").ShouldBe(NamesInHelp(OptionInHelp(), "check", "--help"), ignoreOrder: true);
        Offers("rules --").ShouldBe(NamesInHelp(OptionInHelp(), "rules", "--help"), ignoreOrder: true);
        Offers("--format json au").ShouldBe(["audit"]);
        Offers("check --format g").ShouldBe(["github", "gitlab"], ignoreOrder: true);
        Offers("check --fail-on=w").ShouldHaveSingleItem().ShouldEndWith("warning");
        Offers("check --rules DM-01,not-null-f").ShouldHaveSingleItem().ShouldEndWith("not-null-fails");
        Offers("check --base rel").ShouldBe(["release"]);
        Offers("check --schema my").ShouldHaveSingleItem().Replace("\\", "").ShouldBe("my dump.sql");
        Offers("audit m").ShouldHaveSingleItem().ShouldStartWith("migrations");
        Offers("explain DM-18").ShouldBe(["DM-18"]);

        List<string> Offers(string line)
        {
            var ask = new Command(shell, shop.Root, [.. arguments, $"migration-check {line}"]);
            var run = ask.With("HOME", shop.PathOf(".home")).With("TERM", "xterm").Run().ShouldExit(0);
            run.Error.ShouldBeEmpty();
            return [.. run.Output.Split('\n', StringSplitOptions.RemoveEmptyEntries).Distinct()];
        }

        List<string> NamesInHelp(Regex name, params string[] helpArguments)
        {
            var usage = shop.Run(helpArguments).Output.Split("Examples:")[0].Split("Options:")[1];
            return [.. name.Matches(usage).Select(match => match.Groups[1].Value)];
        }
    }

    [GeneratedRegex(@"^  ([a-z][a-z-]*) ", RegexOptions.Multiline)]
    private static partial Regex CommandInHelp();

    [GeneratedRegex(@"^  (?:-\w, )?(--[a-z-]+)", RegexOptions.Multiline)]
    private static partial Regex OptionInHelp();
}
