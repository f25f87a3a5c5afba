namespace MigrationCheck.Replay.Objects;

/// <summary>A column of an index, or an expression.</summary>
internal sealed record BoundKey(Column? Column, BoundExpr? Expression)
{
    /// <summary>Null for the default one.</summary>
    public string? OperatorClass { get; init; }

    /// <summary>Null for the column's own.</summary>
    public string? Collation { get; init; }

    public IEnumerable<Column> Reads
    {
        get
        {
            if (Column is not null)
            {
                return [Column];
            }

            return Expression?.Columns.Select(read => read.Column) ?? [];
        }
    }

    /// <summary>The same key over another table's columns of the same names.</summary>
    public BoundKey For(Table table)
    {
        var column = Column is null ? null : table.FindColumn(Column.Name);
        return this with { Column = column, Expression = Expression?.For(table) };
    }

    public bool IsLike(BoundKey other) =>
        ToString() == other.ToString() && OperatorClass == other.OperatorClass && Collation == other.Collation;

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
    public string Method { get; init; } = "btree";

    public bool IsBtree => Method == "btree";

    public IEnumerable<Column> Reads
    {
        get
        {
            var readByKeys = Keys.SelectMany(key => key.Reads);
            var readByPredicate = Where?.Columns.Select(read => read.Column) ?? [];
            return readByKeys.Concat(Include).Concat(readByPredicate);
        }
    }

    /// <summary>The same shape over another table's columns of the same names.</summary>
    public IndexShape For(Table table) =>
        this with
        {
            Keys = [.. Keys.Select(key => key.For(table))],
            Include = [.. Include.Select(column => table.FindColumn(column.Name) ?? column)],
            Where = Where?.For(table),
        };

    /// <summary>Whether both are defined alike, so that one can be a partition's part of the other.</summary>
    public bool IsLike(IndexShape other) =>
        IsUnique == other.IsUnique
        && Where?.ToString() == other.Where?.ToString()
        && Method == other.Method
        && NullsNotDistinct == other.NullsNotDistinct
        && Include.Select(column => column.Name).SequenceEqual(other.Include.Select(column => column.Name))
        && Keys.Count == other.Keys.Count
        && Keys.Zip(other.Keys).All(pair => pair.First.IsLike(pair.Second));

    /// <summary>Whether a foreign key can reference these columns through the index.</summary>
    public bool IsKeyOver(IReadOnlyList<Column> columns) =>
        IsUnique
        && Where is null
        && Keys.Count == columns.Count
        && Keys.All(key => key.Column is { } column && columns.Contains(column));
}

/// <summary>An index on a table or a materialized view.</summary>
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
