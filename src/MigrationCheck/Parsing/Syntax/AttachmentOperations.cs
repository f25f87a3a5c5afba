namespace MigrationCheck.Parsing.Syntax;

/// <summary>CREATE POLICY or ALTER POLICY.</summary>
internal sealed record SetPolicy(TableName Table, string Name, Expr? Using, Expr? WithCheck, bool IsNew)
    : TableOperation(Table)
{
    /// <summary>The word after FOR, in upper case; empty in ALTER POLICY, which cannot change it.</summary>
    public string Command { get; init; } = "";
}

/// <summary>The writes that fire a trigger. The values are PostgreSQL's own bits.</summary>
[Flags]
internal enum Writes
{
    None = 0,
    Insert = 4,
    Delete = 8,
    Update = 16,
    Truncate = 32,
}

/// <summary>CREATE TRIGGER or CREATE RULE.</summary>
/// <param name="Columns">Those of UPDATE OF.</param>
/// <param name="Function">Null for a rule, whose actions are not followed.</param>
internal sealed record CreateTrigger(
    TableName Table,
    string Name,
    Writes Events,
    QualifiedName? Function,
    IReadOnlyList<string> Columns
) : TableOperation(Table)
{
    public bool IsBeforeRow { get; init; }

    public bool OrReplace { get; init; }

    /// <summary>Only a constraint trigger can be deferred.</summary>
    public Deferral Deferral { get; init; }

    public Expr? When { get; init; }

    /// <summary>What is passed to the function.</summary>
    public IReadOnlyList<string> Arguments { get; init; } = [];
}

/// <summary>ALTER TABLE ... ENABLE TRIGGER or DISABLE TRIGGER.</summary>
/// <param name="Name">Null for all of the table's triggers.</param>
internal sealed record EnableTrigger(TableName Table, string? Name, bool IsEnabled) : TableOperation(Table)
{
    /// <summary>It says ALL, which includes the triggers that check constraints.</summary>
    public bool IncludesInternal { get; init; }
}

/// <summary>Drops or renames a policy, trigger or rule.</summary>
/// <param name="NewName">Null drops it.</param>
internal sealed record ChangeAttachment(TableName Table, bool IsPolicy, string Name, string? NewName)
    : TableOperation(Table);
