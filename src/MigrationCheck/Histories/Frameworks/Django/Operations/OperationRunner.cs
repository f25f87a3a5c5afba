using MigrationCheck.Histories.Frameworks.Django.Editing;
using MigrationCheck.Histories.Frameworks.Django.Models;
using MigrationCheck.Histories.Frameworks.Django.Reading;
using MigrationCheck.Histories.Frameworks.Django.Scripting;
using MigrationCheck.Languages;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Histories.Frameworks.Django.Operations;

/// <summary>Applies the operations of a migration to the models, and sends their SQL.</summary>
internal sealed class OperationRunner(Workbench bench, PythonRunner python)
{
    private const int MaxNesting = 16;

    /// <summary>The first argument of an operation from another package need not be a model.</summary>
    private static readonly HashSet<string> OperationsOnExistingModels =
    [
        .. "DeleteModel RenameModel AlterModelTable AlterModelTableComment AlterModelOptions".Split(' '),
        .. "AlterModelManagers AlterOrderWithRespectTo AlterUniqueTogether AlterIndexTogether".Split(' '),
        .. "AddField AlterField RemoveField RenameField".Split(' '),
        .. "AddIndex AddIndexConcurrently RemoveIndex RemoveIndexConcurrently RenameIndex".Split(' '),
        .. "AddConstraint AddConstraintNotValid AlterConstraint RemoveConstraint ValidateConstraint".Split(' '),
    ];

    private readonly ModelOperations _models = new(bench);
    private readonly FieldOperations _fields = new(bench);
    private readonly KeyOperations _keys = new(bench);
    private int _nesting;

    /// <param name="list">Null stands for no operations.</param>
    /// <param name="place">Where an operation is reported that has no place of its own.</param>
    public void RunAll(Value? list, Place place)
    {
        if (list is null || list.IsNull)
        {
            return;
        }

        _nesting++;
        var operations = _nesting <= MaxNesting ? list.AsList : null;
        foreach (var value in operations?.ToList() ?? [Value.Unknown])
        {
            python.CountStep();
            if (Construction.Of(value, IsOperationClass) is { } operation)
            {
                Run(operation, operation.Place.File == place.File ? operation.Place : place);
            }
            else
            {
                bench.Sender.Place = place;
                bench.GiveUp("operations that are only known when the migration runs");
            }
        }

        _nesting--;
    }

    private static bool IsOperationClass(string name) =>
        !name.EndsWith("Mixin", StringComparison.Ordinal) && name != "object";

    private void Run(Construction operation, Place place)
    {
        bench.Sender.Place = place;
        var wasInProjectCode = bench.State.IsInProjectCode;
        bench.State.IsInProjectCode |= operation.Local is not null || operation.Name == "RunPython";
        if (operation.Local is { } custom && custom.Class.Find("database_forwards") is FunctionValue forwards)
        {
            RunCustom(operation, forwards.BoundTo(custom));
        }
        else
        {
            RunBuiltIn(operation);
        }

        bench.State.IsInProjectCode = wasInProjectCode;
        if (operation.Local?.Class.Find("state_forwards") is FunctionValue changeState)
        {
            bench.State.IsComplete &= PythonRunner.LeavesStateAlone(changeState);
        }
    }

    /// <summary>Its own method sends the SQL, perhaps through its base. The base changes the models.</summary>
    private void RunCustom(Construction operation, FunctionValue forwards)
    {
        var hasKnownBase = operation.Name is not ("Operation" or "");
        if (bench.ChangesDatabase)
        {
            python.RunForwards(forwards, runBase: () => bench.State.Temporarily(() => RunBuiltIn(operation)));
        }

        if (hasKnownBase)
        {
            bench.ForStateOnly(() => RunBuiltIn(operation));
        }
    }

    private void RunBuiltIn(Construction operation)
    {
        var isUnderstood = !operation.Arguments.IsPartial && (TryRunSpecial(operation) || TryRunOnModel(operation));
        if (isUnderstood)
        {
            return;
        }

        // django-pgtrigger's operations make and drop triggers, and nothing else.
        var reason = $"the operation {operation.WrittenName}";
        if (operation.Path.StartsWith("pgtrigger.", StringComparison.Ordinal))
        {
            bench.Sender.Unknown(reason, Reach.NewObjects);
        }
        else
        {
            bench.GiveUp(reason);
        }
    }

    private bool TryRunSpecial(Construction operation)
    {
        var place = bench.Sender.Place;
        switch (operation.Name)
        {
            case "SeparateDatabaseAndState":
                if (bench.ChangesDatabase)
                {
                    bench.State.Temporarily(() => RunAll(operation[0, "database_operations"], place));
                }

                bench.ForStateOnly(() => RunAll(operation[1, "state_operations"], place));
                return true;
            case "RunSQL":
                if (bench.ChangesDatabase)
                {
                    RawSql.SendAll(bench.Sender, operation[0, "sql"] ?? operation.Setting("sql") ?? Value.Unknown);
                }

                bench.ForStateOnly(() => RunAll(operation[2, "state_operations"], place));
                return true;
            case "RunPython":
                if (bench.ChangesDatabase)
                {
                    python.Run(operation[0, "code"] ?? Value.Unknown, isAtomic: operation[2, "atomic"]?.AsBool == true);
                }

                return true;
            default:
                return TryRunPostgres(operation);
        }
    }

    private bool TryRunPostgres(Construction operation)
    {
        if (PostgresOperations.SqlOf(operation) is not { } sql)
        {
            return false;
        }

        if (operation["deterministic"]?.AsBool == false && operation[0, "name"]?.AsString is { } collation)
        {
            bench.Sender.Database.LooseCollations.Add(collation);
        }

        if (bench.ChangesDatabase)
        {
            bench.Sender.Send(sql);
        }

        return true;
    }

    private bool TryRunOnModel(Construction operation)
    {
        var modelName = operation.Name == "RenameModel" ? operation[0, "old_name"] : operation[0, "model_name"];
        if (bench.ModelNamed(modelName ?? operation["name"]) is not { } model)
        {
            return false;
        }

        if (OperationsOnExistingModels.Contains(operation.Name))
        {
            bench.Names.RequireModel(model);
        }

        return TryRunOnModel(model, operation);
    }

    private bool TryRunOnModel(Model model, Construction operation)
    {
        var name = operation[1, "name"]?.AsString;
        switch (operation.Name)
        {
            case "CreateModel":
                _models.Create(model.Key, operation);
                return true;
            case "DeleteModel":
                _models.Delete(model);
                return true;
            case "RenameModel" when operation[1, "new_name"]?.AsString is { } newName:
                _models.Rename(model, newName);
                return true;
            case "AlterModelTable" when operation[1, "table"] is not { IsUnknown: true }:
                _models.ChangeTable(model, operation[1, "table"]?.AsString);
                return true;
            case "AlterModelOptions" when operation[1, "options"]?.AsMap is { } options:
                _models.ChangeOptions(model, options);
                return true;
            case "AlterOrderWithRespectTo":
                _models.ChangeOrdering(model, isOrdered: operation[1, "order_with_respect_to"] is not null);
                return true;
            case "AlterModelTableComment":
                _models.ChangeComment(model, operation[1, "table_comment"]?.AsString ?? "");
                return true;
            case "AlterModelManagers" or "AlterConstraint":
                return true;
            case "AddField" when name is not null:
                _fields.Add(model, name, operation);
                return true;
            case "AlterField" when name is not null:
                _fields.Alter(model, name, operation);
                return true;
            case "RemoveField" when name is not null:
                _fields.Remove(model, name);
                return true;
            case "RenameField"
                when operation[1, "old_name"]?.AsString is { } oldName
                    && operation[2, "new_name"]?.AsString is { } newName:
                _fields.Rename(model, oldName, newName);
                return true;
            default:
                return TryRunOnKeys(operation, model, name);
        }
    }

    private bool TryRunOnKeys(Construction operation, Models.Model model, string? name)
    {
        var concurrently = operation.Name.EndsWith("Concurrently", StringComparison.Ordinal);
        switch (operation.Name)
        {
            case "AddIndex" or "AddIndexConcurrently":
                _keys.Add(model, operation[1, "index"], concurrently);
                return true;
            case "AddConstraint" or "AddConstraintNotValid":
                _keys.Add(model, operation[1, "constraint"], skipsValidation: operation.Name != "AddConstraint");
                return true;
            case "RemoveIndex" or "RemoveIndexConcurrently" when name is not null:
                bench.Names.RequireIndex(model, name);
                _keys.RemoveIndex(model, name, concurrently);
                return true;
            case "RemoveConstraint" when name is not null:
                _keys.RemoveConstraint(model, name);
                return true;
            case "ValidateConstraint" when name is not null:
                _keys.Validate(model, name);
                return true;
            case "RenameIndex" when operation[1, "new_name"]?.AsString is { } newName:
                _keys.RenameIndex(model, newName, operation);
                return true;
            case "AlterUniqueTogether":
                _keys.ChangeTogether(model, KeyKind.Unique, operation[1, "unique_together"]);
                return true;
            case "AlterIndexTogether":
                _keys.ChangeTogether(model, KeyKind.Index, operation[1, "index_together"]);
                return true;
            default:
                return false;
        }
    }
}
