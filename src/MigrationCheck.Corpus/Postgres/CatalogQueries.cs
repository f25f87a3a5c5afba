namespace MigrationCheck.Corpus.Postgres;

/// <summary>The queries of <see cref="CatalogReader"/>, which takes their columns by position.</summary>
internal static class CatalogQueries
{
    public const string Relations = $"""
        SELECT c.oid,
          n.nspname,
          c.relname,
          c.relkind,
          coalesce((SELECT inhparent FROM pg_inherits WHERE inhrelid = c.oid AND inhseqno = 1), 0) AS parent,
          c.relispartition,
          CASE
            WHEN c.relkind = 'p' THEN coalesce((
              SELECT string_agg(coalesce(pg_get_partition_constraintdef(relid), 'true'), ' OR ' ORDER BY relid::text)
              FROM pg_partition_tree(c.oid) WHERE isleaf), 'false')
            WHEN c.relispartition THEN pg_get_partition_constraintdef(c.oid)
          END AS partition_check
        FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
        WHERE c.oid >= {CatalogReader.FirstUserOid} AND c.relkind IN ('r', 'p', 'v', 'm') AND c.relpersistence <> 't'
        ORDER BY n.nspname, c.relname
        """;

    public const string Columns = """
        SELECT attrelid,
          attnum,
          attname,
          format_type(atttypid, atttypmod) AS type_name,
          atttypid,
          atttypmod,
          attnotnull,
          CASE WHEN atthasdef THEN (
            SELECT pg_get_expr(adbin, adrelid) FROM pg_attrdef WHERE adrelid = attrelid AND adnum = attnum)
          END AS default_expression,
          attidentity <> '' AS is_identity,
          attgenerated <> '' AS is_generated
        FROM pg_attribute
        WHERE attrelid = ANY ($1::oid[]) AND attnum > 0 AND NOT attisdropped
        ORDER BY attrelid, attnum
        """;

    // For a foreign key to a partitioned table, PostgreSQL keeps one more row per partition. Those are left out.
    public const string Constraints = """
        SELECT conrelid,
          conname,
          contype,
          convalidated,
          array_to_string(conkey, chr(31)) AS columns,
          pg_get_expr(conbin, conrelid) AS check_expression,
          confrelid,
          array_to_string(confkey, chr(31)) AS referenced_columns,
          oid,
          confdeltype = 'c' AS delete_cascades
        FROM pg_constraint c
        WHERE conrelid = ANY ($1::oid[]) AND contype <> 't'
          AND (conparentid = 0 OR confrelid = (SELECT p.confrelid FROM pg_constraint p WHERE p.oid = c.conparentid))
        ORDER BY conrelid, conname
        """;

    public const string Indexes = """
        SELECT indrelid,
          (SELECT relname FROM pg_class WHERE oid = indexrelid) AS index_name,
          indisunique OR indisexclusion AS is_unique,
          indexprs IS NULL AND indpred IS NULL AND NOT indisexclusion AS is_plain,
          array_to_string(
            CASE WHEN indexprs IS NULL THEN (indkey::int2[])[0:indnkeyatts - 1]
            ELSE ARRAY(
              SELECT refobjsubid::int2 FROM pg_depend
              WHERE classid = 'pg_class'::regclass AND objid = indexrelid AND refobjsubid > 0 ORDER BY 1)
            END, chr(31)) AS columns,
          CASE WHEN indisunique THEN nullif(concat_ws(' AND ',
            pg_get_expr(indpred, indrelid),
            'num_nulls(' || pg_get_expr(indexprs, indrelid) || ') = 0'), '')
          END AS covers,
          indexrelid
        FROM pg_index
        WHERE indrelid = ANY ($1::oid[])
        ORDER BY indrelid, index_name
        """;

    public const string Types = """
        SELECT t.oid,
          typname,
          typcategory,
          typtypmod,
          typbasetype,
          CASE WHEN typcategory = 'A' THEN typelem ELSE 0 END AS element,
          typnotnull,
          typdefaultbin IS NOT NULL AS has_default,
          CASE WHEN typtype = 'e' THEN (
            SELECT string_agg(enumlabel, chr(31) ORDER BY enumsortorder) FROM pg_enum WHERE enumtypid = t.oid)
          END AS labels,
          CASE WHEN typtype = 'd' THEN (
            SELECT string_agg(pg_get_expr(conbin, 0), chr(31) ORDER BY conname)
            FROM pg_constraint WHERE contypid = t.oid)
          END AS domain_checks
        FROM pg_type t
        WHERE t.oid = ANY ($1::oid[])
        """;

    public const string Enums = """
        SELECT t.oid, (SELECT nspname FROM pg_namespace WHERE oid = typnamespace) AS schema_name, typname, labels
        FROM (
          SELECT enumtypid, string_agg(enumlabel, chr(31) ORDER BY enumsortorder) AS labels FROM pg_enum GROUP BY 1) e
        JOIN pg_type t ON t.oid = enumtypid
        ORDER BY schema_name, typname
        """;
}
