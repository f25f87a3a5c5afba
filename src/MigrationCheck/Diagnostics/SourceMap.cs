namespace MigrationCheck.Diagnostics;

/// <summary>How a piece of SQL came from its source.</summary>
internal enum MappingKind
{
    /// <summary>Byte for byte, so each offset in it has its own place in the source.</summary>
    Copied,

    /// <summary>
    /// The source stands for this text wherever it is written, as <c>${schema}</c> stands for <c>app</c>.
    /// </summary>
    Substituted,

    /// <summary>The source makes a tool send this text, as a call of <c>add_column</c> does.</summary>
    Generated,
}

/// <summary>One piece of SQL, and the part of the source file that it came from.</summary>
internal readonly record struct Mapping(TextSpan Sql, TextSpan Source, MappingKind Kind);

/// <summary>
/// Leads from the SQL that PostgreSQL would receive back to the file as written.
/// Any piece of SQL may come from any part of the file, in any order, and one part may give several pieces.
/// </summary>
/// <param name="mappings">In the order of the SQL, which they cover without gaps.</param>
internal sealed class SourceMap(IReadOnlyList<Mapping> mappings)
{
    public IReadOnlyList<Mapping> Mappings { get; } = mappings;

    /// <summary>The map of a file that is sent as it is.</summary>
    public static SourceMap Identity(int length)
    {
        var whole = new TextSpan(0, length);
        return new SourceMap([new Mapping(whole, whole, MappingKind.Copied)]);
    }

    /// <summary>An offset inside a piece that was not copied leads to the start of that piece's source.</summary>
    public int ToSource(int sqlOffset)
    {
        var (sql, source, kind) = Mappings[IndexAt(sqlOffset)];
        if (kind == MappingKind.Copied)
        {
            return source.Start + (sqlOffset - sql.Start);
        }

        return sqlOffset < sql.End ? source.Start : source.End;
    }

    /// <summary>The smallest part of the file that holds everything that a span of SQL came from.</summary>
    public TextSpan ToSource(TextSpan sqlSpan)
    {
        var start = ToSource(sqlSpan.Start);
        var end = start;
        foreach (var piece in Within(sqlSpan))
        {
            start = Math.Min(start, piece.Source.Start);
            end = Math.Max(end, piece.Source.End);
        }

        return new TextSpan(start, end);
    }

    /// <summary>The pieces that make up a span of SQL, cut to fit it.</summary>
    public IEnumerable<Mapping> Within(TextSpan sqlSpan)
    {
        for (var i = IndexAt(sqlSpan.Start); i < Mappings.Count && Mappings[i].Sql.Start < sqlSpan.End; i++)
        {
            yield return Cut(Mappings[i], sqlSpan);
        }
    }

    private static Mapping Cut(Mapping piece, TextSpan bounds)
    {
        var kept = new TextSpan(Math.Max(piece.Sql.Start, bounds.Start), Math.Min(piece.Sql.End, bounds.End));
        if (kept == piece.Sql)
        {
            return piece;
        }

        if (piece.Kind == MappingKind.Copied)
        {
            return piece with { Sql = kept, Source = kept.Shift(piece.Source.Start - piece.Sql.Start) };
        }

        // A placeholder stands for all of its value, and so cannot be written in place of a part.
        return piece with
        {
            Sql = kept,
            Kind = MappingKind.Generated,
        };
    }

    /// <summary>The last piece that starts at or before the offset.</summary>
    private int IndexAt(int sqlOffset)
    {
        var low = 0;
        var high = Mappings.Count - 1;
        while (low < high)
        {
            var middle = (low + high + 1) / 2;
            if (Mappings[middle].Sql.Start <= sqlOffset)
            {
                low = middle;
            }
            else
            {
                high = middle - 1;
            }
        }

        return low;
    }
}
