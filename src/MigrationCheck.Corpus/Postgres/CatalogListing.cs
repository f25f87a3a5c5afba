namespace MigrationCheck.Corpus.Postgres;

/// <summary>Lists a database's objects as PostgreSQL prints them, without ids, so that two can be compared.</summary>
internal static class CatalogListing
{
    private const string Query = $"""
        WITH relation AS (
            SELECT oid, oid::regclass::text AS name, relkind, relpersistence, reloptions, relreplident, reltablespace
            FROM pg_class
            WHERE oid >= {CatalogReader.FirstUserOid}
                AND relpersistence <> 't' AND relnamespace <> 'pg_toast'::regnamespace
        )
        SELECT concat_ws(' ', 'relation', name, relkind, relpersistence, reloptions, relreplident, reltablespace)
        FROM relation
        UNION ALL
        SELECT concat_ws(' ', 'column', name, attnum, attname, format_type(atttypid, atttypmod), attnotnull,
            attidentity, attgenerated, pg_get_expr(adbin, adrelid))
        FROM relation
        JOIN pg_attribute ON attrelid = relation.oid AND attnum > 0 AND NOT attisdropped
        LEFT JOIN pg_attrdef ON adrelid = attrelid AND adnum = attnum
        UNION ALL
        SELECT concat_ws(' ', 'constraint', name, conname, pg_get_constraintdef(pg_constraint.oid), convalidated)
        FROM relation JOIN pg_constraint ON conrelid = relation.oid
        UNION ALL
        SELECT concat_ws(' ', pg_get_indexdef(indexrelid), indisvalid, indisready, indisclustered)
        FROM relation JOIN pg_index ON indexrelid = relation.oid
        UNION ALL
        SELECT pg_get_triggerdef(pg_trigger.oid)
        FROM relation JOIN pg_trigger ON tgrelid = relation.oid AND NOT tgisinternal
        UNION ALL
        SELECT concat_ws(' ', 'view', name, pg_get_viewdef(oid)) FROM relation WHERE relkind IN ('v', 'm')
        UNION ALL
        SELECT concat_ws(' ', 'label', enumtypid::regtype, enumsortorder, enumlabel) FROM pg_enum
        UNION ALL
        SELECT concat_ws(' ', 'routine', oid::regprocedure, md5(prosrc))
        FROM pg_proc WHERE oid >= {CatalogReader.FirstUserOid}
        """;

    public static List<string> Read(Session session) =>
        [.. session.Query(Query).Select(row => row[0]).Order(StringComparer.Ordinal)];
}
