using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Histories.Frameworks;

/// <summary>A column, index or constraint of a <see cref="KnownTable"/>.</summary>
internal abstract class KnownPart
{
    public required string Name { get; set; }

    /// <summary>False when it may be gone or changed. What it says is then only the last that was known.</summary>
    public bool IsSure { get; set; }
}

internal sealed class KnownColumn : KnownPart
{
    /// <summary>As the parser gives it: <c>integer</c> is <c>int4</c>, and <c>serial</c> stays.</summary>
    public TypeName? Type { get; set; }

    public bool IsRequired { get; set; }

    /// <summary>The expression as it was written.</summary>
    public string? Default { get; set; }

    /// <summary>The sequence that it owns, as a serial or identity column does.</summary>
    public string? Sequence { get; set; }
}

/// <summary>An index that CREATE INDEX made. Those behind keys are listed as constraints.</summary>
internal sealed class KnownIndex : KnownPart
{
    /// <summary>An expression stands here as it was written.</summary>
    public required List<string> Columns { get; init; }

    public bool IsUnique { get; init; }

    public bool HasExpression { get; init; }

    public string? Where { get; init; }
}

internal sealed class KnownConstraint : KnownPart
{
    public required ConstraintKind Kind { get; init; }

    /// <summary>The columns of its key, or those that a CHECK reads.</summary>
    public required List<string> Columns { get; init; }

    /// <summary>For a foreign key, the table that it points to.</summary>
    public QualifiedName? References { get; set; }
}

/// <summary>A table of a <see cref="KnownSchema"/>. Front ends only read it.</summary>
internal sealed class KnownTable
{
    public required QualifiedName Name { get; set; }

    /// <summary>False when the table may not exist.</summary>
    public bool IsSure { get; set; }

    /// <summary>False when it may have columns, indexes or constraints that are not listed.</summary>
    public bool IsComplete { get; set; }

    public List<KnownColumn> Columns { get; } = [];

    public List<KnownIndex> Indexes { get; } = [];

    public List<KnownConstraint> Constraints { get; } = [];

    public KnownConstraint? PrimaryKey => Constraints.Find(constraint => constraint.Kind == ConstraintKind.PrimaryKey);

    public IEnumerable<KnownConstraint> ForeignKeys =>
        Constraints.Where(constraint => constraint.Kind == ConstraintKind.ForeignKey);

    public KnownColumn? Column(string name) => Columns.Find(column => column.Name == name);

    /// <summary>Whether one of these parts of the table exists. Null when that is not known.</summary>
    public bool? HasAny(IEnumerable<KnownPart> matches)
    {
        List<KnownPart> found = [.. matches];
        if (found.Exists(part => part.IsSure))
        {
            return true;
        }

        return found.Count == 0 && IsComplete ? false : null;
    }

    public void Doubt()
    {
        IsSure = false;
        IsComplete = false;
        foreach (var part in Columns.Concat<KnownPart>(Indexes).Concat(Constraints))
        {
            part.IsSure = false;
        }
    }
}
