using MigrationCheck.Corpus.Postgres;

namespace MigrationCheck.Corpus.Rows;

/// <summary>A row's values in text form, by column number.</summary>
internal sealed class Row : Dictionary<int, string?>
{
    public string?[] ValuesOf(int[] columns) => Array.ConvertAll(columns, this.GetValueOrDefault);
}

/// <summary>Turns wishes into rows that pass their table's checks, and adds the rows that those reference.</summary>
/// <param name="variant">Decides how referenced rows look, and whether NOT VALID constraints bind.</param>
internal sealed class RowPlanner(Session session, Catalog catalog, CheckSolver solver, Variant variant)
{
    // Foreign keys may form a cycle, so we stop following them at this depth.
    private const int DeepestReference = 40;
    private const int FirstFreeOrdinal = 3000;
    private readonly Dictionary<(long Table, string? Condition), List<CheckGroup>> _checkGroups = [];
    private int _nextFreeOrdinal = FirstFreeOrdinal;

    /// <summary>The planned rows, by the object id of their table, in order of first use.</summary>
    public OrderedDictionary<long, List<Row>> Rows { get; } = [];

    /// <summary>Whether some row may reference one that could not be planned.</summary>
    public bool MayHaveOrphans { get; private set; }

    public void Plan(IEnumerable<(PgTable Table, RowWish Wish)> wishes)
    {
        // Every wish is planned before any referenced row, which might otherwise take its key.
        var planned = new List<PlannedRow>();
        foreach (var (table, wish) in wishes)
        {
            if (TryAdd(table, wish, fixedValues: []) is { } row)
            {
                planned.Add(row);
            }
        }

        foreach (var row in planned)
        {
            AddParents(row, depth: 0);
        }
    }

    /// <summary>The foreign keys that the rows of this variant must satisfy.</summary>
    public IEnumerable<PgConstraint> BindingForeignKeys(PgTable table) => table.ForeignKeys.Where(Binds);

    private bool Binds(PgConstraint constraint) => constraint.IsValid || variant != Variant.Unvalidated;

    /// <summary>Plans one row. Returns null when it cannot pass the checks, or repeats a planned key.</summary>
    private PlannedRow? TryAdd(PgTable table, RowWish wish, Row fixedValues)
    {
        if (Solve(table, wish, fixedValues) is not { } row)
        {
            return null;
        }

        Rows.TryAdd(table.Oid, []);
        var plainKeys = table.Indexes.Where(index => index is { IsUnique: true, IsPlain: true });
        if (plainKeys.Any(key => IsPlanned(table, key.Columns, row.ValuesOf(key.Columns))))
        {
            return null;
        }

        Rows[table.Oid].Add(row);
        return new PlannedRow(table, wish, row);
    }

    private Row? Solve(PgTable table, RowWish wish, Row fixedValues)
    {
        var cells = new Dictionary<int, Cell>();
        var row = new Row();
        foreach (var column in table.Columns.Where(column => !column.IsGenerated))
        {
            var cell = fixedValues.TryGetValue(column.Number, out var value)
                ? new Cell(column, wish.Ordinal(column), value, IsFixed: true)
                : new Cell(column, wish.Ordinal(column), WantedValue(table, column, wish));
            cells[column.Number] = cell;
            row[column.Number] = cell.Wanted;
        }

        foreach (var group in CheckGroups(table, wish.Condition))
        {
            var groupCells = group.Columns.ConvertAll(column => cells[column.Number]);
            if (solver.Solve(session, groupCells, group.Checks) is not { } values)
            {
                return null;
            }

            foreach (var (column, value) in group.Columns.Zip(values))
            {
                row[column.Number] = value;
            }
        }

        foreach (var column in cells.Values.Select(cell => cell.Column))
        {
            if (column.Type.IsText && wish.IsUpperCase(column))
            {
                row[column.Number] = row[column.Number]?.ToUpperInvariant();
            }
        }

        return row;
    }

    private void AddParents(PlannedRow child, int depth)
    {
        foreach (var foreignKey in BindingForeignKeys(child.Table))
        {
            var parent = catalog.Find(foreignKey.ReferencedTable)!;

            // PostgreSQL computes a generated column, so a key with one on either side may not match as planned.
            var isFromGenerated = !foreignKey.Columns.All(child.Row.ContainsKey);
            if (isFromGenerated || ReferencesGenerated(foreignKey, parent))
            {
                MayHaveOrphans = true;
            }

            var values = child.Row.ValuesOf(foreignKey.Columns);
            var needsParent = !values.Contains(null) && !IsPlanned(parent, foreignKey.ReferencedColumns, values);
            if (!needsParent)
            {
                continue;
            }

            if (TryAddParent(child, foreignKey, parent, depth) is { } parentRow)
            {
                AddParents(parentRow, depth + 1);
            }
            else
            {
                MayHaveOrphans = true;
            }
        }
    }

    private PlannedRow? TryAddParent(PlannedRow child, PgConstraint foreignKey, PgTable parent, int depth)
    {
        if (depth >= DeepestReference)
        {
            return null;
        }

        var key = new Row();
        foreach (var (number, value) in foreignKey.ReferencedColumns.Zip(child.Row.ValuesOf(foreignKey.Columns)))
        {
            key[number] = value;
        }

        // The parent's other columns either take the child's ordinal, and so join with it, or an unused one.
        var childOrdinal = child.Wish.Ordinal(child.Table.Column(foreignKey.Columns[0]));
        var freeOrdinal = _nextFreeOrdinal++;
        PlannedRow? TryWith(int ordinal) => TryAdd(parent, ParentWish(ordinal), fixedValues: key);

        var prefersUnrelated = depth == 0 && variant == Variant.Unrelated && !ReferencesGenerated(foreignKey, parent);
        if (prefersUnrelated)
        {
            return TryWith(freeOrdinal) ?? TryWith(childOrdinal);
        }

        return TryWith(childOrdinal) ?? TryWith(freeOrdinal);
    }

    private static bool ReferencesGenerated(PgConstraint foreignKey, PgTable parent) =>
        foreignKey.ReferencedColumns.Any(number => parent.Column(number).IsGenerated);

    private RowWish ParentWish(int ordinal) =>
        variant == Variant.Set ? RowWish.Set(SampleValues.Plain(ordinal)) : RowWish.Sparse(SampleValues.Plain(ordinal));

    /// <summary>Whether a planned row has these values in these columns. As in SQL, NULL equals nothing.</summary>
    private bool IsPlanned(PgTable table, int[] columns, string?[] values)
    {
        if (values.Contains(null) || !Rows.TryGetValue(table.Oid, out var rows))
        {
            return false;
        }

        return rows.Exists(row =>
            columns.Index().All(column => row.GetValueOrDefault(column.Item) == values[column.Index])
        );
    }

    private string? WantedValue(PgTable table, PgColumn column, RowWish wish)
    {
        if (column.AllowsNull && wish.IsNull(column))
        {
            return null;
        }

        return wish.Value(column) ?? SampleValue(table, column, wish.Ordinal(column), depth: 0);
    }

    /// <param name="depth">How many foreign keys were followed to reach this column.</param>
    private string? SampleValue(PgTable table, PgColumn column, int ordinal, int depth)
    {
        // A referencing column takes its values from the column it references, whose type and checks may be narrower.
        if (depth < DeepestReference && FindReferenced(table, column) is var (parent, referenced))
        {
            var parentOrdinal = referenced.TypeName == column.TypeName ? ordinal : SampleValues.Plain(ordinal);
            return SampleValue(parent, referenced, parentOrdinal, depth + 1);
        }

        if (column.IsGenerated)
        {
            return GeneratedValue(table, column, ordinal);
        }

        // The checks of the row's own table are solved later, for the whole row at once.
        var sample = SampleValues.Of(column, ordinal);
        return depth == 0 ? sample : FitToOwnChecks(table, new Cell(column, ordinal, sample));
    }

    private (PgTable Table, PgColumn Column)? FindReferenced(PgTable table, PgColumn column)
    {
        if (BindingForeignKeys(table).FirstOrDefault(key => key.Includes(column)) is not { } foreignKey)
        {
            return null;
        }

        var parent = catalog.Find(foreignKey.ReferencedTable)!;
        var position = Array.IndexOf(foreignKey.Columns, column.Number);
        var referenced = parent.Column(foreignKey.ReferencedColumns[position]);
        return referenced == column ? null : (parent, referenced);
    }

    private string? FitToOwnChecks(PgTable table, Cell cell)
    {
        var checks = CheckGroups(table)
            .SelectMany(group => group.Checks)
            .Where(check => check.ReadsOnly(cell.Column))
            .ToList();
        if (checks.Count == 0)
        {
            return cell.Wanted;
        }

        var solved = solver.Solve(session, [cell], checks);
        return solved?[0] ?? cell.Wanted;
    }

    /// <summary>The value that a generated key will have in the referenced row of this ordinal.</summary>
    private string? GeneratedValue(PgTable table, PgColumn key, int ordinal)
    {
        var inputs = new List<string>();
        foreach (
            var column in table.Columns.Where(column =>
                !column.IsGenerated && Names.OccursIn(key.Default!, column.Name)
            )
        )
        {
            var value = WantedValue(table, column, ParentWish(ordinal));
            inputs.Add($"{Sql.Literal(value)}::{column.TypeName} AS {column.QuotedName}");
        }

        var rows = session.TryQuery($"SELECT ({key.Default})::text FROM (SELECT {Sql.List(inputs)}) AS parent");
        return rows is [var row] ? row.Values[0] : null;
    }

    private List<CheckGroup> CheckGroups(PgTable table, RowCheck? condition = null)
    {
        var key = (table.Oid, condition?.Expression);
        if (!_checkGroups.TryGetValue(key, out var groups))
        {
            groups = CheckGroup.Of(condition is null ? Checks(table) : Checks(table).Append(condition));
            _checkGroups[key] = groups;
        }

        return groups;
    }

    private IEnumerable<RowCheck> Checks(PgTable table)
    {
        foreach (var constraint in table.Constraints.Where(constraint => constraint.IsCheck && Binds(constraint)))
        {
            // System columns and the whole row have numbers below 1.
            var columns = constraint.Columns.Where(number => number > 0).Select(table.Column);
            yield return new RowCheck(constraint.Check!, [.. columns]);
        }

        // The solver tests each value against its type, so a domain's checks need only bring the column to it.
        foreach (var column in table.Columns.Where(column => column.Type.DomainChecks.Count > 0))
        {
            yield return new RowCheck("true", [column]);
        }

        if (table.PartitionCheck is { } bounds)
        {
            yield return new RowCheck(bounds, table.Columns.FindAll(column => Names.OccursIn(bounds, column.Name)));
        }
    }

    private sealed record PlannedRow(PgTable Table, RowWish Wish, Row Row);
}
