using System.CommandLine;

namespace MigrationCheck.Cli;

/// <summary>What <c>check</c> is asked to do with its fixes.</summary>
/// <param name="OnlyShows">It prints a diff and saves nothing.</param>
internal sealed record FixRequest(bool OnlyShows, bool AllowsUnsafe);

/// <summary>The options that make or show fixes.</summary>
internal sealed class FixOptions
{
    public Option<bool> Fix { get; } =
        Flag("--fix", "Make the safe fixes in the new migrations, and report what remains");

    public Option<bool> Diff { get; } = Flag("--diff", "Print the fixes as a diff, and change no file");

    public Option<bool> Unsafe { get; } =
        Flag("--unsafe-fixes", "With --fix or --diff: also those that may change data");

    /// <returns>Null when fixes are neither to be made nor shown.</returns>
    public FixRequest? RequestIn(ParseResult parsed)
    {
        var onlyShows = parsed.GetValue(Diff);
        return onlyShows || parsed.GetValue(Fix) ? new FixRequest(onlyShows, parsed.GetValue(Unsafe)) : null;
    }

    private static Option<bool> Flag(string name, string description) =>
        new(name) { Description = description, Arity = ArgumentArity.Zero };
}
