namespace MigrationCheck.Corpus.Knowledge;

/// <summary>The queries whose rows become the lines of <see cref="BuiltinsFile"/>.</summary>
internal static class CatalogQueries
{
    // "named" spells an array type as text[] and not as _text. "member" says which extension brings an object.
    private const string Shared = """
        WITH named AS MATERIALIZED (
          SELECT t.oid, coalesce(e.typname || '[]', t.typname) AS name, e.oid IS NOT NULL AS is_array
          FROM pg_type t LEFT JOIN pg_type e ON e.typarray = t.oid),
        member AS MATERIALIZED (
          SELECT classid, objid, extname::text AS extension
          FROM pg_depend JOIN pg_extension e ON e.oid = refobjid
          WHERE deptype = 'e' AND extname <> 'plpgsql')

        """;

    private const string Types = """
        SELECT 'type', typname, typtype, typcategory,
          concat_ws(' ', CASE WHEN typispreferred THEN 'preferred' END, CASE WHEN typarray <> 0 THEN 'array' END,
            CASE WHEN typcollation <> 0 THEN 'collatable' END, CASE WHEN typmodin <> 0 THEN 'modifiers' END),
          (SELECT name FROM named WHERE oid = coalesce(nullif(typbasetype, 0), nullif(typelem, 0),
            (SELECT rngsubtype FROM pg_range WHERE rngtypid = t.oid),
            (SELECT rngtypid FROM pg_range WHERE rngmultitypid = t.oid))),
          (SELECT provolatile FROM pg_proc WHERE oid = typinput),
          (SELECT provolatile FROM pg_proc WHERE oid = typoutput), extension
        FROM pg_type t JOIN named n ON n.oid = t.oid
          LEFT JOIN member ON classid = 'pg_type'::regclass AND objid = t.oid
        WHERE NOT is_array AND typnamespace <> 'information_schema'::regnamespace
        """;

    private const string Casts = """
        SELECT 'cast', s.name, t.name, castcontext, castmethod,
          (SELECT provolatile FROM pg_proc WHERE oid = castfunc), extension
        FROM pg_cast c JOIN named s ON s.oid = castsource JOIN named t ON t.oid = casttarget
          LEFT JOIN member ON classid = 'pg_cast'::regclass AND objid = c.oid
        """;

    private const string Operators = """
        SELECT 'operator', oprname, l.name, r.name, result.name, provolatile,
          concat_ws(' ', CASE WHEN proisstrict THEN 'strict' END, CASE WHEN lanname = 'sql' THEN 'sql' END), extension
        FROM pg_operator o JOIN pg_proc p ON p.oid = oprcode JOIN pg_language g ON g.oid = prolang
          LEFT JOIN named l ON l.oid = oprleft JOIN named r ON r.oid = oprright
          JOIN named result ON result.oid = oprresult
          LEFT JOIN member ON classid = 'pg_operator'::regclass AND objid = o.oid
        """;

    private const string Functions = """
        SELECT 'function', proname,
          (SELECT string_agg(name, ' ' ORDER BY place)
           FROM unnest(proargtypes) WITH ORDINALITY AS a (id, place) JOIN named ON named.oid = id),
          result.name, prokind, provolatile,
          concat_ws(' ', CASE WHEN proisstrict THEN 'strict' END, CASE WHEN proretset THEN 'set' END,
            CASE WHEN provariadic <> 0 THEN 'variadic' END, CASE WHEN lanname = 'sql' THEN 'sql' END),
          pronargdefaults,
          (SELECT string_agg(coalesce(nullif(label, ''), '-'), ' ' ORDER BY place)
           FROM unnest(proargnames, proargmodes) WITH ORDINALITY AS a (label, mode, place)
           WHERE coalesce(mode, 'i') IN ('i', 'b', 'v') AND proargnames IS NOT NULL),
          (SELECT string_agg(coalesce(label, '') || ':' || name, ' ' ORDER BY place)
           FROM unnest(proallargtypes, proargnames, proargmodes) WITH ORDINALITY AS a (id, label, mode, place)
             JOIN named ON named.oid = id
           WHERE mode IN ('o', 'b', 't')),
          extension
        FROM pg_proc p JOIN named result ON result.oid = prorettype JOIN pg_language g ON g.oid = prolang
          LEFT JOIN member ON classid = 'pg_proc'::regclass AND objid = p.oid
        WHERE pronamespace <> 'information_schema'::regnamespace
        """;

    private const string Methods = """
        SELECT 'method', amname, amtype,
          (SELECT string_agg(ability, ' ' ORDER BY ability)
           FROM unnest('{can_order, can_unique, can_multi_col, can_exclude, can_include}'::text[]) AS ability
           WHERE pg_indexam_has_property(a.oid, ability)),
          extension
        FROM pg_am a LEFT JOIN member ON classid = 'pg_am'::regclass AND objid = a.oid
        """;

    private const string OperatorClasses = """
        SELECT 'opclass', amname, opcname, name, CASE WHEN opcdefault THEN 'default' END, extension
        FROM pg_opclass c JOIN pg_am a ON a.oid = opcmethod JOIN named ON named.oid = opcintype
          LEFT JOIN member ON classid = 'pg_opclass'::regclass AND objid = c.oid
        """;

    private const string Relations = """
        SELECT 'relation', relname, CASE WHEN extension IS NULL THEN relnamespace::regnamespace::text END, relkind,
          extension
        FROM pg_class c LEFT JOIN member ON classid = 'pg_class'::regclass AND objid = c.oid
        WHERE relkind IN ('r', 'v')
        """;

    private const string Extensions = """
        SELECT 'extension', extname,
          (SELECT array_to_string(requires, ' ') FROM pg_available_extension_versions v
           WHERE v.name = extname AND installed),
          (SELECT string_agg(name, ' ' ORDER BY name COLLATE "C") FROM member JOIN named ON named.oid = objid
           WHERE classid = 'pg_type'::regclass AND extension = extname AND NOT is_array),
          (SELECT string_agg(relname, ' ' ORDER BY relname) FROM member JOIN pg_class c ON c.oid = objid
           WHERE classid = 'pg_class'::regclass AND extension = extname AND relkind IN ('r', 'v'))
        FROM pg_extension
        """;

    public static IEnumerable<string> All =>
        new[] { Types, Casts, Operators, Functions, Methods, OperatorClasses, Relations, Extensions }.Select(query =>
            Shared + query
        );
}
