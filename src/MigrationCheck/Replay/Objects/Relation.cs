using MigrationCheck.Parsing;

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

internal sealed class Sequence(Schema schema, string name) : Relation(schema, name)
{
    public override string Description => $"sequence {DisplayName}";

    // A default names its sequence by identity, so it follows a rename.
    public override void Link()
    {
        base.Link();
        foreach (var dependency in Dependents)
        {
            if (
                dependency.Dependent is ColumnDefault
                {
                    Value.Tree: Parsing.Syntax.Call { Function.Name: "nextval" }
                } own
            )
            {
                own.Value = BoundExpr.NextValue(this);
            }
        }
    }
}

/// <param name="Origin">The table column that it shows unchanged, if any.</param>
internal sealed record ViewColumn(string Name, SqlType? Type, Column? Origin);

internal sealed class View(Schema schema, string name, bool isMaterialized) : Relation(schema, name)
{
    public bool IsMaterialized { get; } = isMaterialized;

    /// <summary>Null when the query's columns could not all be worked out.</summary>
    public IReadOnlyList<ViewColumn>? Columns { get; set; }

    public override string Description => $"{(IsMaterialized ? "materialized view" : "view")} {DisplayName}";
}
