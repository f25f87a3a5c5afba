using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Replay.Objects;

/// <summary>An expression stored in the catalog. It follows its columns through renames.</summary>
/// <param name="Columns">The columns it reads, by the names that they had when it was written.</param>
internal sealed record BoundExpr(WrittenExpr Written, IReadOnlyList<(string Name, Column Column)> Columns)
{
    public Expr Tree => Written.Tree;

    public bool IsNull => Tree.WithoutCasts == Literal.Null;

    /// <summary>The default of a serial column, such as <c>nextval('users_id_seq'::regclass)</c>.</summary>
    public static BoundExpr NextValue(Sequence sequence)
    {
        var sequenceName = sequence.SqlName;
        var call = new Call(new QualifiedName(null, "nextval"), [new Literal(LiteralKind.Text, sequenceName)]);
        var sql = SqlText.Of($"nextval({Identifier.QuoteLiteral(sequenceName)}::regclass)");
        return new BoundExpr(new WrittenExpr(call, sql), Columns: []);
    }

    /// <summary>A string constant.</summary>
    public static BoundExpr Text(string value)
    {
        var literal = new Literal(LiteralKind.Text, value);
        var sql = SqlText.Of(Identifier.QuoteLiteral(value));
        return new BoundExpr(new WrittenExpr(literal, sql), Columns: []);
    }

    /// <summary>The same expression over another table's columns of the same names.</summary>
    public BoundExpr For(Table table)
    {
        if (Columns.Count == 0)
        {
            return this;
        }

        var columns = Columns.Select(read => (read.Name, table.FindColumn(read.Column.Name) ?? read.Column));
        return this with { Columns = [.. columns] };
    }

    public override string ToString() => Written.Text.ToString();
}
