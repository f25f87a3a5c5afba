using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Postgres;

namespace MigrationCheck.Analysis.Data.Live;

/// <summary>The lists of what a query may use on a live database. What is not listed is refused.</summary>
internal static class AllowedSql
{
    /// <summary>
    /// The kinds of node and their fields. Missing on purpose are functions in FROM, recursion, locking clauses, INTO,
    /// writes, and what picks rows by chance: LIMIT, DISTINCT ON and window functions.
    /// </summary>
    private static readonly HashSet<string> Syntax = Words(
        """
        SelectStmt targetList ResTarget name val location fromClause whereClause groupClause havingClause
        distinctClause valuesLists op all larg rarg limitOption withClause ctes CommonTableExpr ctename ctequery
        ctematerialized aliascolnames RangeVar schemaname relname inh relpersistence alias aliasname colnames
        RangeSubselect subquery lateral JoinExpr jointype quals usingClause ColumnRef fields String sval A_Star
        A_Const ival fval boolval isnull A_Expr kind lexpr rexpr rexpr_list_start rexpr_list_end List items BoolExpr
        boolop args arg NullTest nulltesttype BooleanTest booltesttype CaseExpr CaseWhen expr result defresult
        CoalesceExpr MinMaxExpr A_ArrayExpr elements list_start list_end RowExpr row_format SubLink subLinkType
        testexpr operName subselect FuncCall funcname funcformat agg_star agg_distinct agg_filter TypeCast typeName
        names typmods typemod arrayBounds Integer A_Indirection indirection A_Indices lidx uidx is_slice
        """
    );

    /// <summary>
    /// Being immutable is not enough: <c>repeat</c>, <c>array_fill</c> and <c>factorial</c> are, and one call can use
    /// up a server's memory or time. These give no more than a few times what they are given.
    /// </summary>
    private static readonly HashSet<string> Functions = Words(
        """
        count min max sum avg bool_and bool_or every num_nulls num_nonnulls
        abs ceil ceiling floor round trunc sign mod div scale
        length char_length character_length octet_length bit_length lower upper initcap btrim ltrim rtrim left right
        substr substring position strpos split_part starts_with reverse translate replace lpad rpad ascii chr
        regexp_like regexp_replace like_escape similar_to_escape md5 sha256 encode decode
        array_length array_ndims array_lower array_upper cardinality array_position array_append array_prepend
        array_cat array_remove
        json_typeof jsonb_typeof json_array_length jsonb_array_length jsonb_exists jsonb_exists_any jsonb_exists_all
        json_extract_path json_extract_path_text jsonb_extract_path jsonb_extract_path_text jsonb_set jsonb_strip_nulls
        date_trunc date_part extract make_date isfinite timezone
        isempty lower_inc upper_inc lower_inf upper_inf int4range int8range numrange daterange tsrange tstzrange
        family masklen host
        """
    );

    private static readonly HashSet<string> Operators = Words(
        "= <> < <= > >= + - * / % || ~ ~* !~ !~* ~~ ~~* !~~ !~~* ^@ & | && @> <@ << <<= >> >>= -> ->> #> #>> #- ? ?| ?&"
    );

    private static readonly HashSet<string> Types = Words(
        """
        bool int2 int4 int8 numeric float4 float8 text varchar bpchar bytea uuid json jsonb inet cidr macaddr
        date time timetz timestamp timestamptz interval int4range int8range numrange daterange tsrange tstzrange
        """
    );

    public static bool IsSyntax(string key) => Syntax.Contains(key);

    public static bool IsFunction(QualifiedName name) =>
        IsInCatalog(name) && Functions.Contains(name.Name) && HasImmutable(SystemCatalog.Functions(name.Name));

    // The parser gives BETWEEN and its variants as the names of operators.
    public static bool IsOperator(QualifiedName name) =>
        name is { Schema: null, Name: "BETWEEN" or "NOT BETWEEN" or "BETWEEN SYMMETRIC" or "NOT BETWEEN SYMMETRIC" }
        || (IsInCatalog(name) && Operators.Contains(name.Name) && HasImmutable(SystemCatalog.Operators(name.Name)));

    public static bool IsType(QualifiedName name) => IsInCatalog(name) && Types.Contains(name.Name);

    public static bool IsInCatalog(QualifiedName name) => name.Schema is null or "pg_catalog";

    private static bool HasImmutable(IReadOnlyList<SystemFunction> overloads) =>
        overloads.Any(overload => overload is { Extension: null, Volatility: Volatility.Immutable, ReturnsSet: false });

    private static HashSet<string> Words(string list) =>
        [.. list.Split([' ', '\r', '\n'], StringSplitOptions.RemoveEmptyEntries)];
}
