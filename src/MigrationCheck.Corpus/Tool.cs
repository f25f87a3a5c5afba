using System.ComponentModel;
using System.Diagnostics;

namespace MigrationCheck.Corpus;

/// <summary>Runs git, npm and the like.</summary>
internal static class Tool
{
    /// <returns>The standard output.</returns>
    /// <exception cref="InputException">The program is missing or fails.</exception>
    public static string Run(string folder, string program, params string[] arguments)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        start.Environment["GIT_TERMINAL_PROMPT"] = "0";
        try
        {
            using var process = Process.Start(start)!;
            var errors = process.StandardError.ReadToEndAsync();
            var output = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            if (process.ExitCode != 0)
            {
                throw new InputException($"`{program} {string.Join(' ', arguments)}` failed: {errors.Result.Trim()}");
            }

            return output;
        }
        catch (Win32Exception error)
        {
            throw new InputException($"Cannot run {program}: {error.Message}", error);
        }
    }
}
