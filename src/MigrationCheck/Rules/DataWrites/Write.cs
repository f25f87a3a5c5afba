using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Changes;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows;
using MigrationCheck.Replay.Rows.Expressions;
using MigrationCheck.Replay.Rows.Queries;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Rules.DataWrites;

/// <summary>
/// An INSERT, UPDATE or DELETE as it bears on one table. It is a statement of the migration, or one that a foreign
/// key's action runs.
/// </summary>
internal sealed class Write(Step step, Table table, DataOperation operation)
{
    public Step Step { get; } = step;

    public Table Table { get; } = table;

    public DataOperation Operation { get; } = operation;

    /// <summary>The foreign keys whose actions lead from the migration's statement to this write.</summary>
    public IReadOnlyList<Constraint> Through { get; init; } = [];

    public IReadOnlyRowFacts Facts => Step.Rows;

    public IReadOnlyWriteLog Log => Step.Database.WriteLog;

    public QueryEvaluator Queries { get; } = new(step.Rows);

    /// <summary>What the statement's own query sees.</summary>
    public Place Place => field ??= Place.Of(Step).With(Queries, Operation.With);

    /// <summary>The rows that may be written.</summary>
    public List<WrittenRow> Rows => field ??= DescribeRows().FindAll(row => IsPossible(row, Constant.True));

    /// <summary>How a message names the migration's statement.</summary>
    public string Command =>
        Step.Operation switch
        {
            DataOperation { IsInMerge: true } => "MERGE",
            Insert { Source: null } => "COPY",
            Insert => "INSERT",
            Update { ProposedBy: not null } => "ON CONFLICT DO UPDATE",
            Update => "UPDATE",
            _ => "DELETE",
        };

    /// <summary>Whether the statement may give the column another value.</summary>
    public bool Sets(Column column)
    {
        if (Operation is not Update)
        {
            return Operation is Insert;
        }

        return column.Generated is { } expression
            ? expression.Columns.Any(read => read.Column != column && Sets(read.Column))
            : AssignedTo(column) is not null;
    }

    public Expr? AssignedTo(Column column) =>
        (Operation as Update)?.Assignments.FirstOrDefault(assignment => assignment.Column == column.Name)?.Value;

    /// <summary>
    /// Whether ON CONFLICT only copies these columns from the proposed row, which the INSERT answers for.
    /// </summary>
    public bool TakesProposed(IEnumerable<Column> columns) =>
        Operation is Update { ProposedBy: { } insert }
        && columns.All(column =>
            AssignedTo(column) is { } value
                ? value == new ColumnRef("excluded", column.Name)
                : insert.ConflictColumns.Contains(column.Name)
        );

    /// <summary>Whether a condition can be true in a row that is written.</summary>
    /// <param name="values">The values that the condition is about, whose origins may say more about them.</param>
    public bool IsPossible(WrittenRow row, Term condition, IEnumerable<Term>? values = null)
    {
        var goal = Terms.And(condition, row.IsWritten);
        if (goal is Constant constant)
        {
            return constant.Truth == true;
        }

        var facts = row.Before is null ? [] : ConstraintTerms.FactsOf(Facts, Table, row.Before);
        if (values is not null)
        {
            facts = facts.Concat(values.SelectMany(value => SourceFacts.OfValue(Facts, value)));
            facts = facts.Concat(row.Selection is { } selection ? SourceFacts.OfLists(Queries, selection) : []);
            facts = facts.Concat(
                row is { Scope: { } scope, Clauses: { } clauses } ? SourceFacts.Of(Facts, scope, clauses) : []
            );
        }

        return Solver.IsPossible(goal, facts);
    }

    /// <summary>What an UPDATE or DELETE does to an arbitrary row of a group.</summary>
    public WrittenRow Change(RowGroup before)
    {
        var target = new TargetRow(Facts, Operation, Table, before, Step.Frame.Scope);
        var assigned = new RowGroup(column =>
            AssignedTo(column) is { } value ? target.Assigned(column, value) : before[column]
        );
        var after = new RowGroup(column =>
            column.Generated is { } expression && Sets(column)
                ? Evaluator.Stored(Facts, expression, assigned)
                : assigned[column]
        );
        return new WrittenRow(after, target.IsPicked)
        {
            Before = before,
            Scope = target.Scope,
            Clauses = new FromClauses(Operation.From, Operation.Where, target.Scope.Sources[1..]),
        };
    }

    /// <summary>The row that an INSERT makes of the values that its query yields.</summary>
    public RowGroup RowFrom(Insert insert, Func<int, Term> outputAt, int outputCount)
    {
        var positions = Enumerable.Range(0, outputCount);
        var fields = positions.Select(position => Field.Of("", type: null, () => outputAt(position)));
        var output = new Source(Name: "", FieldList.Of([.. fields]), IsOpen: outputCount == 0);
        var row = new QueryRow(output, Exists: LazyTerm.Of(Constant.True));
        return InsertedRows.FromQuery(Facts, InsertedRows.TargetColumns(Table, insert), row)[0].Group;
    }

    private List<WrittenRow> DescribeRows()
    {
        if (Operation is not Insert insert)
        {
            return [.. Facts.Of(Table).Select(Change)];
        }

        var knowsTargets = insert.Columns.Count > 0 || !(Table.IsAssumed || Table.HasUnknownParts);
        if (knowsTargets && insert.Source is { Values: [] } query)
        {
            return [.. SelectedRows(insert, query, Place)];
        }

        return [.. InsertedRows.Of(Step, Table, insert).Select(rows => new WrittenRow(rows.Group, rows.Exists))];
    }

    private IEnumerable<WrittenRow> SelectedRows(Insert insert, Query query, Place place)
    {
        var columns = InsertedRows.TargetColumns(Table, insert);
        if (query.Branches.Count > 0)
        {
            var branches = query.IsUnion ? query.Branches : query.Branches.Take(1);
            return branches.SelectMany(branch => SelectedRows(insert, branch, place.With(Queries, query.With)));
        }

        if (query.Values.Count > 0)
        {
            var listed = InsertedRows.FromQuery(Facts, columns, Queries.Describe(query, place.Scope));
            return listed.Select(rows => new WrittenRow(rows.Group, rows.Exists));
        }

        var selection = new Selection(Queries, query, place);
        return InsertedRows
            .FromQuery(Facts, columns, selection.Row)
            .Select(rows => new WrittenRow(rows.Group, rows.Exists)
            {
                Scope = selection.Scope,
                Clauses = selection.Clauses,
                Selection = selection,
            });
    }
}
