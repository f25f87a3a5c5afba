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

/// <param name="Location">Where the assignment starts in the statement's source; null when its value cannot be quoted alone.</param>
internal sealed record Assignment(string Column, Expr Value, int? Location);

internal sealed record Update(TableName Table, IReadOnlyList<Assignment> Assignments) : DataOperation(Table);

internal sealed record Delete(TableName Table) : DataOperation(Table);

internal sealed record Truncate(TableName Table, bool Cascade) : DataOperation(Table);
