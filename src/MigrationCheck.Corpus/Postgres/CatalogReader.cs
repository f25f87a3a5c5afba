using System.Globalization;

namespace MigrationCheck.Corpus.Postgres;

/// <summary>Reads <c>pg_catalog</c>. Types and expressions are printed for the session's current <c>search_path</c>.</summary>
internal static class CatalogReader
{
    /// <summary>Object ids below this one belong to PostgreSQL itself.</summary>
    public const string FirstUserOid = "16384";

    private const string Relations = $"""
        SELECT c.oid, n.nspname, c.relname, c.relkind,
          coalesce((SELECT inhparent FROM pg_inherits WHERE inhrelid = c.oid AND inhseqno = 1), 0), c.relispartition,
          CASE WHEN c.relkind = 'p' THEN coalesce((
              SELECT string_agg(coalesce(pg_get_partition_constraintdef(relid), 'true'), ' OR ' ORDER BY relid::text)
              FROM pg_partition_tree(c.oid) WHERE isleaf), 'false')
            WHEN c.relispartition THEN pg_get_partition_constraintdef(c.oid) END
        FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
        WHERE c.oid >= {FirstUserOid} AND c.relkind IN ('r', 'p', 'v', 'm') AND c.relpersistence <> 't'
        ORDER BY 2, 3
        """;

    private const string Columns = """
        SELECT attrelid, attnum, attname, format_type(atttypid, atttypmod), atttypid, atttypmod, attnotnull,
          CASE WHEN atthasdef THEN (SELECT pg_get_expr(adbin, adrelid) FROM pg_attrdef WHERE adrelid = attrelid AND adnum = attnum) END,
          attidentity <> '', attgenerated <> ''
        FROM pg_attribute WHERE attrelid = ANY ($1::oid[]) AND attnum > 0 AND NOT attisdropped ORDER BY 1, 2
        """;

    // A foreign key to a partitioned table has one more row for each partition; those rows are PostgreSQL's bookkeeping.
    private const string Constraints = """
        SELECT conrelid, conname, contype, convalidated, array_to_string(conkey, chr(31)), pg_get_expr(conbin, conrelid), confrelid, array_to_string(confkey, chr(31)), oid
        FROM pg_constraint c WHERE conrelid = ANY ($1::oid[]) AND contype <> 't'
          AND (conparentid = 0 OR confrelid = (SELECT p.confrelid FROM pg_constraint p WHERE p.oid = c.conparentid))
        ORDER BY 1, 2
        """;

    private const string Indexes = """
        SELECT indrelid, (SELECT relname FROM pg_class WHERE oid = indexrelid), indisunique OR indisexclusion, indexprs IS NULL AND indpred IS NULL AND NOT indisexclusion,
          array_to_string(CASE WHEN indexprs IS NULL THEN (indkey::int2[])[0:indnkeyatts - 1] ELSE ARRAY(
            SELECT refobjsubid::int2 FROM pg_depend WHERE classid = 'pg_class'::regclass AND objid = indexrelid AND refobjsubid > 0 ORDER BY 1) END, chr(31)),
          CASE WHEN indisunique THEN nullif(concat_ws(' AND ', pg_get_expr(indpred, indrelid), 'num_nulls(' || pg_get_expr(indexprs, indrelid) || ') = 0'), '') END, indexrelid
        FROM pg_index WHERE indrelid = ANY ($1::oid[]) ORDER BY 1, 2
        """;

    private const string Types = """
        SELECT t.oid, typname, typcategory, typtypmod, typbasetype, CASE WHEN typcategory = 'A' THEN typelem ELSE 0 END, typnotnull, typdefaultbin IS NOT NULL,
          CASE WHEN typtype = 'e' THEN (SELECT string_agg(enumlabel, chr(31) ORDER BY enumsortorder) FROM pg_enum WHERE enumtypid = t.oid) END,
          CASE WHEN typtype = 'd' THEN (SELECT string_agg(pg_get_expr(conbin, 0), chr(31) ORDER BY conname) FROM pg_constraint WHERE contypid = t.oid) END
        FROM pg_type t WHERE t.oid = ANY ($1::oid[])
        """;

    private const string Enums = """
        SELECT t.oid, (SELECT nspname FROM pg_namespace WHERE oid = typnamespace), typname, labels
        FROM (SELECT enumtypid, string_agg(enumlabel, chr(31) ORDER BY enumsortorder) AS labels FROM pg_enum GROUP BY 1) e JOIN pg_type t ON t.oid = enumtypid
        ORDER BY 2, 3
        """;

    public static Catalog Read(Session session)
    {
        var relations = session
            .QueryPrepared(Relations)
            .ConvertAll(row => new PgTable(
                row.Number(0),
                row[1],
                row[2],
                row[3][0],
                row.Number(4),
                row.Flag(5),
                row.Values[6]
            ));
        var catalog = new Catalog(relations, ReadEnums(session));
        var oids = OidArray(catalog.Tables.Select(table => table.Oid));
        var columns = session.QueryPrepared(Columns, oids);
        var types = ReadTypes(session, columns.Select(row => row.Number(4)));
        foreach (var row in columns)
        {
            var type = types[row.Number(4)];
            var modifier = Math.Max((int)row.Number(5), type.Modifier);
            catalog
                .Find(row.Number(0))!
                .Columns.Add(
                    new(
                        (int)row.Number(1),
                        row[2],
                        row[3],
                        type,
                        modifier,
                        row.Flag(6),
                        row.Values[7],
                        row.Flag(8),
                        row.Flag(9)
                    )
                );
        }

        foreach (var row in session.QueryPrepared(Constraints, oids))
        {
            catalog
                .Find(row.Number(0))!
                .Constraints.Add(
                    new(
                        row.Number(8),
                        row[1],
                        row[2][0],
                        row.Flag(3),
                        row.Numbers(4),
                        row.Values[5],
                        row.Number(6),
                        row.Numbers(7)
                    )
                );
        }

        foreach (var row in session.QueryPrepared(Indexes, oids))
        {
            catalog
                .Find(row.Number(0))!
                .Indexes.Add(new(row.Number(6), row[1], row.Flag(2), row.Flag(3), row.Numbers(4), row.Values[5]));
        }

        return catalog;
    }

    /// <summary>Inside a transaction: the catalog with every name outside <c>pg_catalog</c> qualified.</summary>
    public static Catalog ReadQualified(Session session) =>
        session.Undoing(() =>
        {
            session.Run("SET LOCAL search_path = ''");
            return Read(session);
        });

    public static List<PgEnum> ReadEnums(Session session) =>
        session.QueryPrepared(Enums).ConvertAll(row => new PgEnum(row.Number(0), row[1], row[2], row.List(3)));

    public static string OidArray(IEnumerable<long> oids) =>
        $"{{{string.Join(',', oids.Select(oid => oid.ToString(CultureInfo.InvariantCulture)))}}}";

    private static Dictionary<long, PgType> ReadTypes(Session session, IEnumerable<long> oids)
    {
        var wanted = oids.Where(oid => oid != 0).Distinct().ToList();
        if (wanted.Count == 0)
        {
            return [];
        }

        var rows = session.QueryPrepared(Types, OidArray(wanted));
        var inner = ReadTypes(session, rows.SelectMany(row => new[] { row.Number(4), row.Number(5) }));
        return rows.ToDictionary(
            row => row.Number(0),
            row =>
                inner.GetValueOrDefault(row.Number(4)) is { } under
                    ? under with
                    {
                        Modifier = Math.Max(under.Modifier, (int)row.Number(3)),
                        DomainNotNull = under.DomainNotNull || row.Flag(6),
                        DomainHasDefault = row.Flag(7),
                        DomainChecks = [.. under.DomainChecks, .. row.List(9)],
                    }
                    : new PgType(row[1], row[2][0], -1)
                    {
                        Element = inner.GetValueOrDefault(row.Number(5)),
                        Labels = row.List(8),
                    }
        );
    }
}
