using MigrationCheck.Parsing;

namespace MigrationCheck.Replay.Projections;

/// <summary>A part of a query. It is written only when a query needs it.</summary>
/// <param name="Reads">The columns that it may read from the row at hand.</param>
internal sealed record SqlPiece(Func<QueryDraft, string> Write, IReadOnlyList<string> Reads)
{
    /// <summary>Something that no query can work out before the deploy.</summary>
    public static SqlPiece Unknown { get; } = new(draft => draft.GiveUp(), Reads: []);

    public static SqlPiece Text(string sql) => new(_ => sql, Reads: []);

    public static SqlPiece Column(string name) => new(_ => Identifier.Quote(name), [name]);

    /// <summary>A piece made of two others.</summary>
    public static SqlPiece Of(SqlPiece first, SqlPiece second, Func<string, string, string> write) =>
        new(draft => write(first.Write(draft), second.Write(draft)), [.. first.Reads, .. second.Reads]);

    public SqlPiece Within(Func<string, string> write) => new(draft => write(Write(draft)), Reads);

    /// <param name="type">As SQL; null for a type that cannot be named before the deploy.</param>
    public SqlPiece As(string? type) => type is null ? Unknown : Within(value => $"({value})::{type}");
}
