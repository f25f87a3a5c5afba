using MigrationCheck.Corpus.Postgres;

namespace MigrationCheck.Corpus.Rows;

/// <summary>A row's values in text form, by column number.</summary>
internal sealed class Row : Dictionary<int, string?>;

/// <summary>Turns wishes into rows that pass their table's checks, and adds the rows that their foreign keys point at.</summary>
/// <param name="variant">Decides how referenced rows look, and whether NOT VALID constraints bind.</param>
internal sealed class RowPlanner(Session session, Catalog catalog, CheckSolver solver, Variant variant)
{
    private const int DeepestReference = 40;
    private readonly Dictionary<
        (long Table, string? Condition),
        List<(List<PgColumn> Columns, List<RowCheck> Checks)>
    > _groups = [];
    private int _nextFreeOrdinal = 3000;

    /// <summary>The planned rows, by table, in order of first use.</summary>
    public OrderedDictionary<long, List<Row>> Rows { get; } = [];

    /// <summary>False when some row references one that could not be planned.</summary>
    public bool IsClosed { get; private set; } = true;

    /// <summary>Plans every wish before any referenced row, which might otherwise take its key.</summary>
    public void Plan(IEnumerable<(PgTable Table, RowWish Wish)> wishes)
    {
        foreach (
            var (table, wish, row) in wishes
                .Select(item => (item.Table, item.Wish, Add(item.Table, item.Wish, [])))
                .ToList()
        )
        {
            AddParents(table, wish, row, 0);
        }
    }

    public IEnumerable<PgConstraint> Binding(PgTable table, char kind) =>
        table.Constraints.Where(constraint =>
            constraint.Kind == kind && (constraint.IsValid || variant != Variant.Unvalidated)
        );

    private Row? Add(PgTable table, RowWish wish, Row key)
    {
        var cells = table
            .Columns.Where(column => !column.IsGenerated)
            .ToDictionary(
                column => column.Number,
                column =>
                    key.TryGetValue(column.Number, out var value)
                        ? new Cell(column, wish.Ordinal(column), value, IsFixed: true)
                        : Wanted(table, column, wish)
            );
        var row = new Row();
        foreach (var (number, cell) in cells)
        {
            row[number] = cell.Wanted;
        }

        foreach (var (columns, checks) in Groups(table, wish.Condition))
        {
            if (solver.Solve(session, columns.ConvertAll(column => cells[column.Number]), checks) is not { } values)
            {
                return null;
            }

            columns.Zip(values).ToList().ForEach(pair => row[pair.First.Number] = pair.Second);
        }

        foreach (
            var cell in cells.Values.Where(cell => cell.Column.Type.Category == 'S' && wish.IsUpperCase(cell.Column))
        )
        {
            row[cell.Column.Number] = row[cell.Column.Number]?.ToUpperInvariant();
        }

        Rows.TryAdd(table.Oid, []);
        if (
            table.Indexes.Exists(index =>
                index is { IsUnique: true, IsPlain: true } && Holds(table, index.Columns, Values(row, index.Columns))
            )
        )
        {
            return null;
        }

        Rows[table.Oid].Add(row);
        return row;
    }

    private void AddParents(PgTable table, RowWish wish, Row? row, int depth)
    {
        foreach (var foreignKey in row is null ? [] : Binding(table, 'f'))
        {
            var values = Values(row!, foreignKey.Columns);
            var parent = catalog.Find(foreignKey.ReferencedTable)!;
            var isGenerated = foreignKey.ReferencedColumns.Any(number => parent.Column(number).IsGenerated);
            IsClosed &= foreignKey.Columns.All(row!.ContainsKey) && !isGenerated;
            if (values.Contains(null) || Holds(parent, foreignKey.ReferencedColumns, values))
            {
                continue;
            }

            var key = new Row();
            foreignKey.ReferencedColumns.Zip(values).ToList().ForEach(pair => key[pair.First] = pair.Second);
            var added = false;
            var alike = wish.Ordinal(table.Column(foreignKey.Columns[0]));
            int[] ordinals =
                depth >= DeepestReference ? []
                : depth == 0 && variant == Variant.Unrelated && !isGenerated ? [_nextFreeOrdinal++, alike]
                : [alike, _nextFreeOrdinal++];
            foreach (var ordinal in ordinals)
            {
                var parentWish = ParentWish(ordinal);
                if (!added && Add(parent, parentWish, key) is { } parentRow)
                {
                    added = true;
                    AddParents(parent, parentWish, parentRow, depth + 1);
                }
            }

            IsClosed &= added;
        }
    }

    private static string?[] Values(Row row, int[] columns) => Array.ConvertAll(columns, row.GetValueOrDefault);

    private bool Holds(PgTable table, int[] columns, string?[] values) =>
        !values.Contains(null)
        && Rows.TryGetValue(table.Oid, out var rows)
        && rows.Exists(row => columns.Index().All(at => row.GetValueOrDefault(at.Item) == values[at.Index]));

    private Cell Wanted(PgTable table, PgColumn column, RowWish wish)
    {
        var ordinal = wish.Ordinal(column);
        return new Cell(
            column,
            ordinal,
            column.AllowsNull && wish.IsNull(column) ? null : wish.Value(column) ?? Value(table, column, ordinal, 0)
        );
    }

    // A referencing column takes its values from the column it references, whose type and checks may be narrower.
    private string? Value(PgTable table, PgColumn column, int ordinal, int depth)
    {
        if (
            depth < DeepestReference
            && Binding(table, 'f').FirstOrDefault(key => key.Columns.Contains(column.Number)) is { } foreignKey
        )
        {
            var parent = catalog.Find(foreignKey.ReferencedTable)!;
            var referenced = parent.Column(
                foreignKey.ReferencedColumns[Array.IndexOf(foreignKey.Columns, column.Number)]
            );
            if (referenced != column)
            {
                return Value(
                    parent,
                    referenced,
                    referenced.TypeName == column.TypeName ? ordinal : SampleValues.Plain(ordinal),
                    depth + 1
                );
            }
        }

        if (column.IsGenerated)
        {
            return Generated(table, column, ordinal);
        }

        var sample = SampleValues.Of(column, ordinal);
        var checks =
            depth == 0
                ? []
                : Groups(table)
                    .SelectMany(group => group.Checks)
                    .Where(check => check.Columns is [var only] && only == column)
                    .ToList();
        return checks.Count == 0
            ? sample
            : solver.Solve(session, [new Cell(column, ordinal, sample)], checks)?[0] ?? sample;
    }

    // A generated key, as it will come out in the referenced row of this ordinal.
    private string? Generated(PgTable table, PgColumn key, int ordinal)
    {
        var inputs = table
            .Columns.Where(column => !column.IsGenerated && Names.OccursIn(key.Default!, column.Name))
            .Select(column =>
                $"{Sql.Literal(Wanted(table, column, ParentWish(ordinal)).Wanted)}::{column.TypeName} AS {Sql.Name(column.Name)}"
            );
        return session.TryQuery($"SELECT ({key.Default})::text FROM (SELECT {Sql.List(inputs)}) AS parent") is [var row]
            ? row.Values[0]
            : null;
    }

    private RowWish ParentWish(int ordinal) =>
        variant == Variant.Set ? RowWish.Set(SampleValues.Plain(ordinal)) : RowWish.Sparse(SampleValues.Plain(ordinal));

    // Checks that share a column are solved together.
    private List<(List<PgColumn> Columns, List<RowCheck> Checks)> Groups(PgTable table, RowCheck? condition = null)
    {
        if (_groups.TryGetValue((table.Oid, condition?.Expression), out var groups))
        {
            return groups;
        }

        groups = [];
        foreach (
            var check in Checks(table)
                .Concat(condition is null ? [] : [condition])
                .Where(check => check.Columns.Count > 0 && !check.Columns.Any(column => column.IsGenerated))
        )
        {
            var joined = groups.FindAll(group => group.Columns.Intersect(check.Columns).Any());
            groups.RemoveAll(joined.Contains);
            groups.Add(
                (
                    [.. joined.SelectMany(group => group.Columns).Union(check.Columns)],
                    [.. joined.SelectMany(group => group.Checks), check]
                )
            );
        }

        return _groups[(table.Oid, condition?.Expression)] = groups;
    }

    private IEnumerable<RowCheck> Checks(PgTable table) =>
        Binding(table, 'c')
            .Select(check => new RowCheck(
                check.Check!,
                [.. check.Columns.Where(number => number > 0).Select(table.Column)]
            ))
            .Concat(
                table
                    .Columns.Where(column => column.Type.DomainChecks.Count > 0)
                    .Select(column => new RowCheck("true", [column]))
            )
            .Concat(
                table.PartitionCheck is { } bounds
                    ? [new RowCheck(bounds, table.Columns.FindAll(column => Names.OccursIn(bounds, column.Name)))]
                    : []
            );
}
