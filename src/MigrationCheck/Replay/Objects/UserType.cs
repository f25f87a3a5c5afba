using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Replay.Objects;

/// <summary>A type that the history creates, or that an extension brings.</summary>
internal class UserType(Schema schema, string name) : SchemaObject(schema, name)
{
    /// <summary>The fields of a composite type.</summary>
    public IReadOnlyList<ColumnDefinition> Attributes { get; set; } = [];

    /// <summary>The tables that are declared OF this type.</summary>
    public IEnumerable<Table> TypedTables =>
        Dependents.Select(dependency => dependency.Dependent).OfType<Table>().Where(table => table.RowType == this);

    public override string Description => $"type {DisplayName}";

    /// <summary>The table columns of this type.</summary>
    public IEnumerable<Column> Columns => Dependents.Select(dependency => dependency.Dependent).OfType<Column>();

    /// <summary>The table columns that hold one value of this type, not an array.</summary>
    public IEnumerable<Column> ScalarColumns => Columns.Where(column => column.Type is { IsArray: false });

    public override void Link() => Schema.Add(this);

    protected override void LeaveSchema() => Schema.Remove(this);
}

/// <summary>An enum type with its labels in order.</summary>
internal sealed class EnumType(Schema schema, string name, IEnumerable<string> labels) : UserType(schema, name)
{
    private readonly List<string> _labels = [.. labels];

    public IReadOnlyList<string> Labels => _labels;

    /// <summary>Puts the label beside its neighbour, or last when it has none.</summary>
    public void AddLabel(string label, string? neighbor, bool isAfter)
    {
        var position = neighbor is null ? -1 : _labels.IndexOf(neighbor);
        if (position < 0)
        {
            _labels.Add(label);
            return;
        }

        _labels.Insert(isAfter ? position + 1 : position, label);
    }

    public void RenameLabel(string label, string newLabel) => _labels[_labels.IndexOf(label)] = newLabel;
}

/// <summary>A type made from another by adding a default and constraints.</summary>
internal sealed class Domain(Schema schema, string name, SqlType baseType) : UserType(schema, name)
{
    private readonly OrderedDictionary<string, WrittenExpr?> _checks = [];

    public SqlType BaseType { get; } = baseType;

    public bool NotNull { get; set; }

    public BoundExpr? Default { get; set; }

    /// <summary>
    /// The CHECK expressions by constraint name. One is null when existing values need not satisfy it.
    /// </summary>
    public IReadOnlyDictionary<string, WrittenExpr?> Checks => _checks;

    public void RemoveCheck(string name) => _checks.Remove(name);

    public void AddCheck(AddConstraint check)
    {
        var name = check.Name ?? FreeCheckName();
        _checks[name] = check.SkipsValidation ? null : check.Check;
    }

    private string FreeCheckName()
    {
        var name = $"{Name}_check";
        for (var number = 1; _checks.ContainsKey(name); number++)
        {
            name = $"{Name}_check{number}";
        }

        return name;
    }
}
