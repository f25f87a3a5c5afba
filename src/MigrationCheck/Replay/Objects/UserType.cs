using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Replay.Objects;

/// <summary>A type that the history creates, or that an extension brings.</summary>
internal class UserType(Schema schema, string name) : SchemaObject(schema, name)
{
    /// <summary>The fields of a composite type.</summary>
    public IReadOnlyList<ColumnDefinition> Attributes { get; init; } = [];

    public override string Description => $"type {DisplayName}";

    /// <summary>The table columns of this type.</summary>
    public IEnumerable<Column> Columns => Dependents.Select(dependency => dependency.Dependent).OfType<Column>();

    /// <summary>Those that hold one value of it, not an array.</summary>
    public IEnumerable<Column> ScalarColumns => Columns.Where(column => column.Type?.IsArray == false);

    public override void Link() => Schema.Types[Name] = this;

    protected override void LeaveSchema() => Schema.Types.Remove(Name);
}

internal sealed class EnumType(Schema schema, string name, IEnumerable<string> labels) : UserType(schema, name)
{
    public List<string> Labels { get; } = [.. labels];
}

internal sealed class Domain(Schema schema, string name, SqlType baseType) : UserType(schema, name)
{
    public SqlType BaseType { get; } = baseType;

    public bool NotNull { get; set; }

    public BoundExpr? Default { get; set; }

    /// <summary>By name; null for one that existing values need not satisfy.</summary>
    public OrderedDictionary<string, WrittenExpr?> Checks { get; } = [];

    public void AddCheck(AddConstraint check)
    {
        var name = check.Name ?? Enumerable.Range(0, Checks.Count + 1).Select(n => $"{Name}_check{(n == 0 ? "" : n)}").First(free => !Checks.ContainsKey(free));
        Checks[name] = check.SkipsValidation ? null : check.Check;
    }
}
