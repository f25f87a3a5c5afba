using System.Diagnostics;
using System.Text;
using System.Text.Json.Nodes;

namespace MigrationCheck.EndToEnd.Tests.Harness;

/// <summary>What a finished process left behind.</summary>
internal sealed record Outcome(int ExitCode, string Output, string Error)
{
    public JsonNode Json => JsonNode.Parse(Output)!;

    public Outcome ShouldExit(int code)
    {
        ExitCode.ShouldBe(code, $"standard output:\n{Output}\nstandard error:\n{Error}");
        return this;
    }
}

/// <summary>
/// A process to run. Unless told otherwise it inherits only PATH and DOTNET_ROOT: no HOME, no GITHUB_*, no INPUT_*.
/// </summary>
internal sealed record Command(string Program, string WorkingDirectory, params IReadOnlyList<string> Arguments)
{
    private static readonly string[] Inherited = ["PATH", "DOTNET_ROOT", "SYSTEMROOT"];

    public IReadOnlyDictionary<string, string> Environment { get; init; } = new Dictionary<string, string>();

    public bool InheritsEnvironment { get; init; }

    public string Input { get; init; } = "";

    /// <summary>A guard against hangs, far above any real run.</summary>
    public TimeSpan Timeout { get; init; } = TimeSpan.FromMinutes(2);

    public Command With(string variable, string value) =>
        this with
        {
            Environment = new Dictionary<string, string>(Environment) { [variable] = value },
        };

    public Outcome Run() => Task.Run(RunAsync).GetAwaiter().GetResult();

    public async Task<Outcome> RunAsync()
    {
        using var process = Process.Start(StartInfo())!;
        using var deadline = new CancellationTokenSource(Timeout);
        var output = process.StandardOutput.ReadToEndAsync(deadline.Token);
        var error = process.StandardError.ReadToEndAsync(deadline.Token);
        try
        {
            await process.StandardInput.BaseStream.WriteAsync(Encoding.UTF8.GetBytes(Input), deadline.Token);
            process.StandardInput.Close();
            await process.WaitForExitAsync(deadline.Token);
            return new Outcome(process.ExitCode, await output, await error);
        }
        catch (OperationCanceledException)
        {
            process.Kill(entireProcessTree: true);
            throw new TimeoutException($"{Program} {string.Join(' ', Arguments)} did not finish in {Timeout}.");
        }
    }

    private ProcessStartInfo StartInfo()
    {
        var start = new ProcessStartInfo(Program, Arguments)
        {
            WorkingDirectory = WorkingDirectory,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardOutputEncoding = Encoding.UTF8,
            StandardErrorEncoding = Encoding.UTF8,
        };
        foreach (
            var name in start
                .Environment.Keys.Where(name =>
                    !InheritsEnvironment && !Inherited.Contains(name, StringComparer.OrdinalIgnoreCase)
                )
                .ToList()
        )
        {
            start.Environment.Remove(name);
        }

        foreach (var (name, value) in Environment)
        {
            start.Environment[name] = value;
        }

        return start;
    }
}
