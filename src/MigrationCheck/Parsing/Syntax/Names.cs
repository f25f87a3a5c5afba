namespace MigrationCheck.Parsing.Syntax;

/// <summary>A name as PostgreSQL reads it: folded to lower case unless quoted, and cut to 63 bytes.</summary>
internal readonly record struct QualifiedName(string? Schema, string Name)
{
    public static QualifiedName Of(ReadOnlySpan<string> parts) =>
        new(parts.Length > 1 ? parts[^2] : null, parts.Length > 0 ? parts[^1] : "");

    public override string ToString() => Schema is null ? Name : $"{Schema}.{Name}";
}

/// <param name="Modifiers">What stands in parentheses, such as the 10 and 2 of <c>numeric(10, 2)</c>.</param>
internal sealed record TypeName(QualifiedName Name, IReadOnlyList<string> Modifiers, bool IsArray);

/// <param name="IfExists">The statement does nothing when the table is missing.</param>
/// <param name="Only">The statement leaves the table's children alone.</param>
internal readonly record struct TableName(QualifiedName Name, bool IfExists = false, bool Only = false);
