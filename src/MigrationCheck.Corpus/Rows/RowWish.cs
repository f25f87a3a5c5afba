using MigrationCheck.Corpus.Postgres;

namespace MigrationCheck.Corpus.Rows;

/// <summary>What a row should look like, as far as its table's constraints allow.</summary>
/// <param name="Ordinal">Gives each column the ordinal of its value in <see cref="SampleValues"/>.</param>
/// <param name="IsNull">Says whether a column should be NULL, if it may be.</param>
internal sealed record RowWish(Func<PgColumn, int> Ordinal, Func<PgColumn, bool> IsNull)
{
    /// <summary>Gives a column a value of its own, or null to keep the value of its ordinal.</summary>
    public Func<PgColumn, string?> Value { get; init; } = _ => null;

    /// <summary>What the row must satisfy besides its table's checks.</summary>
    public RowCheck? Condition { get; init; }

    /// <summary>The text columns to put in upper case, whichever value their checks have led to.</summary>
    public Func<PgColumn, bool> IsUpperCase { get; init; } = _ => false;

    /// <summary>A row with a value in every column.</summary>
    public static RowWish Set(int ordinal) => Set(_ => ordinal);

    /// <inheritdoc cref="Set(int)"/>
    public static RowWish Set(Func<PgColumn, int> ordinal) => new(ordinal, IsNull: _ => false);

    /// <summary>A row with NULL wherever it is allowed.</summary>
    public static RowWish Sparse(int ordinal) => new(Ordinal: _ => ordinal, IsNull: _ => true);
}
