using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Procedures;

namespace MigrationCheck.Rules.Routines;

/// <summary>Goes through the statements of a routine that can run, and finds the removed names that they use.</summary>
internal sealed class BodyReader
{
    private readonly Firing? _firing;
    private readonly QueryNames _names;
    private readonly NameScope _scope = new(outer: null);

    // A body that asks whether a name exists, as with to_regclass('users'), is taken to cope without it.
    private readonly HashSet<string> _testedNames = [];
    private RowShape? _lastResult;

    private BodyReader(LostNameIndex lost, Routine routine, Firing? firing, IReadOnlyList<Statement> body)
    {
        _firing = firing;
        _names = new QueryNames(lost, routine, VariablesOf(routine, body));
        foreach (var parameter in routine.Definition.Parameters)
        {
            if (parameter.Name is not null && lost.FindRelation(parameter.Type.Name, routine) is Table rowType)
            {
                _scope.Records[parameter.Name] = RowShape.Of(rowType);
            }
        }

        if (firing is not null)
        {
            _scope.Records["new"] = RowShape.Of(firing.Trigger.Table);
            _scope.Records["old"] = RowShape.Of(firing.Trigger.Table);
        }
    }

    /// <summary>The removed names whose use fails the routine.</summary>
    public List<RemovedName> Uses { get; } = [];

    /// <summary>The writes and calls through which it runs other routines, with the handlers around each.</summary>
    public List<(Operation Operation, Frame Frame)> Effects { get; } = [];

    /// <param name="firing">Null for a routine that is called.</param>
    public static BodyReader Read(LostNameIndex lost, Routine routine, Firing? firing, Frame frame)
    {
        // A body outside quotes is bound to its objects, and follows their renames.
        var isQuoted = routine.Definition.QuotedDefinition is not null;
        var body = isQuoted ? routine.Definition.Body.Value : null;
        var reader = new BodyReader(lost, routine, firing, body ?? []);
        reader.ReadUntilLeaving(body ?? [], frame);
        return reader;
    }

    public static string SqlStateOf(RemovedName removed) =>
        removed.Item is Column ? SqlStates.UndefinedColumn : SqlStates.UndefinedTable;

    private static HashSet<string> VariablesOf(Routine routine, IReadOnlyList<Statement> body)
    {
        var operations = body.AllOperations();
        var parameters = routine.Definition.Parameters.Select(parameter => parameter.Name).OfType<string>();
        var assigned = operations.OfType<Assign>().Select(assign => assign.Variable);
        var looped = operations.OfType<Loop>().SelectMany(loop => loop.Variables);
        return [.. parameters, .. assigned, .. looped];
    }

    /// <returns>Whether the statements surely end in RETURN, EXIT or an error.</returns>
    private bool ReadUntilLeaving(IReadOnlyList<Statement> statements, Frame frame)
    {
        foreach (var statement in statements)
        {
            _lastResult = null;
            foreach (var operation in statement.Operations)
            {
                var leaves = ReadOperation(operation, statement, frame);
                if (leaves)
                {
                    return true;
                }
            }
        }

        return false;
    }

    /// <returns>Whether nothing after the operation runs.</returns>
    private bool ReadOperation(Operation operation, Statement statement, Frame frame)
    {
        switch (operation)
        {
            case Branch branch:
                return ReadBranch(branch, statement, frame);
            case DoBlock block:
                return ReadUntilLeaving(block.Body, frame);
            case Loop loop:
                ReadLoop(loop, frame);
                return false;
            case TryBlock block:
                ReadTry(block, frame);
                return false;
            default:
                ReadNames(operation, frame);
                KeepFailingUses(frame);
                return operation is Leave or Abort;
        }
    }

    private bool ReadBranch(Branch branch, Statement statement, Frame frame)
    {
        // PostgreSQL resolves the whole condition, even the part that it then does not evaluate.
        _names.Constants.Clear();
        _names.Read(branch.Condition, _scope);
        KeepFailingUses(frame);
        if (_firing?.Decide(branch.Condition, statement) is { } holds)
        {
            return ReadUntilLeaving(holds ? branch.Then : branch.Else, frame);
        }

        if (branch.Condition.Flatten().Exists(MayTestExistence))
        {
            _testedNames.UnionWith(_names.Constants.Select(constant => constant.Split('.')[^1].Trim('"')));
        }

        var thenLeaves = ReadUntilLeaving(branch.Then, frame);
        var elseLeaves = ReadUntilLeaving(branch.Else, frame);
        return thenLeaves && elseLeaves;
    }

    private static bool MayTestExistence(Expr part) =>
        part switch
        {
            Call { Function.Name: "to_regclass" } or Operator { Symbol: "?" } => true,
            Subquery subquery => subquery.Query.From.Any(IsCatalog),
            _ => false,
        };

    private static bool IsCatalog(FromItem source) =>
        source switch
        {
            FromTable { Table.Name: var name } => name.Schema == "information_schema"
                || name.Name.StartsWith("pg_", StringComparison.Ordinal),
            FromJoin join => IsCatalog(join.Left),
            _ => false,
        };

    private void ReadLoop(Loop loop, Frame frame)
    {
        // The query of "FOR row IN SELECT ..." comes just before the loop, in the same statement.
        if (loop.Variables is [var row, ..] && _lastResult is not null)
        {
            _scope.Records[row] = _lastResult;
        }

        ReadUntilLeaving(loop.Body, frame);
    }

    private void ReadTry(TryBlock block, Frame frame)
    {
        ReadUntilLeaving(block.Body, frame with { Catches = [.. frame.Catches, .. block.Catches] });
        foreach (var handler in block.Handlers)
        {
            ReadUntilLeaving(handler, frame);
        }
    }

    private void ReadNames(Operation operation, Frame frame)
    {
        switch (operation)
        {
            case Select select:
                _lastResult = _names.ReadQuery(select.Query, _scope);
                break;
            case DataOperation write:
                _names.ReadWrite(write, _scope);
                Effects.Add((write, frame));
                break;
            case CallRoutine call:
                ReadArgumentsOfProcedure(call);
                Effects.Add((call, frame));
                break;
            case Assign assign:
                ReadAssignment(assign);
                break;
            case Leave leave:
                _names.Read(leave.Value, _scope);
                break;
            case CreateTable create:
                ReadCreation(create.Name, create.As?.Query);
                break;
            case CreateView create:
                ReadCreation(create.Name, create.Source.Query);
                break;
        }
    }

    // The arguments of other calls are read with the query that holds them, where their names are in scope.
    private void ReadArgumentsOfProcedure(CallRoutine call)
    {
        if (call.IsForEffect && _lastResult is null)
        {
            _names.Read(call.Call, _scope);
        }
    }

    private void ReadCreation(QualifiedName name, Query? query)
    {
        if (query is not null)
        {
            _names.ReadQuery(query, _scope);
        }

        _names.OwnRelations.Add(name.Name);
    }

    private void ReadAssignment(Assign assign)
    {
        // The value of SELECT INTO has been read as the statement's query.
        if (_lastResult is null)
        {
            _names.Read(assign.Value, _scope);
        }

        if (assign.Variable.Split('.') is [var record, var field])
        {
            _names.ReadField(_scope.Records.GetValueOrDefault(record), field);
        }
        else if (assign.Variable is not ("new" or "old"))
        {
            var copiedRow = assign.Value is ColumnRef other ? _scope.Records.GetValueOrDefault(other.Name) : null;
            _scope.Records[assign.Variable] = _lastResult ?? copiedRow ?? RowShape.Unknown();
        }
    }

    private void KeepFailingUses(Frame frame)
    {
        Uses.AddRange(_names.Found.Where(use => !_testedNames.Contains(use.Name) && !frame.Swallows(SqlStateOf(use))));
        _names.Found.Clear();
    }
}
