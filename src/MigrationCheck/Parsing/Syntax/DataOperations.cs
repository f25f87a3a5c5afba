namespace MigrationCheck.Parsing.Syntax;

/// <summary>An operation that writes rows.</summary>
internal abstract record DataOperation(TableName Table) : TableOperation(Table)
{
    public string? Alias { get; init; }

    public IReadOnlyList<CommonTable> With { get; init; } = [];

    /// <summary>The other tables: FROM in UPDATE, USING in DELETE.</summary>
    public IReadOnlyList<FromItem> From { get; init; } = [];

    public Expr? Where { get; init; }

    /// <summary>It is a WHEN clause of a MERGE, written as the statement that has the same effect.</summary>
    public bool IsInMerge { get; init; }
}

/// <summary>INSERT, or COPY FROM.</summary>
/// <param name="Columns">Empty for all columns, in table order.</param>
/// <param name="Source">Null when the values are unknown, as with COPY.</param>
internal sealed record Insert(TableName Table, IReadOnlyList<string> Columns, Query? Source) : DataOperation(Table)
{
    /// <summary>It names an element or a field, as in <c>INSERT INTO t (tags[1])</c>.</summary>
    public bool SetsPartOfColumn { get; init; }

    /// <summary>It says OVERRIDING SYSTEM VALUE or OVERRIDING USER VALUE.</summary>
    public bool Overrides { get; init; }

    /// <summary>It has an ON CONFLICT clause.</summary>
    public bool MaySkipRows { get; init; }

    /// <summary>The columns that ON CONFLICT names; an expression is an empty name.</summary>
    public IReadOnlyList<string> ConflictColumns { get; init; } = [];

    /// <summary>The expressions among what ON CONFLICT names.</summary>
    public IReadOnlyList<Expr> ConflictExpressions { get; init; } = [];

    /// <summary>The condition by which ON CONFLICT picks a partial index.</summary>
    public Expr? ConflictWhere { get; init; }

    /// <summary>The name after ON CONFLICT ON CONSTRAINT.</summary>
    public string? ConflictConstraint { get; init; }

    /// <summary>ON CONFLICT says DO UPDATE. That <see cref="Update"/> follows as an operation of its own.</summary>
    public bool UpdatesOnConflict { get; init; }

    public IReadOnlyList<Output> Returning { get; init; } = [];
}

/// <summary>One <c>column = value</c> of an UPDATE.</summary>
/// <param name="Location">
/// Where the assignment starts in the statement's source; null when its value cannot be quoted alone.
/// </param>
internal sealed record Assignment(string Column, Expr Value, int? Location)
{
    /// <summary>It names an element or a field, as in <c>SET tags[1] = 'a'</c>.</summary>
    public bool SetsPartOfColumn { get; init; }
}

/// <summary>UPDATE, also as part of MERGE or ON CONFLICT.</summary>
internal sealed record Update(TableName Table, IReadOnlyList<Assignment> Assignments) : DataOperation(Table)
{
    /// <summary>For ON CONFLICT DO UPDATE, the INSERT that proposes the rows called <c>excluded</c>.</summary>
    public Insert? ProposedBy { get; init; }
}

/// <summary>DELETE, also as part of MERGE.</summary>
internal sealed record Delete(TableName Table) : DataOperation(Table);

/// <summary>TRUNCATE of one table.</summary>
internal sealed record Truncate(TableName Table, bool Cascade) : DataOperation(Table);
