using MigrationCheck.Parsing.Outlines;

namespace MigrationCheck.Analysis.Data.Live;

/// <summary>
/// Looks for what users have added to a database that could take a built-in's place. The search path keeps out the
/// rest, but not a cast or an object inside <c>pg_catalog</c>. And an overload for other types could be the one that
/// the migration gets, so that our query would test something else.
/// </summary>
internal static class Shadows
{
    // Objects that came with PostgreSQL have an oid below 16384.
    private const string Query = """
        WITH column_types AS (
          SELECT t.oid, t.typelem, t.typarray FROM pg_attribute JOIN pg_type t ON t.oid = atttypid
          WHERE attrelid = ANY (string_to_array($1, ' ')::oid[])
            AND EXISTS (SELECT FROM pg_type e WHERE e.oid IN (t.oid, t.typelem) AND e.typtype IN ('e', 'd'))
        ), reachable AS (
          SELECT ARRAY(
            SELECT oid FROM pg_type WHERE oid < 16384
            UNION SELECT unnest(ARRAY[oid, typelem, typarray]) FROM column_types
            UNION SELECT 0::oid) AS types
        ), routines AS (
          SELECT oid, proname AS name, pronamespace AS schema, ARRAY(SELECT unnest(proargtypes)) AS arguments
          FROM pg_proc WHERE proname = ANY (string_to_array($2, ' ')::name[])
          UNION ALL
          SELECT oid, oprname, oprnamespace, ARRAY[oprleft, oprright]
          FROM pg_operator WHERE oprname = ANY (string_to_array($2, ' ')::name[])
        )
        SELECT 'a cast' FROM pg_cast, reachable
        WHERE oid >= 16384 AND castfunc <> 0 AND ARRAY[castsource, casttarget] <@ types
        UNION ALL
        SELECT 'its own ' || own.name FROM routines own, reachable
        WHERE own.oid >= 16384 AND (own.schema = 'pg_catalog'::regnamespace OR own.arguments <@ types AND NOT EXISTS (
          SELECT FROM routines builtin
          WHERE builtin.oid < 16384 AND builtin.name = own.name AND builtin.arguments = own.arguments))
        LIMIT 1
        """;

    // These compare values without naming an operator.
    private static readonly string[] Comparisons = ["CaseExpr", "testexpr", "usingClause"];

    /// <returns>Null when the query is in no danger. Otherwise the reply names the object, or is a failure.</returns>
    public static LiveReply? Find(LiveSession session, SqlOutline query, IEnumerable<LiveTable> tables)
    {
        var names = query.Functions.Select(use => use.Name.Name).Concat(query.Operators.Select(name => name.Name));
        var used = names.ToList();
        if (used.Exists(name => name.Contains("BETWEEN", StringComparison.Ordinal)))
        {
            used.AddRange(["<", "<=", ">", ">="]);
        }

        if (query.Syntax.Overlaps(Comparisons))
        {
            used.Add("=");
        }

        var reply = session.Ask(Query, string.Join(' ', tables.Select(table => table.Oid)), string.Join(' ', used));
        return reply.Text == "" ? null : reply;
    }
}
