using System.CommandLine;
using MigrationCheck.Live;

namespace MigrationCheck.Cli;

/// <summary>The options that say where to learn about the user's data.</summary>
internal sealed class DataOptions
{
    private const string DatabaseFlag = "--database";

    public Option<string> Statistics { get; } =
        new("--statistics")
        {
            HelpName = "FILE",
            Description = "Take table sizes from this output of the statistics command",
        };

    public Option<string> Database { get; } =
        new(DatabaseFlag)
        {
            HelpName = "URL",
            Description = $"The postgres:// database to read from (default: {UserData.UrlVariable})",
        };

    /// <summary>An error about the command line quotes its arguments, and a URL may be in the wrong place.</summary>
    public static string WithoutUrls(string message, string[] arguments)
    {
        foreach (var (position, argument) in arguments.Index())
        {
            var followsFlag = position > 0 && arguments[position - 1] == DatabaseFlag && !argument.StartsWith('-');
            var isUrl = argument.Contains("://", StringComparison.Ordinal);
            var value = argument.StartsWith('-') ? argument.Split('=', 2)[^1] : argument;

            // A short word is no URL, and may well be a part of the message.
            if (isUrl || (followsFlag && value.AsSpan().ContainsAny(":=@")))
            {
                message = message.Replace(value, "<URL>", StringComparison.Ordinal);
            }
        }

        return message;
    }

    /// <returns>Null when neither the command line nor the environment names a database.</returns>
    public string? UrlIn(ParseResult parsed)
    {
        if (parsed.GetValue(Database) is not { } url)
        {
            return Environment.GetEnvironmentVariable(UserData.UrlVariable) is { Length: > 0 } set ? set : null;
        }

        // An empty value most likely comes from an unset variable, and going on would quietly check less.
        return url == "" ? throw new InputException($"The URL after {DatabaseFlag} is empty.") : url;
    }
}
