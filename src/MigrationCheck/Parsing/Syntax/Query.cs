namespace MigrationCheck.Parsing.Syntax;

/// <summary>A SELECT, a VALUES list, or a set operation over two queries.</summary>
internal sealed record Query
{
    public IReadOnlyList<CommonTable> With { get; init; } = [];

    public IReadOnlyList<FromItem> From { get; init; } = [];

    public IReadOnlyList<Output> Outputs { get; init; } = [];

    public Expr? Where { get; init; }

    public IReadOnlyList<Expr> GroupBy { get; init; } = [];

    /// <summary>The expressions of HAVING, ORDER BY, DISTINCT ON, WINDOW and LIMIT.</summary>
    public IReadOnlyList<Expr> Clauses { get; init; } = [];

    public IReadOnlyList<IReadOnlyList<Expr>> Values { get; init; } = [];

    /// <summary>The two sides of UNION, INTERSECT or EXCEPT.</summary>
    public IReadOnlyList<Query> Branches { get; init; } = [];

    public bool IsUnion { get; init; }

    /// <summary>HAVING, LIMIT, OFFSET or DISTINCT ON may leave rows out.</summary>
    public bool DropsRows { get; init; }

    /// <summary>HAVING, OFFSET or a LIMIT that is no positive number may leave all of them out.</summary>
    public bool MayDropAll { get; init; }

    public bool IsDistinct { get; init; }

    public IReadOnlyList<Expr> DistinctOn { get; init; } = [];

    /// <summary>The PARTITION BY of each named window.</summary>
    public IReadOnlyList<IReadOnlyList<Expr>> Partitions { get; init; } = [];

    /// <summary>It reads a row that the same statement has just written.</summary>
    public bool HasRow { get; init; }

    /// <summary>What a key of GROUP BY or DISTINCT ON stands for: it may give an output's position or alias.</summary>
    public Expr Meaning(Expr key) =>
        key switch
        {
            Literal { Kind: LiteralKind.Number } number when int.TryParse(number.Value, out var position) => Outputs
                .ElementAtOrDefault(position - 1)
                ?.Value
                ?? key,
            ColumnRef { Qualifier: null } name => Outputs
                .FirstOrDefault(output => output.Alias == name.Name && !output.Value.Flatten().Contains(name))
                ?.Value
                ?? key,
            _ => key,
        };
}

internal sealed record Output(string? Alias, Expr Value);

/// <param name="Query">Null for INSERT, UPDATE or DELETE, which become operations of their own.</param>
internal sealed record CommonTable(string Name, IReadOnlyList<string> Columns, Query? Query, bool IsRecursive)
{
    /// <summary>The table of an INSERT, UPDATE or DELETE.</summary>
    public QualifiedName? Writes { get; init; }

    /// <summary>An INSERT that returns its rows.</summary>
    public Insert? Insert { get; init; }
}

internal sealed record Alias(string Name, IReadOnlyList<string> Columns);

internal abstract record FromItem;

internal sealed record FromTable(TableName Table, Alias? Alias) : FromItem;

internal sealed record FromQuery(Query Query, Alias? Alias, bool IsLateral = false) : FromItem;

/// <summary>A function, or any other source whose columns are unknown.</summary>
internal sealed record FromOther(IReadOnlyList<Expr> Expressions, Alias? Alias) : FromItem;

/// <param name="Using">The columns of USING; null for a NATURAL join.</param>
internal sealed record FromJoin(
    FromItem Left,
    FromItem Right,
    bool KeepsLeft,
    bool KeepsRight,
    Expr? On,
    IReadOnlyList<string>? Using
) : FromItem;
