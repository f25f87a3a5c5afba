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
        var start = Move(written.Start);
        _all.Add(new Replacement(written, new TextSpan(start, start + bytes.Length), bytes));
    }

    /// <summary>Where an offset of the file ends up. One inside a replaced part leads to the start of its replacement.</summary>
    public int Move(int offset)
    {
        if (_all.FindLast(replacement => replacement.Written.Start <= offset) is not { } last)
        {
            return offset;
        }

        return offset < last.Written.End ? last.Sql.Start : last.Sql.End + (offset - last.Written.End);
    }

    public TextSpan Move(TextSpan span) => new(Move(span.Start), Move(span.End));

    public (byte[] Sql, SourceMap Map) ApplyTo(byte[] file)
    {
        if (_all.Count == 0)
        {
            return (file, SourceMap.Identity(file.Length));
        }

        var sql = new byte[Move(file.Length)];
        var mappings = new List<Mapping>();
        var read = 0;
        foreach (var replacement in _all)
        {
            CopyUpTo(replacement.Written.Start);
            replacement.Text.CopyTo(sql, replacement.Sql.Start);
            mappings.Add(new Mapping(replacement.Sql, replacement.Written, MappingKind.Substituted));
            read = replacement.Written.End;
        }

        CopyUpTo(file.Length);
        return (sql, new SourceMap(mappings));

        void CopyUpTo(int end)
        {
            var written = new TextSpan(read, end);
            var start = mappings.Count == 0 ? 0 : mappings[^1].Sql.End;
            written.Of(file).CopyTo(sql.AsSpan(start));
            mappings.Add(new Mapping(written.Shift(start - read), written, MappingKind.Copied));
        }
    }

    private sealed record Replacement(TextSpan Written, TextSpan Sql, byte[] Text);
}
