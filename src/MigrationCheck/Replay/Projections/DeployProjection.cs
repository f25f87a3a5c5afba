using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Changes;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Replay.Projections;

/// <summary>
/// Keeps, for each table that a checked deploy touches, a query that gives its present rows from the tables as they
/// were before the deploy. Preflight queries are asked of these rows. What cannot be followed exactly becomes unknown.
/// </summary>
/// <param name="start">When the deploy began.</param>
internal sealed class DeployProjection(Moment start)
{
    // These change how later statements read values, which rows they see, or which triggers fire. Two stand for
    // SET SESSION AUTHORIZATION and SET TIME ZONE.
    private static readonly byte[][] SettingsThatChangeRows =
    [
        [.. "authorization"u8],
        [.. "datestyle"u8],
        [.. "intervalstyle"u8],
        [.. "role"u8],
        [.. "session_replication_role"u8],
        [.. "timezone"u8],
        [.. "zone"u8],
    ];

    private readonly Dictionary<Table, RowSet> _rows = [];
    private readonly Dictionary<Table, DeployedTable> _deployed = [];
    private readonly Dictionary<(string Schema, string Name), Func<Table, RowSet>> _created = [];
    private readonly HashSet<Table> _written = [];
    private readonly HashSet<Table> _regrouped = [];
    private readonly HashSet<string> _definedRoutines = [];
    private readonly List<RowSet> _writtenRows = [];
    private (Operation Operation, ProjectedWrite Write)? _latestWrite;
    private bool _isLost;

    /// <summary>
    /// Whether a database will be asked. Only then are tables described in full, and queries made strict.
    /// </summary>
    public bool IsAskedOfDatabase { get; set; }

    /// <summary>The rows that each write so far has written.</summary>
    public IReadOnlyList<RowSet> WrittenRows => _writtenRows;

    public IEnumerable<DeployedTable> WrittenTables =>
        _written.Select(_deployed.GetValueOrDefault).OfType<DeployedTable>();

    public static IEnumerable<Table> Ancestors(Table table) =>
        table.Parents.SelectMany(parent => Ancestors(parent).Prepend(parent));

    /// <summary>Whether the deploy has done nothing so far that may have changed any table unseen.</summary>
    public bool IsExact(Step step) =>
        !_isLost && step.Database.LastUnknownWrite?.Deploy != start.Deploy && step.Catalog.Now.Epoch == start.Epoch;

    public bool HasDefined(string routine) => _definedRoutines.Contains(routine);

    /// <summary>Whether the table has gained or lost a child that has rows.</summary>
    public bool WasRegrouped(Table table) => _regrouped.Contains(table);

    /// <returns>Null for a table that the deploy creates.</returns>
    public DeployedTable? Deployed(Step step, Table table)
    {
        if (step.Catalog.IsNew(table))
        {
            return null;
        }

        if (!_deployed.TryGetValue(table, out var deployed))
        {
            deployed = IsAskedOfDatabase ? DeployedShapes.Of(step, table) : new(DeployedShapes.NameOf(step, table));
            _deployed[table] = deployed;
        }

        return deployed;
    }

    /// <summary>The rows of the table and its children before the step.</summary>
    public RowSet RowsOf(Step step, Table table)
    {
        if (!_rows.TryGetValue(table, out var rows))
        {
            rows = FirstRowsOf(step, table);
            _rows[table] = rows;
        }

        return rows;
    }

    /// <summary>What the step's own write would do.</summary>
    public ProjectedWrite WriteOf(Step step, Table table, DataOperation write)
    {
        if (_latestWrite is { } latest && ReferenceEquals(latest.Operation, write))
        {
            return latest.Write;
        }

        var projected = ProjectedWrite.Of(step, table, write, RowsOf(step, table));
        _latestWrite = (write, projected);
        return projected;
    }

    /// <summary>Takes note of a step that is about to take effect.</summary>
    public void Note(Step step)
    {
        if (step.Table is { } table)
        {
            NoteOnTable(step, table);
        }
        else
        {
            NoteOnDatabase(step);
        }

        _latestWrite = null;
    }

    private static bool SurelyRunsOnce(Step step) =>
        step.Frame is { IsGuarded: false, IsInLoop: false, Calls.Count: 0 };

    private static ListedRows NoRows(Step step, Table table)
    {
        var types = table.Columns.ToDictionary(column => column.Name, column => PieceReader.TypeOf(step, column));
        return new ListedRows([], column => SqlPiece.Text("NULL").As(types.GetValueOrDefault(column)));
    }

    private RowSet FirstRowsOf(Step step, Table table)
    {
        if (Deployed(step, table) is { } deployed)
        {
            var name = Identifier.Quote(step.Database.Deploy.DeployedName(table));
            return table.IsForeign || table.IsTemporary ? RowSet.Unknown : new DeployedRows(deployed, name);
        }

        var mayHaveOtherRows = table.IsDoubtful || table.IsForeign || step.Database.Deploy.MayPredate.Contains(table);
        if (mayHaveOtherRows || !_created.Remove((table.Schema.Name, table.Name), out var rowsOf))
        {
            return RowSet.Unknown;
        }

        return rowsOf(table);
    }

    private void NoteOnDatabase(Step step)
    {
        switch (step.Operation)
        {
            case CreateTable create:
                NoteCreation(step, create);
                break;
            case CreateRoutine routine:
                _definedRoutines.Add(routine.Name.Name);
                break;
            case MoveObject move when step.Catalog.Find(move.Object) is Table table:
                // A new table is recognized by the name that it was created with.
                _rows[table] = RowsOf(step, table);
                break;
            case DropObjects drop:
                foreach (var dropped in drop.Objects.Select(step.Catalog.Find).OfType<Table>())
                {
                    Regroup(Ancestors(dropped));
                }

                break;
            case StatementStarts { Statement: var statement }:
                _isLost |= statement.Operations.Any(operation => WritesThroughView(step, operation));
                _isLost |= ChangesHowRowsAreWritten(statement.Text);
                break;
            case RenameEnumLabel or DefineUnlisted or MoveObject { Object.Kind: ObjectKind.Schema }:
            case TransactionControl { Action: TransactionAction.Rollback or TransactionAction.RollbackToSavepoint }:
                _isLost = true;
                break;
        }
    }

    private static bool ChangesHowRowsAreWritten(SqlText statement)
    {
        var lexer = statement.Lexer;
        var isSet = lexer.IsWord(lexer.NextSignificant(), "set"u8);
        return isSet && SettingsThatChangeRows.Any(setting => statement.Find(setting) is not null);
    }

    private static bool WritesThroughView(Step step, Operation operation) =>
        operation is DataOperation write && step.Catalog.FindRelation(write.Table.Name) is View;

    private void NoteCreation(Step step, CreateTable create)
    {
        var name = (step.Catalog.SchemaFor(create.Name).Name, create.Name.Name);
        if (create.EmptiesOnCommit || !SurelyRunsOnce(step))
        {
            _created.Remove(name);
        }
        else if (create.As is { WithData: true })
        {
            var query = ColumnProjections.QueryOf(step);
            _created[name] = table => new SelectedRows(query, [.. table.Columns.Select(column => column.Name)]);
        }
        else
        {
            _created[name] = table => NoRows(step, table);
        }
    }

    private void NoteOnTable(Step step, Table table)
    {
        // This is the last chance to describe the table as it was deployed.
        var before = RowsOf(step, table);
        switch (step.Operation)
        {
            case Truncate truncate:
                NoteTruncate(step, table, truncate);
                break;
            case DataOperation write:
                NoteWrite(step, table, write, before);
                break;
            case SetParent link:
                var parent = link.IsPartition ? table : step.Catalog.FindTable(link.Other);
                Regroup(parent is null ? [] : Ancestors(parent).Prepend(parent));
                break;
            default:
                NoteColumnChange(step, table);
                break;
        }
    }

    private void NoteColumnChange(Step step, Table table)
    {
        if (ColumnProjections.Of(step, table) is not { } change)
        {
            return;
        }

        var value = SurelyRunsOnce(step) ? change.Value : SqlPiece.Unknown;
        foreach (var member in table.WithDescendants())
        {
            SetColumn(step, member, change.Column, value);
        }
    }

    private void NoteWrite(Step step, Table table, DataOperation write, RowSet before)
    {
        var projected = SurelyRunsOnce(step)
            ? WriteOf(step, table, write)
            : ProjectedWrite.Unfollowed(table, write, before);
        _rows[table] = projected.After;
        _writtenRows.Add(projected.Written);
        NoteWritten(table);

        var effects = new WriteEffects(step, table, write);
        _isLost |= effects.MayWriteAnywhere;
        foreach (var thinned in effects.Thinned)
        {
            _rows[thinned] = new ThinnedRows(RowsOf(step, thinned));
            NoteWritten(thinned);
        }

        foreach (var column in effects.Changed)
        {
            SetColumn(step, column.Table, column.Name, SqlPiece.Unknown);
            NoteWritten(column.Table);
        }
    }

    private void NoteTruncate(Step step, Table table, Truncate truncate)
    {
        var isSure = SurelyRunsOnce(step) && !truncate.Table.Only;
        foreach (var emptied in DataChanges.Truncated(table, truncate))
        {
            NoteWritten(emptied);
            _isLost |= new WriteEffects(step, emptied, truncate).MayWriteAnywhere;
            _rows[emptied] = isSure ? NoRows(step, emptied) : RowSet.Unknown;
        }
    }

    /// <summary>Rows of a table are also rows of its parents, and may be those of its children.</summary>
    private void NoteWritten(Table table)
    {
        _written.Add(table);
        Forget(table.WithDescendants().Skip(1).Concat(Ancestors(table)));
    }

    private void Regroup(IEnumerable<Table> tables)
    {
        _regrouped.UnionWith(tables);
        Forget(_regrouped);
    }

    private void Forget(IEnumerable<Table> tables)
    {
        foreach (var table in tables)
        {
            _rows[table] = RowSet.Unknown;
        }
    }

    private void SetColumn(Step step, Table table, string column, SqlPiece value)
    {
        var values = new Dictionary<string, SqlPiece> { [column] = value };
        _rows[table] = new ComputedRows(RowsOf(step, table), new RowScope(table.Name), values);
    }
}
