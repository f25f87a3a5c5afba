using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;
using MigrationCheck.Replay.Typing;

namespace MigrationCheck.Rules.Definitions.Families;

/// <summary>Checks the PARTITION BY clause of a new table.</summary>
internal sealed class PartitionKeyCheck : FamilyCheck
{
    private const string UsePlainColumn = "Partition by a plain column that holds the value.";

    public override bool LooksAt(Operation operation) => operation is CreateTable { IsPartitioned: true };

    protected override IEnumerable<Objection> Objections(Step step)
    {
        if (step.Operation is not CreateTable { PartitionBy: { } key } create)
        {
            yield break;
        }

        if (create is { IsPartition: false, Parents.Count: > 0 })
        {
            yield return Objection.BadDefinition(
                $"partitioned table {create.Name} cannot inherit from another table",
                "Copy the columns with LIKE instead of INHERITS."
            );
        }

        if (key is { Strategy: PartitionStrategy.List, Keys.Count: > 1 })
        {
            yield return Objection.BadDefinition(
                $"table {create.Name} cannot be partitioned by LIST over more than one column",
                "Partition by one column, and partition each partition by the next."
            );
        }

        var columns = new NewColumns(step.Catalog, create);
        foreach (var objection in key.Keys.SelectMany(part => OfPart(step, create, columns, part)))
        {
            yield return objection;
        }
    }

    private static IEnumerable<Objection> OfPart(Step step, CreateTable create, NewColumns columns, IndexKey part)
    {
        var subject = $"the partition key of {create.Name}";
        var parts = part.Expression?.Tree.Flatten() ?? [];
        IEnumerable<string> names = part.Column is { } only
            ? [only]
            : parts.OfType<ColumnRef>().Select(read => read.Name);
        foreach (var name in names)
        {
            var mayBeWholeRow = name == create.Name.Name;
            if (Builtins.IsSystemColumn(name) && columns.Find(name) is null && name != "oid")
            {
                yield return Objection.BadDefinition($"{subject} cannot use the system column {name}", UsePlainColumn);
            }
            else if (columns.Lacks(name) && !mayBeWholeRow)
            {
                var message = $"{subject} names the column {name}, which the table does not have";
                yield return new Objection(SqlStates.UndefinedColumn, message, "Correct the name, or add the column.");
            }
            else if (columns.Find(name) is { IsGenerated: true })
            {
                yield return Objection.BadDefinition(
                    $"{subject} cannot use the generated column {name}",
                    "Partition by the column's expression, or fill a plain column."
                );
            }
        }

        if (part.Expression is { Tree: var expression } && OfExpression(step, create, columns, expression) is { } found)
        {
            yield return found;
        }
    }

    private static Objection? OfExpression(Step step, CreateTable create, NewColumns columns, Expr expression)
    {
        var subject = $"the partition key of {create.Name}";
        if (ForbiddenParts.In(step.Catalog, expression, subject) is { } forbidden)
        {
            return forbidden;
        }

        if (expression.WithoutCasts is Literal)
        {
            return Objection.BadDefinition($"{subject} cannot be a constant", UsePlainColumn);
        }

        var typed = columns.All.Select(column => new TypedColumn(column.Name, column.Type));
        var check = TypeCheck.For(step).Over(create.Name.Name, typed, isOpen: !columns.AreAllKnown);
        check.TypeOf(expression);
        return check.Volatility is { AtLeast: not Volatility.Immutable, Cause: { } cause }
            ? Objection.BadDefinition($"{subject} must be immutable, but {cause} is not", UsePlainColumn)
            : null;
    }
}
