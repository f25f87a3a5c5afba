namespace MigrationCheck.Analysis.Data;

/// <summary>
/// The one query that makes a statistics file. It reads no table, and no statistic that holds a value.
/// </summary>
internal static class StatisticsQuery
{
    public const string Sql = """
        WITH RECURSIVE tables AS (
          SELECT c.oid, n.nspname, c.relname, c.relispartition
          FROM pg_catalog.pg_class c
          JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace
          WHERE c.relkind IN ('r', 'p') AND n.nspname !~ '^pg_' AND n.nspname <> 'information_schema'
        ), family (root, member) AS (
          SELECT oid, oid FROM tables
          UNION
          SELECT root, inhrelid FROM family JOIN pg_catalog.pg_inherits ON inhparent = member
        ), locked AS (
          -- Asking for the size of one of these would wait for its lock.
          SELECT relation FROM pg_catalog.pg_locks WHERE mode = 'AccessExclusiveLock' AND relation IS NOT NULL
        ), sizes AS MATERIALIZED (
          SELECT oid, relkind, reltuples::float8, relpages * block AS analyzed_size,
            CASE WHEN oid IN (SELECT relation FROM locked) THEN relpages * block
              ELSE pg_catalog.pg_relation_size(oid) END AS size,
            CASE WHEN oid IN (SELECT relation FROM locked) THEN relpages * block
              ELSE pg_catalog.pg_table_size(oid) END AS bytes
          FROM pg_catalog.pg_class, CAST(pg_catalog.current_setting('block_size') AS bigint) AS block
          WHERE oid IN (SELECT member FROM family) AND relkind <> 'p'
        ), estimates AS (
          -- A table that has grown since it was analyzed is taken to be as densely filled as it was then.
          SELECT oid, bytes, relkind = 'f' OR size > 0 AS may_hold_rows,
            CASE WHEN relkind = 'f' OR reltuples < 0 THEN NULL
              WHEN size <= analyzed_size THEN reltuples
              WHEN reltuples > 0 AND analyzed_size > 0 THEN reltuples * size / analyzed_size END AS row_count
          FROM sizes
        ), totals AS (
          SELECT root, sum(bytes)::bigint AS bytes,
            CASE WHEN NOT bool_or(row_count IS NULL AND may_hold_rows) THEN sum(row_count)::bigint END AS row_count
          FROM family JOIN estimates ON oid = member
          GROUP BY root
        ), samples AS (
          SELECT DISTINCT ON (t.oid, s.attname) t.oid, s.attname, s.null_frac, s.n_distinct
          FROM tables t
          JOIN pg_catalog.pg_stats s ON s.schemaname = t.nspname AND s.tablename = t.relname
          WHERE NOT t.relispartition
          ORDER BY t.oid, s.attname, s.inherited DESC
        ), sampled AS (
          SELECT oid, json_agg(json_build_object(
            'name', attname,
            'nullShare', round(null_frac::numeric, 6)::float8,
            'distinct', CASE WHEN n_distinct > 0 THEN n_distinct::bigint
              WHEN n_distinct < 0 THEN (-n_distinct::float8 * row_count)::bigint END
          ) ORDER BY attname) AS column_list
          FROM samples LEFT JOIN totals ON root = oid
          GROUP BY oid
        )
        SELECT json_build_object(
          'format', 1,
          'date', to_char(now() AT TIME ZONE 'UTC', 'YYYY-MM-DD'),
          'serverVersion', split_part(current_setting('server_version'), ' ', 1),
          'tables', coalesce(json_agg(json_build_object(
            'schema', nspname, 'name', relname, 'rows', row_count, 'bytes', coalesce(bytes, 0),
            'columns', coalesce(column_list, '[]')
          ) ORDER BY nspname, relname), '[]')
        )::text AS statistics
        FROM tables LEFT JOIN totals ON root = tables.oid LEFT JOIN sampled USING (oid);
        """;
}
