namespace MigrationCheck.Parsing.Syntax;

/// <summary>A name as PostgreSQL reads it: folded to lower case unless quoted, and cut to 63 bytes.</summary>
internal readonly record struct QualifiedName(string? Schema, string Name)
{
    /// <summary>Reads the last two parts of a dotted name such as <c>database.schema.table</c>.</summary>
    public static QualifiedName Of(ReadOnlySpan<string> parts) =>
        parts switch
        {
            [] => new QualifiedName(Schema: null, Name: ""),
            [var name] => new QualifiedName(Schema: null, name),
            [.., var schema, var name] => new QualifiedName(schema, name),
        };

    public override string ToString() => Schema is null ? Name : $"{Schema}.{Name}";
}

/// <summary>A type as it is written.</summary>
/// <param name="Modifiers">What stands in parentheses, such as the 10 and 2 of <c>numeric(10, 2)</c>.</param>
internal sealed record TypeName(QualifiedName Name, IReadOnlyList<string> Modifiers, bool IsArray);

/// <summary>A table as a statement names it.</summary>
/// <param name="IfExists">The statement does nothing when the table is missing.</param>
/// <param name="Only">The statement leaves the table's children alone.</param>
internal readonly record struct TableName(QualifiedName Name, bool IfExists = false, bool Only = false);
