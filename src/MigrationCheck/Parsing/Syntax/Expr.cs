namespace MigrationCheck.Parsing.Syntax;

/// <summary>A SQL expression.</summary>
/// <param name="Operands">The expressions directly inside this one, those of subqueries aside.</param>
internal abstract record Expr(IReadOnlyList<Expr> Operands)
{
    public Expr WithoutCasts => this is Cast cast ? cast.Value.WithoutCasts : this;

    /// <summary>A function that only trims its first argument, changes its case or turns one value into NULL.</summary>
    public bool IsTidying => this is Call call && IsTidyingFunction(call.Function.Name) && call.Arguments.Count > 0;

    /// <summary>A function call or a pattern match, as opposed to a plain comparison, choice or tidying.</summary>
    public bool IsComputed =>
        this switch
        {
            Call call => !IsTidying && !IsPlainFunction(call.Function.Name),
            Operator @operator => IsPatternMatch(@operator.Symbol),
            _ => false,
        };

    /// <summary>This expression and all those inside it, subqueries aside.</summary>
    public List<Expr> Flatten()
    {
        List<Expr> all = [this];
        for (var next = 0; next < all.Count; next++)
        {
            var operands = all[next].Operands;
            for (var position = 0; position < operands.Count; position++)
            {
                all.Add(operands[position]);
            }
        }

        return all;
    }

    /// <summary>The terms joined by a logical operator, or the expression alone.</summary>
    public IEnumerable<Expr> Terms(LogicKind kind)
    {
        if (this is Logic logic && logic.Kind == kind)
        {
            return Operands.SelectMany(operand => operand.Terms(kind));
        }

        return [this];
    }

    private static bool IsTidyingFunction(string name) =>
        name is "btrim" or "ltrim" or "rtrim" or "lower" or "upper" or "nullif";

    private static bool IsPlainFunction(string name) =>
        name is "coalesce" or "array" or "row" or "length" or "char_length";

    // LIKE is the operator ~~, a regular expression match is ~, and their negations start with !~.
    private static bool IsPatternMatch(string symbol) =>
        symbol.StartsWith('~') || symbol.StartsWith("!~", StringComparison.Ordinal);
}

/// <summary>An expression with its source text, for where it is shown again.</summary>
internal sealed record WrittenExpr(Expr Tree, SqlText Text);

/// <summary>The kinds of constant that the grammar tells apart.</summary>
internal enum LiteralKind
{
    Null,
    Text,
    Number,
    Boolean,
}

/// <summary>A constant, such as <c>'a'</c>, <c>1.5</c>, <c>true</c> or <c>NULL</c>.</summary>
internal sealed record Literal(LiteralKind Kind, string Value) : Expr([])
{
    public static Literal Null { get; } = new(LiteralKind.Null, "");

    public static Literal True { get; } = new(LiteralKind.Boolean, "true");

    public static Literal False { get; } = new(LiteralKind.Boolean, "false");

    /// <summary>It is written as <c>B'101'</c> or <c>X'1F'</c>, and so is no text.</summary>
    public bool IsBitString { get; init; }
}

/// <summary>A column, or in PL/pgSQL a variable.</summary>
internal sealed record ColumnRef(string? Qualifier, string Name) : Expr([])
{
    /// <summary>The first part of <c>schema.table.column</c>.</summary>
    public string? Schema { get; init; }
}

/// <summary>All columns: <c>*</c> or <c>t.*</c>.</summary>
internal sealed record Star(string? Qualifier) : Expr([]);

/// <summary><c>value::type</c> or <c>CAST(value AS type)</c>.</summary>
internal sealed record Cast(Expr Value, TypeName Type) : Expr([Value]);

/// <summary>
/// A function call, or syntax that reads like one: COALESCE, NULLIF, GREATEST, ARRAY, ROW, CURRENT_DATE.
/// </summary>
internal sealed record Call(QualifiedName Function, IReadOnlyList<Expr> Arguments) : Expr(Arguments)
{
    /// <summary>For a window function, its PARTITION BY.</summary>
    public IReadOnlyList<Expr>? Partition { get; init; }

    /// <summary>The expressions of FILTER and ORDER BY.</summary>
    public IReadOnlyList<Expr> Clauses { get; init; } = [];

    /// <summary>A FILTER, or a window frame without the current row, may leave an aggregate no rows.</summary>
    public bool MaySeeNoRows { get; init; }

    /// <summary>The last argument is marked VARIADIC, so it is an array that stands for several.</summary>
    public bool SpreadsArray { get; init; }

    /// <summary>It has WITHIN GROUP, whose expressions are arguments too.</summary>
    public bool IsOrderedSet { get; init; }
}

/// <summary>An operator with its operands.</summary>
/// <param name="Symbol">
/// The operator, or words such as <c>IN</c>, <c>BETWEEN</c>, <c>= ANY</c> and <c>IS_TRUE</c>; a list's items follow the
/// first operand.
/// </param>
internal sealed record Operator(string Symbol, IReadOnlyList<Expr> Operands) : Expr(Operands)
{
    /// <summary>The schema in <c>OPERATOR(schema.+)</c>.</summary>
    public string? Schema { get; init; }
}

/// <summary>The logical operators.</summary>
internal enum LogicKind
{
    And,
    Or,
    Not,
}

/// <summary>AND, OR or NOT with its operands.</summary>
internal sealed record Logic(LogicKind Kind, IReadOnlyList<Expr> Operands) : Expr(Operands);

/// <summary>IS NULL or IS NOT NULL.</summary>
internal sealed record NullTest(Expr Value, bool IsNull) : Expr([Value]);

/// <summary>A searched CASE; the simple form is spelled out with <c>=</c>.</summary>
internal sealed record Case(IReadOnlyList<Expr> Conditions, IReadOnlyList<Expr> Results, Expr Else)
    : Expr([.. Conditions, .. Results, Else]);

/// <summary>How an expression uses the rows of a subquery.</summary>
internal enum SubqueryKind
{
    Scalar,
    Exists,
    In,
    Array,
    Other,
}

/// <summary>A query inside an expression.</summary>
/// <param name="Operands">The value tested by IN, ANY or ALL.</param>
internal sealed record Subquery(SubqueryKind Kind, Query Query, IReadOnlyList<Expr> Operands) : Expr(Operands);

/// <summary>The keyword DEFAULT in INSERT or UPDATE.</summary>
internal sealed record DefaultValue() : Expr([]);

/// <summary>What is taken from the first operand of an <see cref="OtherExpr"/>.</summary>
internal enum Selection
{
    /// <summary>Nothing, or something that is not told apart.</summary>
    Other,

    /// <summary><c>tags[1]</c>.</summary>
    Element,

    /// <summary><c>tags[1:2]</c>.</summary>
    Slice,

    /// <summary><c>(address).*</c>, which stands for several columns.</summary>
    AllFields,
}

/// <summary>An expression about which nothing is known but what it holds.</summary>
/// <param name="Name">The name that PostgreSQL would give a column made from it, if any.</param>
internal sealed record OtherExpr(IReadOnlyList<Expr> Operands, string? Name = null) : Expr(Operands)
{
    public static OtherExpr Unknown { get; } = new([]);

    public Selection Selection { get; init; }
}
