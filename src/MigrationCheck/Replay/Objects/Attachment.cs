using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Replay.Objects;

/// <summary>A policy, trigger or rule: named within its table, and dropped with it.</summary>
internal abstract class Attachment(Table table, string name) : CatalogObject(name)
{
    public Table Table { get; } = table;

    protected override void Unlink() => Table.Remove(this);
}

/// <summary>A row-level security policy.</summary>
internal sealed class Policy(Table table, string name) : Attachment(table, name)
{
    /// <inheritdoc cref="SetPolicy.Command"/>
    public string Command { get; init; } = "";

    /// <summary>What its USING expression reads.</summary>
    public IReadOnlyCollection<CatalogObject> UsingReads { get; set; } = [];

    /// <summary>What its WITH CHECK expression reads.</summary>
    public IReadOnlyCollection<CatalogObject> CheckReads { get; set; } = [];

    public override string Description => $"policy {Name} on {Table.DisplayName}";
}

/// <summary>A trigger, or a rule made with CREATE RULE.</summary>
/// <param name="function">Null for a rule, or a function from outside the history.</param>
internal sealed class Trigger(Table table, CreateTrigger definition, Routine? function)
    : Attachment(table, definition.Name)
{
    public CreateTrigger Definition { get; } = definition;

    public Routine? Function { get; } = function;

    public bool IsEnabled { get; set; } = true;

    public bool IsRule => Definition.Function is null;

    public override string Description => $"{(IsRule ? "rule" : "trigger")} {Name} on {Table.DisplayName}";
}
