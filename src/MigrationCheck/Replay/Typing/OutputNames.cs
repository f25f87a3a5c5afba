using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Replay.Typing;

/// <summary>The name that PostgreSQL gives an output without an alias.</summary>
internal static class OutputNames
{
    private const string Nameless = "?column?";

    /// <summary>Null when it is not known.</summary>
    public static string? Of(Expr value) => NameOf(value).Name;

    // A weak name, such as that of a cast's type, gives way to one from further out.
    private static (string? Name, bool IsWeak) NameOf(Expr value) =>
        value switch
        {
            ColumnRef column when !column.Name.StartsWith('$') => (column.Name, false),
            Call call => (call.Function.Name, false),
            Cast cast => StrongOr(cast.Value, cast.Type.Name.Name),
            Case choice => StrongOr(choice.Else, "case"),
            Subquery { Kind: SubqueryKind.Exists } => ("exists", false),
            Subquery { Kind: SubqueryKind.Array } => ("array", false),
            Subquery { Kind: SubqueryKind.Scalar } subquery => (FirstNameOf(subquery.Query), false),
            Operator { Symbol: "[]" } or OtherExpr { Selection: Selection.Element or Selection.Slice } => NameOf(
                value.Operands[0]
            ),
            OtherExpr other => (other.Name, false),
            Star => (null, false),
            _ => (Nameless, true),
        };

    private static (string? Name, bool IsWeak) StrongOr(Expr inner, string weakName) =>
        NameOf(inner) is { IsWeak: false } strong ? strong : (weakName, true);

    private static string? FirstNameOf(Query query) =>
        query switch
        {
            { Branches: [var left, _] } => FirstNameOf(left),
            { Outputs: [var first, ..] } => first.Alias ?? Of(first.Value),
            _ => null,
        };
}
