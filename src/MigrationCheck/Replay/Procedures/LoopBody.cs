using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;
using MigrationCheck.Replay.Rows;
using MigrationCheck.Replay.Rows.Expressions;
using MigrationCheck.Replay.Rows.Queries;

namespace MigrationCheck.Replay.Procedures;

/// <summary>Tells from the body of a FOR loop whether one round can stand for all of them.</summary>
internal sealed class LoopBody(IReadOnlyList<Statement> body, IReadOnlyRowFacts rows)
{
    private readonly List<Operation> _operations = body.AllOperations();

    /// <summary>Whether it only assigns variables other than the loop's own, and adds or updates rows.</summary>
    public bool IsTame(LoopRows loopRows) =>
        _operations.TrueForAll(IsTame) && !Assigned(_operations).Intersect(loopRows.Targets).Any();

    /// <summary>The UPDATEs that run in every round, each the only write to its table.</summary>
    public List<(Update Update, Table Table)> SureUpdates()
    {
        var writtenTables = _operations.OfType<DataOperation>().Select(TableOf).ToList();
        if (_operations.Exists(operation => operation is Leave) || TablesReadByValues().Overlaps(writtenTables))
        {
            return [];
        }

        var updates = new List<(Update, Table)>();
        foreach (var statement in body)
        {
            if (statement.Operations.OfType<DataOperation>().ToList() is not [Update update] || !PicksPlainly(update))
            {
                continue;
            }

            if (TableOf(update) is { } table && writtenTables.Count(written => written == table) == 1)
            {
                updates.Add((update, table));
            }
        }

        return updates;
    }

    /// <summary>The variables that a round may assign once the UPDATE has run.</summary>
    public IEnumerable<string> AssignedAfter(Update update) =>
        Assigned(_operations.SkipWhile(operation => !ReferenceEquals(operation, update)));

    /// <summary>The variables that the operations assign. An assignment to <c>r.id</c> counts for <c>r</c>.</summary>
    private static IEnumerable<string> Assigned(IEnumerable<Operation> operations) =>
        operations
            .SelectMany(operation =>
                operation switch
                {
                    Assign assign => [assign.Variable],
                    Loop loop => loop.Variables,
                    _ => [],
                }
            )
            .Select(name => name.Split('.')[0]);

    /// <summary>Whether a row is picked depends on nothing that another round could change.</summary>
    private static bool PicksPlainly(Update update) =>
        update is { From: [], With: [], IsInMerge: false, Where: { } where }
        && !where.Flatten().Exists(part => part is Subquery);

    private bool IsTame(Operation operation) =>
        operation switch
        {
            Insert or Update => IsTame((DataOperation)operation),
            CallRoutine call => ChangesNothing(call),
            _ => operation is Assign or Select or Abort or Leave or Branch or Loop or TryBlock or DoBlock,
        };

    private bool IsTame(DataOperation write)
    {
        if (TableOf(write) is not { Parents.Count: 0, Children.Count: 0 } table)
        {
            return false;
        }

        var assigned = (write as Update)?.Assignments.Select(assignment => assignment.Column) ?? [];
        var referenced = table.ReferencingKeys.SelectMany(key => key.References?.Columns ?? []);
        return !referenced.Any(column => assigned.Contains(column.Name))
            && Triggers.FiredBy(write, table).TrueForAll(trigger => OnlyComputes(trigger.Function));
    }

    private bool ChangesNothing(CallRoutine operation)
    {
        var routines = rows.Catalog.FindRoutines(operation.Call.Function);
        if (!routines.Any())
        {
            return !operation.IsForEffect || Builtins.IsHarmless(operation.Call.Function);
        }

        return routines.All(routine => !routine.Definition.IsVolatile || OnlyComputes(routine));
    }

    private bool OnlyComputes(Routine? routine)
    {
        return routine?.Definition.Body.Value is not null && routine.Operations.All(Computes);

        bool Computes(Operation operation) =>
            operation is CallRoutine call
                ? !call.IsForEffect && !rows.Catalog.FindRoutines(call.Call.Function).Any()
                : operation is Assign or Select or Abort or Leave or Branch or Loop or TryBlock or DoBlock;
    }

    /// <summary>What the body's values read. An earlier round may have changed it, if the body writes it too.</summary>
    private HashSet<CatalogObject?> TablesReadByValues()
    {
        var values = _operations.SelectMany(operation =>
            operation switch
            {
                // INSERT ... RETURNING id INTO a variable reads only the row that it has just made.
                Assign { Value: Subquery { Query.HasRow: true } } => [],
                Assign assign => [assign.Value],
                Update update => update.Assignments.Select(assignment => assignment.Value),
                _ => [],
            }
        );
        var reads = new HashSet<CatalogObject>();
        new QueryEvaluator(rows, reads).Read(values, new Scope());
        return [.. reads];
    }

    private Table? TableOf(DataOperation write) => rows.Catalog.FindTable(write.Table.Name);
}
