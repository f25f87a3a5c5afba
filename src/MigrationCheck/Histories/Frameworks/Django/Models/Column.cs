namespace MigrationCheck.Histories.Frameworks.Django.Models;

/// <summary>A field with everything that depends on other models worked out.</summary>
internal sealed record Column(string Table, Field Field, FieldType Type)
{
    public string Name => Field.ColumnName;

    /// <summary>The column that a foreign key points at.</summary>
    public Column? Target { get; init; }

    public string? Collation => Field.Collation ?? Target?.Collation;

    public bool HasForeignKey => Target is not null && Field.Relation is { HasConstraint: true };

    public bool HasPlainIndex => Field.IsIndexed && !Field.IsUnique;

    public bool HasAnyIndex => Field.IsIndexed || Field.IsUnique;
}

/// <summary>The table that Django makes for a many-to-many field.</summary>
/// <param name="Source">The foreign key to the model that has the field.</param>
internal sealed record JoinTable(Column Id, Column Source, Column Target)
{
    public string Name => Id.Table;
}
