using System.ComponentModel;
using System.Diagnostics;
using System.Text;

namespace MigrationCheck.Files;

/// <summary>Runs the git program in one directory.</summary>
internal sealed class Git(string directory)
{
    /// <summary>The output without its last line break, or null when git answers no.</summary>
    public string? Ask(params string[] arguments) =>
        Run(arguments, ReadText) is (true, var text, _) ? text.TrimEnd('\n', '\r') : null;

    /// <summary>The fields of a command's <c>-z</c> output.</summary>
    public string[] List(params string[] arguments) =>
        Require(arguments, ReadText).Split('\0', StringSplitOptions.RemoveEmptyEntries);

    public byte[] ReadBlob(string id, string shownPath) =>
        Require(["cat-file", "blob", id], output => FileLimits.ReadToEnd(output, shownPath));

    public string TopDirectory()
    {
        var (succeeded, text, error) = Run(["rev-parse", "--show-toplevel"], ReadText);
        return succeeded
            ? Path.GetFullPath(text.TrimEnd('\n', '\r'))
            : throw new InputException(
                error.Contains("not a git repository", StringComparison.Ordinal)
                    ? $"This is not a git repository, so there is no base to compare with. {GitChange.WithoutGit}"
                    : $"git cannot read this repository: {error}"
            );
    }

    private static string ReadText(Stream output)
    {
        using var reader = new StreamReader(output, Encoding.UTF8);
        return reader.ReadToEnd();
    }

    private T Require<T>(string[] arguments, Func<Stream, T> read)
    {
        var (succeeded, result, error) = Run(arguments, read);
        return succeeded ? result : throw new InputException($"git {arguments[0]} failed: {error}");
    }

    private (bool Succeeded, T Output, string Error) Run<T>(string[] arguments, Func<Stream, T> read)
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
            using var output = process.StandardOutput.BaseStream;
            var error = process.StandardError.ReadToEndAsync();
            var result = read(output);
            process.WaitForExit();
            return (process.ExitCode == 0, result, error.GetAwaiter().GetResult().Trim());
        }
        catch (Win32Exception error)
        {
            throw new InputException(
                $"git is not installed, so there is no base to compare with. {GitChange.WithoutGit}",
                error
            );
        }
    }
}
