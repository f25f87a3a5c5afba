using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Replay.Objects;

/// <summary>An expression stored in the catalog. It follows its columns through renames.</summary>
/// <param name="Columns">The columns it reads, by the names that they had when it was written.</param>
internal sealed record BoundExpr(WrittenExpr Written, IReadOnlyList<(string Name, Column Column)> Columns)
{
    public Expr Tree => Written.Tree;

    public bool IsNull => Tree.WithoutCasts == Literal.Null;

    public static BoundExpr NextValue(Sequence sequence) =>
        new(
            new WrittenExpr(
                new Call(new QualifiedName(null, "nextval"), [new Literal(LiteralKind.Text, sequence.SqlName)]),
                SqlText.Of($"nextval({Identifier.QuoteLiteral(sequence.SqlName)}::regclass)")
            ),
            []
        );

    public static BoundExpr Text(string value) =>
        new(new WrittenExpr(new Literal(LiteralKind.Text, value), SqlText.Of(Identifier.QuoteLiteral(value))), []);

    /// <summary>The same expression over another table's columns of the same names.</summary>
    public BoundExpr For(Table table) =>
        Columns.Count == 0
            ? this
            : this with
            {
                Columns = [.. Columns.Select(read => (read.Name, table.FindColumn(read.Column.Name) ?? read.Column))],
            };

    public override string ToString() => Written.Text.ToString();
}
