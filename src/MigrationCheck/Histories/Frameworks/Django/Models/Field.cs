using MigrationCheck.Languages.Values;

namespace MigrationCheck.Histories.Frameworks.Django.Models;

/// <summary>What a relation points at.</summary>
internal sealed record Relation(ModelKey Target)
{
    public bool IsManyToMany { get; init; }

    /// <summary>Null for the primary key.</summary>
    public string? TargetField { get; init; }

    public bool HasConstraint { get; init; } = true;

    /// <summary>Its <c>related_name</c> ends in a plus, so Django overlooks it in some changes to its target.</summary>
    public bool IsHidden { get; init; }

    /// <summary>The clause for an action that the database takes, such as <c> ON DELETE CASCADE</c>.</summary>
    public string OnDelete { get; init; } = "";

    /// <summary>A many-to-many relation whose table belongs to a model of its own.</summary>
    public bool HasThroughModel { get; init; }

    /// <summary>The <c>db_table</c> of a many-to-many relation.</summary>
    public string? JoinTable { get; init; }
}

/// <summary>A field of a model, as far as the database is concerned.</summary>
/// <param name="Type">Null for a relation, and for a field that has no column.</param>
internal sealed record Field(string Name, FieldType? Type)
{
    public Relation? Relation { get; init; }

    public string? DbColumn { get; init; }

    public bool IsNullable { get; init; }

    public bool IsPrimaryKey { get; init; }

    /// <summary>Also true for a primary key.</summary>
    public bool IsUnique { get; init; }

    public bool IsIndexed { get; init; }

    /// <summary>As SQL. Null when there is no <c>default</c>, and <c>NULL</c> when it is None.</summary>
    public string? Default { get; init; }

    /// <summary>As SQL, what Django fills in when there is no default: blank text, or the present time.</summary>
    public string? ImpliedDefault { get; init; }

    public Value? DbDefault { get; init; }

    /// <summary>The expression of a GeneratedField.</summary>
    public Value? Generated { get; init; }

    public bool IsStored { get; init; } = true;

    public string? Collation { get; init; }

    public string? Comment { get; init; }

    /// <summary>The fields of a CompositePrimaryKey.</summary>
    public IReadOnlyList<string>? KeyParts { get; init; }

    /// <summary>It gets a GiST index, as a geometry does.</summary>
    public bool HasSpatialIndex { get; init; }

    /// <summary>Its class and the rest of its arguments. When they change, Django remakes a foreign key.</summary>
    public string Signature { get; init; } = "";

    /// <summary>It is a foreign key, but which model it points at is not known.</summary>
    public bool HasUnknownTarget { get; init; }

    public bool IsForeignKey => Relation is { IsManyToMany: false };

    public bool HasColumn => Type is not null || IsForeignKey;

    public bool HasJoinTable => Relation is { IsManyToMany: true, HasThroughModel: false };

    public string ColumnName => DbColumn ?? (IsForeignKey ? Name + "_id" : Name);

    /// <summary>As SQL, the value that existing rows get. Null when they get NULL.</summary>
    public string? FillValue => Default == "NULL" ? null : Default ?? ImpliedDefault;

    public static Field AutomaticKey(FieldType type) => new("id", type) { IsPrimaryKey = true, IsUnique = true };
}
