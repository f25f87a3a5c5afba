using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Replay.Objects;

/// <summary>What a foreign key points to.</summary>
/// <param name="Columns">Empty when the referenced key is not known.</param>
internal sealed record Reference(Table Table, IReadOnlyList<Column> Columns, ForeignKeyTarget Options);

/// <summary>A constraint of a table, including NOT NULL.</summary>
internal sealed class Constraint(Table table, string name, ConstraintKind kind, IReadOnlyList<Column> columns)
    : CatalogObject(name)
{
    public Table Table { get; } = table;

    public ConstraintKind Kind { get; } = kind;

    public IReadOnlyList<Column> Columns { get; } = columns;

    public BoundExpr? Check { get; init; }

    public Reference? References { get; init; }

    public TableIndex? Index { get; set; }

    /// <summary>The rows that existed when it was added have been checked; false after NOT VALID.</summary>
    public bool IsValid { get; set; } = true;

    public bool NoInherit { get; init; }

    /// <summary>It was added as NOT ENFORCED.</summary>
    public bool StartedUnenforced { get; init; }

    /// <summary>Written rows must satisfy it. ALTER CONSTRAINT ... ENFORCED also makes it valid.</summary>
    public bool IsEnforced => !StartedUnenforced || IsValid;

    public Deferral Deferral { get; set; }

    /// <summary>Every row is known to satisfy it.</summary>
    public bool Holds => IsValid && !IsDoubtful;

    /// <summary>False when the constraint is there only because a parent table has it.</summary>
    public bool IsLocal { get; set; } = true;

    /// <summary>The CHECKs or foreign keys of parent tables that it is a copy of.</summary>
    public IEnumerable<Constraint> Originals => Uses.OfType<Constraint>();

    /// <summary>Its copies on child tables.</summary>
    public IEnumerable<Constraint> Inherited =>
        Dependents
            .Where(dependency => dependency.IsAutomatic)
            .Select(dependency => dependency.Dependent)
            .OfType<Constraint>();

    public string KindName =>
        Kind switch
        {
            ConstraintKind.Check => "check",
            ConstraintKind.NotNull => "not null",
            ConstraintKind.PrimaryKey => "primary key",
            ConstraintKind.Unique => "unique",
            ConstraintKind.Exclusion => "exclusion",
            _ => "foreign key",
        };

    public override string Description
    {
        get
        {
            var isCalledKey = Kind is ConstraintKind.PrimaryKey or ConstraintKind.ForeignKey;
            var noun = isCalledKey ? KindName : $"{KindName} constraint";
            return $"{noun} {Name} on {Table.DisplayName}";
        }
    }

    /// <summary>Lists the constraint in its table, or in its column if it is a NOT NULL.</summary>
    public void Link()
    {
        Table.Schema.CountConstraintName(Name, change: 1);
        if (Kind == ConstraintKind.NotNull)
        {
            Columns[0].NotNull = this;
            return;
        }

        Table.Add(this);
        DependOn(Columns, automatically: true);
    }

    public void Rename(string name)
    {
        Table.Schema.CountConstraintName(Name, change: -1);
        Name = name;
        Table.Schema.CountConstraintName(Name, change: 1);
        Index?.Move(Table.Schema, name);
    }

    protected override void Unlink()
    {
        Table.Schema.CountConstraintName(Name, change: -1);
        Table.Remove(this);
        if (Kind == ConstraintKind.NotNull)
        {
            Columns[0].NotNull = null;
        }
    }
}
