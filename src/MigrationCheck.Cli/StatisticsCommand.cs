using System.CommandLine;
using System.Text.Encodings.Web;
using System.Text.Json;
using MigrationCheck.Analysis.Data;
using MigrationCheck.Live;

namespace MigrationCheck.Cli;

/// <summary>Writes a statistics file, or the query that gives one.</summary>
internal static class StatisticsCommand
{
    public static Command Create(SharedOptions shared)
    {
        var data = new DataOptions();
        var printQuery = new Option<bool>("--print-query")
        {
            Description = "Print a query that gives the same file in any SQL console",
            Arity = ArgumentArity.Zero,
        };
        var command = new Command("statistics", "Write a database's table sizes, for --statistics")
        {
            data.Database,
            printQuery,
        };
        command.SetAction(parsed =>
        {
            if (shared.Read(parsed).Format is not (OutputFormat.Text or OutputFormat.Json))
            {
                throw new InputException("statistics writes only JSON.");
            }

            if (parsed.GetValue(printQuery))
            {
                StandardStreams.Write(StatisticsQuery.Sql.ReplaceLineEndings("\n") + "\n");
                return;
            }

            Write(data.UrlIn(parsed) ?? UrlOfVariables());
        });
        return command;
    }

    /// <summary>A URL that leaves everything to the <c>PG*</c> variables.</summary>
    private static string UrlOfVariables()
    {
        string[] variables = ["PGHOST", "PGDATABASE"];
        return variables.Any(name => !string.IsNullOrEmpty(Environment.GetEnvironmentVariable(name)))
            ? "postgres://"
            : throw new InputException(
                $"statistics needs --database URL, {UserData.UrlVariable} or PGHOST. Without one, use --print-query."
            );
    }

    private static void Write(string url)
    {
        using var statistics = JsonDocument.Parse(UserData.TakeStatistics(url, Environment.GetEnvironmentVariable));
        var options = new JsonWriterOptions
        {
            Indented = true,
            NewLine = "\n",
            Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        };
        StandardStreams.WriteBytes(output =>
        {
            using (var json = new Utf8JsonWriter(output, options))
            {
                statistics.WriteTo(json);
            }

            output.Write("\n"u8);
        });
    }
}
