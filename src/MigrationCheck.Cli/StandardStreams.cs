using System.Text;
using MigrationCheck.Reporting.Text;

namespace MigrationCheck.Cli;

/// <summary>
/// Writes the report to standard output and everything else to standard error. Both are UTF-8, and both ignore a
/// closed pipe.
/// </summary>
internal static class StandardStreams
{
    private const int BufferSize = 64 * 1024;

    public static void WriteBytes(Action<Stream> write)
    {
        try
        {
            using var output = new BufferedStream(Console.OpenStandardOutput(), BufferSize);
            write(output);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            var cause = failure.InnerException ?? failure;
            throw new InputException($"Cannot write to standard output: {cause.Message}", failure);
        }
    }

    /// <summary>Gives the callback a writer, and whether to use colour.</summary>
    public static void WriteText(Action<TextWriter, bool> write) =>
        WriteBytes(output =>
        {
            using var writer = Writer(output);
            write(writer, WantsColour(Console.IsOutputRedirected));
        });

    public static void Write(string text) => WriteText((output, _) => output.Write(text));

    public static void Print(Action<Printer> print) =>
        WriteText((output, colour) => print(new Printer(output, colour)));

    /// <summary>Opens standard output so that each write shows at once, as the log of a running job should.</summary>
    public static TextWriter OpenLog()
    {
        var log = Writer(Console.OpenStandardOutput());
        log.AutoFlush = true;
        return log;
    }

    public static void WriteError(string message)
    {
        try
        {
            using var error = Writer(Console.OpenStandardError());
            var printer = new Printer(error, WantsColour(Console.IsErrorRedirected));
            var parts = message.TrimEnd().Split('\n', count: 2);
            var firstLine = parts[0].TrimEnd('\r');
            printer.Line(new Piece("error", Style.Error), ": ", firstLine);
            if (parts is [_, var otherLines])
            {
                printer.Block(indent: "  ", otherLines);
            }
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            // There is nowhere left to write the message. The exit code still shows that the run failed.
        }
    }

    /// <summary>Tells the user what was done, apart from the report.</summary>
    public static void WriteNotes(IEnumerable<string> lines)
    {
        try
        {
            using var error = Writer(Console.OpenStandardError());
            var printer = new Printer(error, colour: false);
            foreach (var line in lines)
            {
                printer.Line(line);
            }
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            // The report matters more than the notes, and may still be written.
        }
    }

    private static StreamWriter Writer(Stream stream) =>
        new(stream, new UTF8Encoding(encoderShouldEmitUTF8Identifier: false), leaveOpen: true) { NewLine = "\n" };

    private static bool WantsColour(bool isRedirected) =>
        !isRedirected
        && !IsSet("NO_COLOR")
        && Environment.GetEnvironmentVariable("TERM") != "dumb"
        && UnderstandsEscapes();

    // The classic Windows console prints escape sequences as they are.
    private static bool UnderstandsEscapes() =>
        !OperatingSystem.IsWindows() || IsSet("WT_SESSION") || IsSet("TERM") || IsSet("TERM_PROGRAM");

    private static bool IsSet(string variable) => !string.IsNullOrEmpty(Environment.GetEnvironmentVariable(variable));
}
