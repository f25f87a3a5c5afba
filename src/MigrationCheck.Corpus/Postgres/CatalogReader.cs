using System.Globalization;

namespace MigrationCheck.Corpus.Postgres;

/// <summary>Reads <c>pg_catalog</c>. Types and expressions are printed for the current <c>search_path</c>.</summary>
internal static class CatalogReader
{
    /// <summary>Object ids below this one belong to PostgreSQL itself.</summary>
    public const string FirstUserOid = "16384";

    private const long NoOid = 0;

    public static Catalog Read(Session session)
    {
        var catalog = new Catalog(ReadRelations(session), ReadEnums(session));
        var tableOids = OidArray(catalog.Tables.Select(table => table.Oid));
        AddColumns(session, catalog, tableOids);
        AddConstraints(session, catalog, tableOids);
        AddIndexes(session, catalog, tableOids);
        return catalog;
    }

    /// <summary>Reads the catalog with every name outside <c>pg_catalog</c> qualified. Needs a transaction.</summary>
    public static Catalog ReadQualified(Session session) =>
        session.Undoing(() =>
        {
            session.Run("SET LOCAL search_path = ''");
            return Read(session);
        });

    public static List<PgEnum> ReadEnums(Session session) =>
        session
            .QueryPrepared(CatalogQueries.Enums)
            .ConvertAll(row => new PgEnum(Oid: row.Number(0), Schema: row[1], Name: row[2], Labels: row.List(3)));

    /// <summary>The text form of an array of object ids, such as <c>{16384,16390}</c>.</summary>
    public static string OidArray(IEnumerable<long> oids) =>
        "{" + string.Join(',', oids.Select(oid => oid.ToString(CultureInfo.InvariantCulture))) + "}";

    private static List<PgTable> ReadRelations(Session session) =>
        session
            .QueryPrepared(CatalogQueries.Relations)
            .ConvertAll(row => new PgTable(
                Oid: row.Number(0),
                Schema: row[1],
                Name: row[2],
                Kind: row[3][0],
                Parent: row.Number(4),
                IsPartition: row.Flag(5),
                PartitionCheck: row.Values[6]
            ));

    private static void AddColumns(Session session, Catalog catalog, string tableOids)
    {
        static long TypeOid(ResultRow row) => row.Number(4);

        var rows = session.QueryPrepared(CatalogQueries.Columns, tableOids);
        var types = ReadTypes(session, rows.Select(TypeOid));
        foreach (var row in rows)
        {
            var type = types[TypeOid(row)];
            var column = new PgColumn(
                Number: (int)row.Number(1),
                Name: row[2],
                TypeName: row[3],
                Type: type,
                Modifier: Math.Max((int)row.Number(5), type.Modifier),
                NotNull: row.Flag(6),
                Default: row.Values[7],
                IsIdentity: row.Flag(8),
                IsGenerated: row.Flag(9)
            );
            TableOf(row, catalog).Columns.Add(column);
        }
    }

    private static void AddConstraints(Session session, Catalog catalog, string tableOids)
    {
        foreach (var row in session.QueryPrepared(CatalogQueries.Constraints, tableOids))
        {
            var constraint = new PgConstraint(
                Oid: row.Number(8),
                Name: row[1],
                Kind: row[2][0],
                IsValid: row.Flag(3),
                Columns: row.Numbers(4),
                Check: row.Values[5],
                ReferencedTable: row.Number(6),
                ReferencedColumns: row.Numbers(7)
            )
            {
                DeleteCascades = row.Flag(9),
            };
            TableOf(row, catalog).Constraints.Add(constraint);
        }
    }

    private static void AddIndexes(Session session, Catalog catalog, string tableOids)
    {
        foreach (var row in session.QueryPrepared(CatalogQueries.Indexes, tableOids))
        {
            var index = new PgIndex(
                Oid: row.Number(6),
                Name: row[1],
                IsUnique: row.Flag(2),
                IsPlain: row.Flag(3),
                Columns: row.Numbers(4),
                Covers: row.Values[5]
            );
            TableOf(row, catalog).Indexes.Add(index);
        }
    }

    private static PgTable TableOf(ResultRow row, Catalog catalog) => catalog.Find(row.Number(0))!;

    private static Dictionary<long, PgType> ReadTypes(Session session, IEnumerable<long> oids)
    {
        var wanted = oids.Where(oid => oid != NoOid).Distinct().ToList();
        if (wanted.Count == 0)
        {
            return [];
        }

        var rows = session.QueryPrepared(CatalogQueries.Types, OidArray(wanted));
        var innerTypes = ReadTypes(session, rows.SelectMany(row => new[] { BaseTypeOid(row), ElementOid(row) }));
        return rows.ToDictionary(row => row.Number(0), row => TypeOf(row, innerTypes));
    }

    private static PgType TypeOf(ResultRow row, Dictionary<long, PgType> innerTypes)
    {
        // A domain is its base type with more restrictions.
        if (innerTypes.TryGetValue(BaseTypeOid(row), out var baseType))
        {
            return baseType with
            {
                Modifier = Math.Max(baseType.Modifier, (int)row.Number(3)),
                DomainNotNull = baseType.DomainNotNull || row.Flag(6),
                DomainHasDefault = row.Flag(7),
                DomainChecks = [.. baseType.DomainChecks, .. row.List(9)],
            };
        }

        return new PgType(Name: row[1], Category: row[2][0], Modifier: -1)
        {
            Element = innerTypes.GetValueOrDefault(ElementOid(row)),
            Labels = row.List(8),
        };
    }

    private static long BaseTypeOid(ResultRow type) => type.Number(4);

    private static long ElementOid(ResultRow type) => type.Number(5);
}
