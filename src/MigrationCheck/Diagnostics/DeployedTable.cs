namespace MigrationCheck.Diagnostics;

/// <summary>The name of a table or type in a database, unquoted.</summary>
internal readonly record struct DeployedName(string Schema, string Name)
{
    public override string ToString() => Schema == "public" ? Name : $"{Schema}.{Name}";
}

/// <summary>A column as the merged migrations leave it.</summary>
/// <param name="Type">As <c>format_type</c> prints it; null when it is not known.</param>
internal sealed record DeployedColumn(string Name, string? Type, bool IsNotNull)
{
    /// <summary>It was made or changed under a condition, so a database may differ here.</summary>
    public bool IsDoubtful { get; init; }

    /// <summary>The labels of its enum, when they are known.</summary>
    public IReadOnlyList<string>? Labels { get; init; }
}

/// <summary>
/// A table as the merged migrations leave it, which is how a database should have it before the deploy.
/// </summary>
internal sealed record DeployedTable(DeployedName Name)
{
    public IReadOnlyList<DeployedColumn> Columns { get; init; } = [];

    /// <summary>It surely has no other columns.</summary>
    public bool IsComplete { get; init; }

    /// <summary>Other tables inherit from it, and are not its partitions.</summary>
    public bool HasInheritors { get; init; }

    /// <summary>The names of the triggers, rules and foreign keys that may react to a write to it.</summary>
    public IReadOnlyList<string> Reactions { get; init; } = [];
}
