using System.ComponentModel;
using System.Diagnostics;
using System.Text;

namespace MigrationCheck.Files;

/// <summary>Runs the git program in one directory.</summary>
internal sealed class Git(string directory)
{
    /// <summary>The output without its last line break, or null when git answers no.</summary>
    public string? Ask(params string[] arguments)
    {
        var result = Run(arguments, ReadText);
        return result.Succeeded ? WithoutLineBreak(result.Output) : null;
    }

    /// <summary>The fields of a command's <c>-z</c> output.</summary>
    public string[] List(params string[] arguments) =>
        Require(arguments, ReadText).Split('\0', StringSplitOptions.RemoveEmptyEntries);

    public byte[] ReadBlob(string id, string shownPath) =>
        Require(["cat-file", "blob", id], output => FileLimits.ReadToEnd(output, shownPath));

    public string TopDirectory()
    {
        var result = Run(["rev-parse", "--show-toplevel"], ReadText);
        if (result.Succeeded)
        {
            return Path.GetFullPath(WithoutLineBreak(result.Output));
        }

        if (result.Error.Contains("not a git repository", StringComparison.Ordinal))
        {
            throw new InputException(
                $"This is not a git repository, so there is no base to compare with. {GitChange.WithoutGit}"
            );
        }

        throw new InputException($"git cannot read this repository: {result.Error}");
    }

    private static string WithoutLineBreak(string output) => output.TrimEnd('\n', '\r');

    private static string ReadText(Stream output)
    {
        using var reader = new StreamReader(output, Encoding.UTF8);
        return reader.ReadToEnd();
    }

    private T Require<T>(string[] arguments, Func<Stream, T> read)
    {
        var result = Run(arguments, read);
        if (!result.Succeeded)
        {
            throw new InputException($"git {arguments[0]} failed: {result.Error}");
        }

        return result.Output;
    }

    private Result<T> Run<T>(string[] arguments, Func<Stream, T> read)
    {
        var start = new ProcessStartInfo("git", arguments)
        {
            WorkingDirectory = directory,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment =
            {
                ["LC_ALL"] = "C",
                ["GIT_OPTIONAL_LOCKS"] = "0",
                ["GIT_TERMINAL_PROMPT"] = "0",
            },
        };
        try
        {
            using var process = Process.Start(start)!;
            using var outputStream = process.StandardOutput.BaseStream;

            // Both pipes are read at once, or git could block on one that is full.
            var readingError = process.StandardError.ReadToEndAsync();
            var output = read(outputStream);
            process.WaitForExit();
            var errorText = readingError.GetAwaiter().GetResult().Trim();
            return new Result<T>(Succeeded: process.ExitCode == 0, output, errorText);
        }
        catch (Win32Exception error)
        {
            throw new InputException(
                $"git is not installed, so there is no base to compare with. {GitChange.WithoutGit}",
                error
            );
        }
    }

    /// <summary>How a run of git ended, and what it wrote.</summary>
    private readonly record struct Result<T>(bool Succeeded, T Output, string Error);
}
