using System.Buffers;
using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Native;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Parsing;

/// <summary>
/// SQL without the parts that the parser need not see: the bodies of functions, which it would only copy into its JSON,
/// and the statements that are known without it. They are most of the text of many histories.
/// </summary>
internal sealed class Abridgement
{
    private readonly List<TextSpan> _cuts = [];

    // For each cut, where the text after it starts in the abridged SQL.
    private readonly List<int> _seams = [];
    private int _cutLength;

    private Abridgement(SqlText sql) => Original = sql;

    public SqlText Original { get; }

    /// <summary>The statements that were cut out, in written order.</summary>
    public List<Statement> KnownStatements { get; } = [];

    /// <summary>The SQL with nothing cut out.</summary>
    public static Abridgement Whole(SqlText sql) => new(sql);

    /// <param name="mentions">Null leaves every statement to the parser.</param>
    public static Abridgement Of(SqlText sql, RoutineMentions? mentions)
    {
        var abridged = new Abridgement(sql);
        if (MayHaveCuts(sql.AsSpan(), mentions))
        {
            foreach (var span in StatementSplitter.Split(sql.Source, sql.Span))
            {
                abridged.CutFrom(sql with { Span = span }, mentions);
            }
        }

        return abridged;
    }

    /// <summary>The place of a syntax error in the result is not to be trusted.</summary>
    public ParserOutput Parse()
    {
        if (_cuts.Count == 0)
        {
            return PostgresParser.Parse(Original.AsSpan());
        }

        var buffer = ArrayPool<byte>.Shared.Rent(Original.Span.Length - _cutLength);
        var length = 0;
        var keptStart = Original.Span.Start;
        var emptyCutAtEnd = new TextSpan(Original.Span.End, Original.Span.End);
        foreach (var cut in _cuts.Append(emptyCutAtEnd))
        {
            Original.Source.AsSpan(keptStart..cut.Start).CopyTo(buffer.AsSpan(length));
            length += cut.Start - keptStart;
            keptStart = cut.End;
        }

        var parsed = PostgresParser.Parse(buffer.AsSpan(0, length));
        ArrayPool<byte>.Shared.Return(buffer);
        return parsed;
    }

    /// <summary>Where a place in the abridged SQL stands in the source.</summary>
    public int SourceOffset(int location)
    {
        // Without an exact match, the search gives the complement of the next seam's index.
        var found = _seams.BinarySearch(location);
        var lastCutBefore = found >= 0 ? found : ~found - 1;
        if (lastCutBefore < 0)
        {
            return Original.Span.Start + location;
        }

        return _cuts[lastCutBefore].End + location - _seams[lastCutBefore];
    }

    /// <summary>This quick look spares most files the search. A NUL stays, so that it is refused.</summary>
    private static bool MayHaveCuts(ReadOnlySpan<byte> sql, RoutineMentions? mentions)
    {
        var mayHaveMentions =
            mentions is not null && (sql.IndexOf("FUNCTION"u8) >= 0 || sql.IndexOf("function"u8) >= 0);
        return (mayHaveMentions || sql.Contains((byte)'$')) && !sql.Contains((byte)0);
    }

    private void CutFrom(SqlText statement, RoutineMentions? mentions)
    {
        if (mentions?.TryRead(statement) is { } known)
        {
            KnownStatements.Add(known);
            Cut(statement.Span);
        }
        else if (RoutineBodies.ClosedOne(statement, Original.Span.End) is { } body)
        {
            Cut(body.Span);
        }
    }

    private void Cut(TextSpan span)
    {
        _seams.Add(span.Start - Original.Span.Start - _cutLength);
        _cuts.Add(span);
        _cutLength += span.Length;
    }
}
