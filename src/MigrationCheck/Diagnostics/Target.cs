namespace MigrationCheck.Diagnostics;

/// <summary>The object a finding is about, named as in PostgreSQL at that statement, unquoted.</summary>
internal sealed record Target(string? Schema, string? Table, string? Column = null)
{
    public static Target None { get; } = new(null, null);

    /// <summary>The index, constraint or type, when the finding is about one.</summary>
    public string? Name { get; init; }

    public override string ToString() =>
        string.Join('.', new[] { Schema == "public" ? null : Schema, Table, Column ?? Name }.OfType<string>());
}
