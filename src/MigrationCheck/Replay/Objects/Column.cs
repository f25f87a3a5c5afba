using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Replay.Objects;

/// <summary>Where a column that already had rows, or could have, was made NOT NULL.</summary>
/// <param name="CameWithColumn">The column was NOT NULL from the moment it was added.</param>
/// <param name="WithDefault">The column was added with a default, which it has kept.</param>
internal sealed record Requirement(Site Site, int Migration, bool CameWithColumn, bool WithDefault);

/// <summary>A column of a table.</summary>
internal sealed class Column(Table table, string name) : CatalogObject(name)
{
    public Table Table { get; } = table;

    public SqlType? Type { get; set; }

    /// <summary>The name in its COLLATE clause, as it was written.</summary>
    public QualifiedName? Collation { get; set; }

    public Constraint? NotNull { get; set; }

    public ColumnDefault? Default { get; set; }

    public BoundExpr? Generated { get; set; }

    public bool IsIdentity { get; set; }

    /// <summary>It is surely GENERATED ALWAYS AS IDENTITY, so a plain write cannot give it a value.</summary>
    public bool IsAlwaysIdentity
    {
        get => field && IsIdentity;
        set;
    }

    /// <summary>It is generated when it is read, and not stored.</summary>
    public bool IsVirtual { get; set; }

    /// <summary>False when the column is there only because a parent table has it.</summary>
    public bool IsLocal { get; set; } = true;

    /// <summary>The columns of parent tables that it is inherited from.</summary>
    public IEnumerable<Column> Originals => Table.Parents.Select(parent => parent.FindColumn(Name)).OfType<Column>();

    /// <summary>When a migration last wrote to the column, or deleted rows by it.</summary>
    public Moment? LastBackfill { get; set; }

    public Requirement? Requirement { get; set; }

    /// <summary>A constraint that is surely there guarantees that no row holds NULL.</summary>
    public bool IsNeverNull => NotNull is { Holds: true } || Type is { RejectsNull: true };

    /// <summary>Writing NULL to it fails, though existing rows may still hold NULL.</summary>
    public bool RejectsNull => NotNull is not null || Type is { RejectsNull: true };

    /// <summary>The column's own default, or else its domain's.</summary>
    public BoundExpr? EffectiveDefault => Default?.Value ?? Type?.Default;

    /// <summary>An INSERT that leaves the column out gets a value for it.</summary>
    public bool FillsItself => IsIdentity || Generated is not null || EffectiveDefault is { IsNull: false };

    public string SqlName => Identifier.Quote(Name);

    public string DisplayName => $"{Table.DisplayName}.{Name}";

    public override string Description => $"column {DisplayName}";

    /// <summary>The constraints of its own table that involve it.</summary>
    public IReadOnlyList<Constraint> Constraints => DependentsOfKind<Constraint>(onlyAutomatic: true);

    /// <summary>A unique index covers it alone, in every row.</summary>
    public bool IsUniqueAlone => Table.Indexes.Any(index => index.Shape.IsKeyOver([this]));

    /// <summary>
    /// Whether a value of the given type is stored as it is, and not rounded or cut. A null type stands for any type.
    /// </summary>
    public bool StoresUnchanged(SqlType? given)
    {
        if (Type is null)
        {
            return true;
        }

        var stored = Type.Base;
        if (given is null)
        {
            return stored.IsText || stored.Enum is not null || stored.Name is "uuid" or "bool" or "jsonb" or "bytea";
        }

        var isSameType = given.Base.ToString() == stored.ToString();
        return isSameType || (IsTextOrInteger(stored) && IsTextOrInteger(given));

        static bool IsTextOrInteger(SqlType type) => type.IsText || type.IsInteger;
    }

    protected override void Unlink()
    {
        NotNull?.Drop();
        Default?.Drop();
        Table.Remove(this);
    }
}

/// <summary>The default of a column, which can be dropped without the column.</summary>
internal sealed class ColumnDefault(Column column, BoundExpr value) : CatalogObject(column.Name)
{
    public Column Column { get; } = column;

    public BoundExpr Value { get; set; } = value;

    public override string Description => $"the default of {Column.DisplayName}";

    protected override void Unlink() => Column.Default = null;
}
