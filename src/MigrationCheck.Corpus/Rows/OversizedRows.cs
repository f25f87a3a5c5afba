using System.Security.Cryptography;
using MigrationCheck.Corpus.Postgres;

namespace MigrationCheck.Corpus.Rows;

/// <summary>Makes values that are too large for a B-tree entry even after PostgreSQL has compressed them.</summary>
internal static class OversizedRows
{
    private const int NoiseBytes = 6_000;
    private const int MostOrdinals = 20_000;
    private const int FirstOrdinal = 5900;

    private static readonly byte[] Noise =
    [
        .. Enumerable
            .Range(0, NoiseBytes / SHA256.HashSizeInBytes)
            .SelectMany(block => SHA256.HashData(BitConverter.GetBytes(block))),
    ];

    /// <summary>One row for each jsonb, array or bytea column that may get an index; null when there is none.</summary>
    public static Variant? For(IReadOnlyList<PgTable> tables, Func<PgColumn, bool> mayGetIndex)
    {
        IEnumerable<PgColumn> Targets(PgTable table) =>
            table
                .Columns.Where(column => column.Type is { IsArray: true } or { Name: "jsonb" or "bytea" })
                .Where(mayGetIndex);
        return tables.SelectMany(Targets).Any()
            ? new Variant("oversized", (table, _) => Targets(table).Select(RowFor))
            : null;
    }

    private static RowWish RowFor(PgColumn large) =>
        RowWish.Set(FirstOrdinal + large.Number) with
        {
            Value = column => column == large ? ValueFor(column) : null,
        };

    private static string ValueFor(PgColumn column)
    {
        if (column.Type.Element is not { } element)
        {
            var digits = Convert.ToHexStringLower(Noise);
            return column.Type.IsJson ? $"{{\"key\": \"{digits}\"}}" : $"\\x{digits}";
        }

        var item = column with { Type = element };
        var ordinals = Noise.Chunk(sizeof(ushort)).Select(pair => BitConverter.ToUInt16(pair) % MostOrdinals);
        return Sql.ArrayText(ordinals.Select(ordinal => SampleValues.Of(item, ordinal)));
    }
}
