namespace MigrationCheck.Replay.Objects;

/// <summary>A column of an index, or an expression.</summary>
internal sealed record BoundKey(Column? Column, BoundExpr? Expression)
{
    public IEnumerable<Column> Reads =>
        Column is null ? Expression?.Columns.Select(read => read.Column) ?? [] : [Column];

    public override string ToString() => Column?.Name ?? Expression?.ToString() ?? "";
}

/// <summary>What an index is built on.</summary>
internal sealed record IndexShape(
    IReadOnlyList<BoundKey> Keys,
    IReadOnlyList<Column> Include,
    BoundExpr? Where,
    bool IsUnique,
    bool NullsNotDistinct
)
{
    public IEnumerable<Column> Reads =>
        Keys.SelectMany(key => key.Reads).Concat(Include).Concat(Where?.Columns.Select(read => read.Column) ?? []);

    /// <summary>The same shape over another table's columns of the same names.</summary>
    public IndexShape For(Table table) =>
        this with
        {
            Keys =
            [
                .. Keys.Select(key => new BoundKey(
                    key.Column is null ? null : table.FindColumn(key.Column.Name),
                    key.Expression?.For(table)
                )),
            ],
            Include = [.. Include.Select(column => table.FindColumn(column.Name) ?? column)],
            Where = Where?.For(table),
        };

    public bool IsLike(IndexShape other) =>
        IsUnique == other.IsUnique
        && Where?.ToString() == other.Where?.ToString()
        && Keys.Select(key => key.ToString()).SequenceEqual(other.Keys.Select(key => key.ToString()));

    /// <summary>Whether it takes values of the column that differ in case or spaces to be equal.</summary>
    public bool Folds(Column column) =>
        Keys.Any(key => key.Expression?.Tree.IsTidying == true && key.Reads.Contains(column));

    /// <summary>Whether a foreign key can reference these columns through the index.</summary>
    public bool IsKeyOver(IReadOnlyList<Column> columns) =>
        IsUnique
        && Where is null
        && Keys.Count == columns.Count
        && Keys.All(key => key.Column is { } column && columns.Contains(column));
}

/// <param name="table">Null for an index on a materialized view.</param>
internal sealed class TableIndex(Schema schema, string name, Table? table, IndexShape shape) : Relation(schema, name)
{
    public Table? Table { get; } = table;

    public IndexShape Shape { get; } = shape;

    /// <summary>The primary key, unique or exclusion constraint that it implements.</summary>
    public Constraint? Constraint { get; set; }

    /// <summary>The names its columns were given when it was made, from which its copies are named.</summary>
    public IReadOnlyList<string> ColumnNames { get; init; } = [];

    /// <summary>It is a partition's part of an index on the parent.</summary>
    public bool IsAttached => Uses.OfType<TableIndex>().Any();

    public override string Description => $"index {DisplayName}";

    protected override void Unlink()
    {
        base.Unlink();
        Table?.Remove(this);
    }
}
