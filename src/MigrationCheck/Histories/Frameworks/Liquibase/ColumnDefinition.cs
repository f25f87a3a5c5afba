namespace MigrationCheck.Histories.Frameworks.Liquibase;

/// <summary>A <c>column</c> of <c>createTable</c> or <c>addColumn</c>.</summary>
internal sealed class ColumnDefinition(Element column)
{
    private const string Generated = "GENERATED ALWAYS ";

    private readonly ColumnType _type = ColumnType.Of(column.Required("type"));

    public Element Element { get; } = column;

    public Element? Constraints { get; } = column.Child("constraints");

    public string Name => Element.Quoted("name");

    public bool IsRequired => Constraints is { } constraints && constraints.IsFalse("nullable");

    public bool IsPrimaryKey => Constraints is { } constraints && constraints.IsTrue("primaryKey");

    public bool IsUnique => Constraints is { } constraints && constraints.IsTrue("unique");

    public bool HasForeignKey =>
        Constraints is { } constraints
        && (
            constraints["references"] is not null
            || (constraints["referencedTableName"] is not null && constraints["referencedColumnNames"] is not null)
        );

    /// <summary>The column as <c>createTable</c> writes it. Its keys follow after all columns.</summary>
    public string InNewTable()
    {
        var isIdentity = Element.IsTrue("autoIncrement") || _type.IsSerial;
        var identity = isIdentity ? Identity() : "";
        var notNull = IsRequired || IsPrimaryKey ? " NOT NULL" : "";
        return $"{Name} {_type.Sql}{Default()}{identity}{notNull}";
    }

    /// <param name="isFilledLater">An UPDATE gives the rows their value, and NOT NULL is set after that.</param>
    public string AsAdded(bool isFilledLater)
    {
        var identity = Element.IsTrue("autoIncrement") ? Identity() : "";
        var notNull =
            IsRequired && !isFilledLater ? $" {Constraints!.ConstraintPrefix("notNullConstraintName")}NOT NULL" : "";
        var primaryKey = IsPrimaryKey ? " PRIMARY KEY" : "";
        return $"{Name} {_type.Sql}{identity}{Default()}{notNull}{primaryKey}";
    }

    public IEnumerable<string> Comments(string table)
    {
        if (Element["remarks"]?.Trim() is { Length: > 0 } remarks)
        {
            yield return $"COMMENT ON COLUMN {table}.{Name} IS {Values.Quote(remarks)}";
        }
    }

    private string Default()
    {
        if (Values.DefaultOf(Element, _type.Family) is not { } value)
        {
            return "";
        }

        return value.StartsWith(Generated, StringComparison.Ordinal) ? $" {value}" : $" DEFAULT {value}";
    }

    private string Identity()
    {
        var kind = Element["generationType"] is { Length: > 0 } written ? written : "BY DEFAULT";
        var options = NumberOption("START WITH", "startWith") + NumberOption("INCREMENT BY", "incrementBy");
        return options == "" ? $" GENERATED {kind} AS IDENTITY" : $" GENERATED {kind} AS IDENTITY ({options.Trim()})";
    }

    private string NumberOption(string words, string attribute) =>
        Element[attribute] == "1" ? "" : Element.Clause(words, attribute);
}
