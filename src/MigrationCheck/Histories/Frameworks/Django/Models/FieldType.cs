namespace MigrationCheck.Histories.Frameworks.Django.Models;

/// <summary>The type of a field's column.</summary>
/// <param name="Name">Without its modifiers: <c>varchar</c>. An array has the name of its items' type.</param>
/// <param name="Modifiers">What follows the name: <c>(80)</c>, or <c>(80)[]</c> for an array.</param>
internal sealed record FieldType(string Name, string Modifiers = "")
{
    public static FieldType Integer { get; } = new("integer");

    public static FieldType Text { get; } = new("text") { AllowsEmptyText = true };

    public string Sql => Name + Modifiers;

    /// <summary>The database numbers the rows.</summary>
    public bool IsAutomatic { get; init; }

    /// <summary>A CHECK keeps the column from being negative.</summary>
    public bool IsPositive { get; init; }

    /// <summary>A blank field without a default is filled with the empty string.</summary>
    public bool AllowsEmptyText { get; init; }

    public FieldType? Item { get; init; }

    /// <summary>For a type that is not known, what tells it from other such types: the field's class.</summary>
    public string? UnknownSource { get; init; }

    public bool IsKnown => UnknownSource is null;

    public bool IsJson => Item is null && Name is ("jsonb" or "json");

    public string SerialName =>
        Name switch
        {
            "bigint" => "bigserial",
            "smallint" => "smallserial",
            _ => "serial",
        };

    public static FieldType Unknown(string source) => new(MigrationScript.UnknownType) { UnknownSource = source };

    public static FieldType Automatic(string name) => new(name) { IsAutomatic = true };

    public FieldType ArrayOf(int? size) =>
        new(Name, $"{Modifiers}[{size}]") { Item = this, UnknownSource = UnknownSource };

    /// <summary>The type of a foreign key that points at a column of this type.</summary>
    public FieldType ForReference() => this with { IsAutomatic = false, IsPositive = false, AllowsEmptyText = false };
}
