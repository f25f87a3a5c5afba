using System.CommandLine;

namespace MigrationCheck.Cli.Completions;

/// <summary>Prints a shell's completion script, made from the commands and options that the program has.</summary>
internal static class CompletionsCommand
{
    public static readonly string[] Shells = ["bash", "zsh", "fish"];

    public static Command Create()
    {
        var shell = new Argument<string>("SHELL") { Description = "bash, zsh or fish" };
        var command = new Command("completions", "Print the completion script for a shell") { shell };
        command.SetAction(parsed =>
            StandardStreams.Write(Script(parsed.GetRequiredValue(shell), parsed.RootCommandResult.Command))
        );
        return command;
    }

    private static string Script(string shell, Command root)
    {
        var outline = CommandOutline.Of(root);
        var script = shell.ToLowerInvariant() switch
        {
            "bash" => BashScript.Write(outline),
            "zsh" => ZshScript.Write(outline),
            "fish" => FishScript.Write(outline),
            _ => throw new InputException(
                $"There are no completions for '{shell}'. Valid values: {string.Join(", ", Shells)}."
            ),
        };
        return script.ReplaceLineEndings("\n") + "\n";
    }
}
