namespace MigrationCheck.Parsing.Syntax;

/// <summary>How a partitioned table divides its rows.</summary>
internal enum PartitionStrategy
{
    Range,
    List,
    Hash,
}

/// <summary>The PARTITION BY clause.</summary>
internal sealed record PartitionBy(PartitionStrategy Strategy, IReadOnlyList<IndexKey> Keys);

/// <summary>Which rows of its parent a partition takes.</summary>
internal abstract record PartitionBound;

/// <summary>The partition takes the rows that no other does.</summary>
internal sealed record DefaultBound : PartitionBound;

/// <summary><c>FOR VALUES IN (...)</c>.</summary>
internal sealed record ListBound(IReadOnlyList<Expr> Values) : PartitionBound;

/// <summary><c>FOR VALUES FROM (...) TO (...)</c>. The lower end is included, and the upper end is not.</summary>
internal sealed record RangeBound(IReadOnlyList<Expr> From, IReadOnlyList<Expr> To) : PartitionBound
{
    // The grammar reads both words as names of columns.
    public static bool IsMinValue(Expr end) => end is ColumnRef { Name: "minvalue" };

    public static bool IsMaxValue(Expr end) => end is ColumnRef { Name: "maxvalue" };
}

/// <summary><c>FOR VALUES WITH (MODULUS ..., REMAINDER ...)</c>.</summary>
internal sealed record HashBound(int Modulus, int Remainder) : PartitionBound;
