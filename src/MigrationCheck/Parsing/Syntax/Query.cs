namespace MigrationCheck.Parsing.Syntax;

/// <summary>A SELECT, a VALUES list, or a set operation over two queries.</summary>
internal sealed record Query
{
    public IReadOnlyList<CommonTable> With { get; init; } = [];

    public IReadOnlyList<FromItem> From { get; init; } = [];

    public IReadOnlyList<Output> Outputs { get; init; } = [];

    public Expr? Where { get; init; }

    public IReadOnlyList<Expr> GroupBy { get; init; } = [];

    public Expr? Having { get; init; }

    /// <summary>It has LIMIT, FETCH or OFFSET.</summary>
    public bool IsLimited { get; init; }

    /// <summary>It has OFFSET, or a LIMIT that is not a positive number.</summary>
    public bool LimitMayDropAll { get; init; }

    /// <summary>The expressions of HAVING, ORDER BY, DISTINCT ON, WINDOW and LIMIT.</summary>
    public IReadOnlyList<Expr> Clauses { get; init; } = [];

    public IReadOnlyList<IReadOnlyList<Expr>> Values { get; init; } = [];

    /// <summary>The two sides of UNION, INTERSECT or EXCEPT.</summary>
    public IReadOnlyList<Query> Branches { get; init; } = [];

    public bool IsUnion { get; init; }

    /// <summary>The set operation says ALL.</summary>
    public bool KeepsDuplicates { get; init; }

    /// <summary>It ends in LIMIT 1, or in FETCH FIRST ROW ONLY.</summary>
    public bool IsLimitedToOneRow { get; init; }

    /// <summary>HAVING, LIMIT, OFFSET or DISTINCT ON may leave rows out.</summary>
    public bool DropsRows { get; init; }

    /// <summary>HAVING, OFFSET or a LIMIT that is not a positive number may leave all rows out.</summary>
    public bool MayDropAll { get; init; }

    public bool IsDistinct { get; init; }

    public IReadOnlyList<Expr> DistinctOn { get; init; } = [];

    /// <summary>The PARTITION BY of each named window.</summary>
    public IReadOnlyList<IReadOnlyList<Expr>> Partitions { get; init; } = [];

    /// <summary>It reads a row that the same statement has just written.</summary>
    public bool HasRow { get; init; }

    /// <summary>What a key of GROUP BY or DISTINCT ON stands for: it may give an output's position or alias.</summary>
    public Expr ResolveKey(Expr key) =>
        key switch
        {
            Literal { Kind: LiteralKind.Number } position => OutputAt(position) ?? key,
            ColumnRef { Qualifier: null } name => OutputNamed(name) ?? key,
            _ => key,
        };

    private Expr? OutputAt(Literal position) =>
        int.TryParse(position.Value, out var number) ? Outputs.ElementAtOrDefault(number - 1)?.Value : null;

    // In "SELECT lower(a) AS a ... GROUP BY a", the key is the table's column and not the output.
    private Expr? OutputNamed(ColumnRef name) =>
        Outputs.FirstOrDefault(output => output.Alias == name.Name && !output.Value.Flatten().Contains(name))?.Value;
}

/// <summary>One item of a SELECT list or of RETURNING.</summary>
internal sealed record Output(string? Alias, Expr Value);

/// <summary>One named query of a WITH clause.</summary>
/// <param name="Query">Null for INSERT, UPDATE or DELETE, which become operations of their own.</param>
internal sealed record CommonTable(string Name, IReadOnlyList<string> Columns, Query? Query, bool IsRecursive)
{
    /// <summary>The table of an INSERT, UPDATE or DELETE.</summary>
    public QualifiedName? Writes { get; init; }

    /// <summary>An INSERT that returns its rows.</summary>
    public Insert? Insert { get; init; }
}

/// <summary>A new name for a source of rows, and for its first columns: <c>AS t (a, b)</c>.</summary>
internal sealed record Alias(string Name, IReadOnlyList<string> Columns);

/// <summary>A source of rows in a FROM clause.</summary>
internal abstract record FromItem;

/// <summary>A table, a view or a WITH query that is read by name.</summary>
internal sealed record FromTable(TableName Table, Alias? Alias) : FromItem;

/// <summary>A subquery in a FROM clause.</summary>
internal sealed record FromQuery(Query Query, Alias? Alias, bool IsLateral = false) : FromItem;

/// <summary>A function, or any other source whose columns are unknown.</summary>
internal sealed record FromOther(IReadOnlyList<Expr> Expressions, Alias? Alias) : FromItem
{
    /// <summary>The call, when the source is one function with no list of column definitions.</summary>
    public Call? Function { get; init; }

    public bool WithOrdinality { get; init; }
}

/// <summary>A join. An outer join keeps the unmatched rows of one side or of both.</summary>
/// <param name="Using">The columns of USING; null for a NATURAL join.</param>
internal sealed record FromJoin(
    FromItem Left,
    FromItem Right,
    bool KeepsLeft,
    bool KeepsRight,
    Expr? On,
    IReadOnlyList<string>? Using
) : FromItem
{
    /// <summary>The name in <c>USING (id) AS name</c>.</summary>
    public string? UsingAlias { get; init; }
}
