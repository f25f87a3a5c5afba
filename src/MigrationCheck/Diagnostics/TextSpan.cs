namespace MigrationCheck.Diagnostics;

/// <summary>A range of UTF-8 bytes; <paramref name="End"/> is exclusive.</summary>
internal readonly record struct TextSpan(int Start, int End)
{
    public int Length => End - Start;

    public bool Contains(int offset) => offset >= Start && offset < End;

    public TextSpan Shift(int by) => new(Start + by, End + by);

    public ReadOnlySpan<byte> Of(ReadOnlySpan<byte> text) => text[Start..End];
}
