using System.Collections.Concurrent;
using Wasmtime;

namespace MigrationCheck.Parsing.Native;

/// <summary>PostgreSQL's SQL parser, PL/pgSQL parser and scanner. Safe to call from any thread.</summary>
internal static class PostgresParser
{
    private static readonly ConcurrentStack<ParserInstance> Idle = new();

    public static ParserOutput Parse(ReadOnlySpan<byte> sql) => Run(sql, static (parser, text) => parser.Parse(text));

    /// <summary>Parses the body of a whole DO or CREATE FUNCTION statement.</summary>
    public static ParserOutput ParsePlpgsql(ReadOnlySpan<byte> sql) =>
        Run(sql, static (parser, text) => parser.ParsePlpgsql(text));

    public static ParserOutput Scan(ReadOnlySpan<byte> sql) => Run(sql, static (parser, text) => parser.Scan(text));

    private static ParserOutput Run(
        ReadOnlySpan<byte> sql,
        Func<ParserInstance, ReadOnlySpan<byte>, ParserOutput> action
    )
    {
        var nulOffset = sql.IndexOf((byte)0);
        if (nulOffset >= 0)
        {
            // C would stop reading here, and the rest would pass unseen.
            return ParserOutput.Rejected("invalid NUL character", nulOffset);
        }

        var parser = Idle.TryPop(out var idle) ? idle : ParserModule.Instantiate();
        try
        {
            var result = action(parser, sql);
            Idle.Push(parser);
            return result;
        }
        catch (WasmtimeException)
        {
            // A trap leaves the instance's memory in an unknown state.
            parser.Dispose();
            return ParserOutput.PastLimit;
        }
    }
}
