namespace MigrationCheck.Parsing.Syntax;

/// <summary>An operation that writes rows.</summary>
internal abstract record DataOperation(TableName Table) : TableOperation(Table)
{
    public string? Alias { get; init; }

    public IReadOnlyList<CommonTable> With { get; init; } = [];

    /// <summary>The other tables: FROM in UPDATE, USING in DELETE.</summary>
    public IReadOnlyList<FromItem> From { get; init; } = [];

    public Expr? Where { get; init; }
}

/// <summary>INSERT, or COPY FROM.</summary>
/// <param name="Columns">Empty for all columns, in table order.</param>
/// <param name="Source">Null when the values are unknown, as with COPY.</param>
internal sealed record Insert(TableName Table, IReadOnlyList<string> Columns, Query? Source) : DataOperation(Table)
{
    /// <summary>It has an ON CONFLICT clause.</summary>
    public bool MaySkipRows { get; init; }

    /// <summary>The columns that ON CONFLICT names; an expression is an empty name.</summary>
    public IReadOnlyList<string> ConflictColumns { get; init; } = [];

    public IReadOnlyList<Output> Returning { get; init; } = [];
}

/// <summary>One <c>column = value</c> of an UPDATE.</summary>
/// <param name="Location">
/// Where the assignment starts in the statement's source; null when its value cannot be quoted alone.
/// </param>
internal sealed record Assignment(string Column, Expr Value, int? Location);

/// <summary>UPDATE, also as part of MERGE or ON CONFLICT.</summary>
internal sealed record Update(TableName Table, IReadOnlyList<Assignment> Assignments) : DataOperation(Table);

/// <summary>DELETE, also as part of MERGE.</summary>
internal sealed record Delete(TableName Table) : DataOperation(Table);

/// <summary>TRUNCATE of one table.</summary>
internal sealed record Truncate(TableName Table, bool Cascade) : DataOperation(Table);
