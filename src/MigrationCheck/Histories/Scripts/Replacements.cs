using System.Text;
using MigrationCheck.Diagnostics;

namespace MigrationCheck.Histories.Scripts;

/// <summary>The parts of a file, such as placeholders, that a tool replaces by text of another length.</summary>
internal sealed class Replacements
{
    private readonly List<Replacement> _all = [];

    /// <summary>Call in order of position.</summary>
    public void Add(TextSpan written, string text)
    {
        var bytes = Encoding.UTF8.GetBytes(text);
        var start = ToSql(written.Start);
        _all.Add(new Replacement(written, new TextSpan(start, start + bytes.Length), bytes));
    }

    /// <summary>Where an offset of the file ends up. One in a replaced part leads to its replacement's start.</summary>
    public int ToSql(int offset)
    {
        if (_all.FindLast(replacement => replacement.Written.Start <= offset) is not { } nearest)
        {
            return offset;
        }

        var distanceAfter = offset - nearest.Written.End;
        return distanceAfter < 0 ? nearest.Sql.Start : nearest.Sql.End + distanceAfter;
    }

    /// <summary>Text that is put before the first byte of the file belongs to the span that begins there.</summary>
    public TextSpan ToSql(TextSpan span) => new(span.Start == 0 ? 0 : ToSql(span.Start), ToSql(span.End));

    /// <summary>Returns the file with every replacement made, and the map that leads back to the file.</summary>
    public (byte[] Sql, SourceMap Map) ApplyTo(byte[] file)
    {
        if (_all.Count == 0)
        {
            return (file, SourceMap.Identity(file.Length));
        }

        var sql = new byte[ToSql(file.Length)];
        var mappings = new List<Mapping>();
        var filePosition = 0;
        var sqlPosition = 0;
        foreach (var replacement in _all)
        {
            mappings.Add(Copy(file, new TextSpan(filePosition, replacement.Written.Start), sql, sqlPosition));
            replacement.Text.CopyTo(sql, replacement.Sql.Start);
            mappings.Add(new Mapping(replacement.Sql, replacement.Written, MappingKind.Substituted));
            filePosition = replacement.Written.End;
            sqlPosition = replacement.Sql.End;
        }

        mappings.Add(Copy(file, new TextSpan(filePosition, file.Length), sql, sqlPosition));
        return (sql, new SourceMap(mappings));
    }

    private static Mapping Copy(byte[] file, TextSpan written, byte[] sql, int sqlStart)
    {
        written.Of(file).CopyTo(sql.AsSpan(sqlStart));
        return new Mapping(new TextSpan(sqlStart, sqlStart + written.Length), written, MappingKind.Copied);
    }

    /// <summary>One replaced part: where it is in the file, where it is in the SQL, and its new text.</summary>
    private sealed record Replacement(TextSpan Written, TextSpan Sql, byte[] Text);
}
