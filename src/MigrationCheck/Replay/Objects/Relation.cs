using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Replay.Objects;

/// <summary>A table, view, index or sequence; in a schema they share one set of names.</summary>
internal abstract class Relation(Schema schema, string name) : SchemaObject(schema, name)
{
    /// <summary>The name as it must be written in SQL.</summary>
    public string SqlName =>
        Schema.IsImplied ? Identifier.Quote(Name) : $"{Identifier.Quote(Schema.Name)}.{Identifier.Quote(Name)}";

    public override void Link() => Schema.Add(this);

    protected override void LeaveSchema() => Schema.Remove(this);
}

/// <summary>A sequence, whether created by name or for a serial or identity column.</summary>
internal sealed class Sequence(Schema schema, string name) : Relation(schema, name)
{
    public override string Description => $"sequence {DisplayName}";

    public override void Link()
    {
        base.Link();

        // A default refers to the sequence itself and not to its name, so its text follows a rename.
        foreach (var (dependent, _) in Dependents)
        {
            if (dependent is ColumnDefault { Value.Tree: Call { Function.Name: "nextval" } } columnDefault)
            {
                columnDefault.Value = BoundExpr.NextValue(this);
            }
        }
    }
}

/// <summary>A column of a view.</summary>
/// <param name="Origin">The table column that it shows unchanged, if any.</param>
internal sealed record ViewColumn(string Name, SqlType? Type, Column? Origin);

/// <summary>A column of a query's result, with the type that PostgreSQL gives it.</summary>
/// <param name="Name">Null when it is not known.</param>
/// <param name="Type">Null when it is not known.</param>
/// <param name="IsDoubtful">The type rests on an object that may have changed unseen.</param>
internal sealed record TypedColumn(string? Name, SqlType? Type, bool IsDoubtful = false);

/// <summary>A view or materialized view.</summary>
internal sealed class View(Schema schema, string name, bool isMaterialized) : Relation(schema, name)
{
    public bool IsMaterialized { get; } = isMaterialized;

    /// <summary>The query as it was written. What it reads may have been renamed since.</summary>
    public Query? Query { get; set; }

    /// <summary>Null when the query's columns could not all be worked out.</summary>
    public IReadOnlyList<ViewColumn>? Columns { get; set; }

    /// <summary>The columns with their exact types. Null when not even their number is known.</summary>
    public IReadOnlyList<TypedColumn>? TypedColumns { get; set; }

    public override string Description => $"{(IsMaterialized ? "materialized view" : "view")} {DisplayName}";
}
