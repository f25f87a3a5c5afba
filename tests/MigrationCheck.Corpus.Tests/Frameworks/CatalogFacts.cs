using MigrationCheck.Corpus.Postgres;

namespace MigrationCheck.Corpus.Tests.Frameworks;

/// <summary>Describes a database as pairs such as <c>column public.users.id</c> and <c>integer not null</c>.</summary>
internal static class CatalogFacts
{
    // Objects that an extension brings are covered by the extension's own line.
    private const string Definitions = """
        WITH spaces AS (
            SELECT oid, nspname FROM pg_namespace WHERE nspname !~ '^pg_' AND nspname <> 'information_schema'
        ), brought AS (
            SELECT objid FROM pg_depend WHERE deptype = 'e'
        ), relations AS (
            SELECT c.*, nspname || '.' || relname AS name
            FROM pg_class c JOIN spaces s ON s.oid = relnamespace
            WHERE c.oid NOT IN (TABLE brought)
        ), types AS (
            SELECT t.*, nspname || '.' || typname AS name
            FROM pg_type t JOIN spaces s ON s.oid = typnamespace
            WHERE typtype IN ('e', 'd', 'r') AND t.oid NOT IN (TABLE brought)
        )
        SELECT 'schema ' || nspname, 'exists' FROM spaces
        UNION ALL
        SELECT 'extension ' || extname, 'in ' || extnamespace::regnamespace FROM pg_extension
        UNION ALL
        SELECT 'collation ' || nspname || '.' || collname,
            concat_ws(' ', collprovider, collisdeterministic, collcollate, collctype, colllocale)
        FROM pg_collation JOIN spaces s ON s.oid = collnamespace
        UNION ALL
        SELECT 'relation ' || name, concat_ws(' ',
            'kind ' || relkind::text, 'persistence ' || relpersistence::text, 'options ' || reloptions::text,
            CASE WHEN relrowsecurity THEN 'row security' END,
            'partition by ' || pg_get_partkeydef(r.oid), pg_get_expr(relpartbound, r.oid),
            (SELECT 'inherits ' || string_agg(inhparent::regclass::text, ', ' ORDER BY inhseqno)
             FROM pg_inherits WHERE inhrelid = r.oid),
            'comment ' || quote_literal(obj_description(r.oid, 'pg_class')))
        FROM relations r WHERE relkind NOT IN ('i', 'I', 'S')
        UNION ALL
        SELECT 'column ' || name || '.' || attname, concat_ws(' ',
            format_type(atttypid, atttypmod), CASE WHEN attnotnull THEN 'not null' END,
            'default ' || pg_get_expr(adbin, adrelid), 'identity ' || nullif(attidentity::text, ''),
            'generated ' || nullif(attgenerated::text, ''), 'collate ' || nullif(attcollation, 0)::regcollation,
            'comment ' || quote_literal(col_description(r.oid, attnum)))
        FROM relations r
        JOIN pg_attribute ON attrelid = r.oid AND attnum > 0 AND NOT attisdropped
        LEFT JOIN pg_attrdef ON adrelid = attrelid AND adnum = attnum
        WHERE relkind NOT IN ('i', 'I', 'S')
        UNION ALL
        SELECT 'order of the columns of ' || name, string_agg(attname, ', ' ORDER BY attnum)
        FROM relations r JOIN pg_attribute ON attrelid = r.oid AND attnum > 0 AND NOT attisdropped
        WHERE relkind NOT IN ('i', 'I', 'S') GROUP BY name
        UNION ALL
        SELECT 'constraint ' || coalesce(r.name, t.name) || '.' || conname, concat_ws(' ',
            pg_get_constraintdef(c.oid), 'comment ' || quote_literal(obj_description(c.oid, 'pg_constraint')))
        FROM pg_constraint c LEFT JOIN relations r ON r.oid = conrelid LEFT JOIN types t ON t.oid = contypid
        WHERE coalesce(r.name, t.name) IS NOT NULL
        UNION ALL
        SELECT 'index ' || name, concat_ws(' ',
            pg_get_indexdef(r.oid), CASE WHEN indisclustered THEN 'clustered' END,
            'comment ' || quote_literal(obj_description(r.oid, 'pg_class')))
        FROM relations r JOIN pg_index ON indexrelid = r.oid
        UNION ALL
        SELECT 'sequence ' || name, concat_ws(' ',
            seqtypid::regtype, 'start', seqstart, 'by', seqincrement, 'from', seqmin, 'to', seqmax, 'cache', seqcache,
            CASE WHEN seqcycle THEN 'cycle' END,
            (SELECT 'owned by ' || refobjid::regclass || '.' || attname
             FROM pg_depend JOIN pg_attribute ON attrelid = refobjid AND attnum = refobjsubid
             WHERE classid = 'pg_class'::regclass AND objid = r.oid AND deptype IN ('a', 'i')))
        FROM relations r JOIN pg_sequence ON seqrelid = r.oid
        UNION ALL
        SELECT 'type ' || name, concat_ws(' ',
            'kind ' || typtype::text, format_type(nullif(typbasetype, 0), typtypmod), 'default ' || typdefault,
            (SELECT string_agg(quote_literal(enumlabel), ', ' ORDER BY enumsortorder)
             FROM pg_enum WHERE enumtypid = t.oid),
            (SELECT 'of ' || rngsubtype::regtype FROM pg_range WHERE rngtypid = t.oid))
        FROM types t
        UNION ALL
        SELECT 'view ' || name, pg_get_viewdef(oid) FROM relations WHERE relkind IN ('v', 'm')
        UNION ALL
        SELECT 'trigger ' || name || '.' || tgname, pg_get_triggerdef(t.oid) || ' enabled ' || tgenabled::text
        FROM pg_trigger t JOIN relations r ON r.oid = tgrelid WHERE NOT tgisinternal
        UNION ALL
        SELECT 'policy ' || schemaname || '.' || tablename || '.' || policyname,
            concat_ws(' ', permissive, roles, cmd, 'using ' || qual, 'check ' || with_check)
        FROM pg_policies
        UNION ALL
        SELECT 'routine ' || p.oid::regprocedure, regexp_replace(pg_get_functiondef(p.oid), '\s+', ' ', 'g')
        FROM pg_proc p JOIN spaces s ON s.oid = pronamespace
        WHERE prokind <> 'a' AND p.oid NOT IN (TABLE brought)
        """;

    private const string Rows = """
        SELECT 'rows of ' || schemaname || '.' || tablename, (xpath('//content/text()', query_to_xml(
            format('SELECT concat(string_agg(t::text, '' '' ORDER BY t::text), ''.'') AS content FROM %I.%I t',
                schemaname, tablename),
            false, true, '')))[1]::text
        FROM pg_tables WHERE schemaname !~ '^pg_' AND schemaname <> 'information_schema'
        """;

    public static Dictionary<string, string> Of(Session session, bool withRows) =>
        session
            .Query(withRows ? $"{Definitions} UNION ALL {Rows}" : Definitions)
            .ToDictionary(row => row[0], row => row[1]);

    /// <summary>One paragraph for each object that differs, in order of name.</summary>
    public static List<string> Differences(Dictionary<string, string> recorded, Dictionary<string, string> ours)
    {
        const string Absent = "(does not exist)";
        var differences = new List<string>();
        foreach (var name in recorded.Keys.Union(ours.Keys).Order(StringComparer.Ordinal))
        {
            var expected = recorded.GetValueOrDefault(name, Absent);
            var actual = ours.GetValueOrDefault(name, Absent);
            if (expected != actual)
            {
                differences.Add($"{name}\n  recorded: {expected}\n  ours:     {actual}");
            }
        }

        return differences;
    }
}
