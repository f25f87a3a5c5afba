using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Clauses;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;
using MigrationCheck.Replay.Typing;

namespace MigrationCheck.Rules.Definitions.Clauses;

/// <summary>Judges an expression by what its place in a definition allows.</summary>
internal sealed class PlacedExpression(ExpressionClause clause, Subject subject)
{
    private readonly List<Expr> _parts = clause.Value.Flatten();

    private bool IsGenerated => clause.Place is Place.Generated or Place.VirtualGenerated;

    private bool IsInIndex => clause.Place is Place.IndexKey or Place.IndexPredicate;

    /// <summary>How a message begins.</summary>
    private string Holder =>
        clause.Place switch
        {
            Place.Check => "A CHECK constraint",
            Place.Default when clause.Column is not null => $"The default of column {clause.Column}",
            Place.Default or Place.ParameterDefault => "A default",
            Place.Generated or Place.VirtualGenerated => $"Generated column {clause.Column}",
            Place.IndexKey => "The key of an index",
            Place.IndexPredicate => "The WHERE clause of an index",
            Place.Policy => $"Policy {subject.Name}",
            _ => $"The WHEN clause of trigger {subject.Name}",
        };

    public IEnumerable<Objection> Objections()
    {
        foreach (var objection in _parts.Select(ObjectionTo).OfType<Objection>())
        {
            yield return objection;
        }

        var mustBeImmutable = (IsGenerated || IsInIndex) && clause.Value is not ColumnRef;
        if (!mustBeImmutable)
        {
            yield break;
        }

        var check = subject.NewTypeCheck();
        check.TypeOf(clause.Value);

        // An expression that does not resolve fails on that first.
        if (check.Problems.Count > 0)
        {
            yield break;
        }

        var routines = check.Calls.Select(call => call.Overload.Routine).OfType<Routine>().ToList();
        if (check.Volatility is { AtLeast: > Volatility.Immutable } verdict)
        {
            yield return NotImmutable(verdict).Given(subject.ColumnsReadBy(clause.Value)).Given(routines);
        }

        if (clause.Place == Place.VirtualGenerated && routines is [var routine, ..])
        {
            var message = $"{Holder} is virtual, and so cannot call {routine.Description}, which is not built in.";
            yield return new Objection(SqlStates.FeatureNotSupported, message, "Add STORED.").Given(routine);
        }
    }

    private Objection NotImmutable(VolatilityVerdict verdict)
    {
        var help = IsGenerated
            ? "Use only immutable functions and casts, or fill a plain column in a trigger."
            : "Use only immutable functions and casts, or index a column that holds the value.";
        var message = $"{Holder} must be immutable, but {verdict.Cause} is not.";
        return new Objection(SqlStates.InvalidObjectDefinition, message, help);
    }

    private Objection? ObjectionTo(Expr part) =>
        part switch
        {
            Subquery when clause.Place != Place.Policy => new Objection(
                SqlStates.FeatureNotSupported,
                $"{Holder} cannot have a subquery.",
                "Do the lookup in a trigger's function, or use a foreign key."
            ),
            Call call => ObjectionTo(call),
            ColumnRef column => ObjectionTo(column),
            Star when IsGenerated && subject.IsWholeRow(part) => new Objection(
                SqlStates.InvalidObjectDefinition,
                $"{Holder} cannot read the whole row, which it is part of.",
                "Name the columns that it needs."
            ),
            _ => null,
        };

    private Objection? ObjectionTo(Call call)
    {
        const string Help = "Compute the value somewhere else, such as in a function or a trigger.";
        var name = call.Function.Name;
        if (call.Partition is not null)
        {
            return new Objection(SqlStates.WindowingError, $"{Holder} cannot call the window function {name}.", Help);
        }

        var builtins = call.Function.Schema is null or "pg_catalog" ? SystemCatalog.Functions(name) : [];
        var routines = subject.Catalog.FindRoutines(call.Function);
        if (builtins.Count + routines.Count == 0 || subject.Catalog.UnlistedNames.Contains(name))
        {
            return null;
        }

        if (routines.Count == 0 && builtins.All(function => function.Kind == FunctionKind.Aggregate))
        {
            return new Objection(SqlStates.GroupingError, $"{Holder} cannot call the aggregate {name}.", Help);
        }

        if (builtins.All(function => function.ReturnsSet) && routines.All(routine => routine.Definition.ReturnsSet))
        {
            var message = $"{Holder} cannot call {name}, which returns a set.";
            var help = clause.Place == Place.Policy ? "Call it in a subquery: x IN (SELECT f())." : Help;
            return new Objection(SqlStates.FeatureNotSupported, message, help).Given(routines);
        }

        return null;
    }

    private Objection? ObjectionTo(ColumnRef column)
    {
        // A parameter such as $1 is kept as a column.
        var name = column.Name;
        if (clause.Place == Place.Default && !name.StartsWith('$'))
        {
            const string Help = "Put a string in single quotes. A value that depends on a column needs a trigger.";
            var message = $"{Holder} reads {name} as a column, which a default cannot do.";
            return new Objection(SqlStates.FeatureNotSupported, message, Help);
        }

        if (Builtins.IsSystemColumn(name) && subject.HasColumns)
        {
            return ObjectionToSystemColumn(name);
        }

        if (IsGenerated && subject.IsGenerated(name))
        {
            var message = $"{Holder} cannot read {name}, which is generated too.";
            var objection = new Objection(
                SqlStates.InvalidObjectDefinition,
                message,
                "Repeat that column's expression."
            );
            return objection.Given(subject.ColumnsReadBy(column));
        }

        return IsInIndex ? IndexMethods.ObjectionToVirtualColumn(column, subject) : null;
    }

    private Objection? ObjectionToSystemColumn(string name)
    {
        const string Help = "Use the table's own columns.";
        var message = $"{Holder} cannot read the system column {name}.";

        // A plain key of such a type fails earlier, for want of an operator class.
        var lacksOperatorClass = clause is { Place: Place.IndexKey } && name is not ("ctid" or "tableoid");
        if (IsInIndex && !lacksOperatorClass)
        {
            return new Objection(SqlStates.FeatureNotSupported, message, Help);
        }

        var isRefused = (IsGenerated || clause.Place == Place.Check) && name != "tableoid";
        return isRefused ? new Objection(SqlStates.InvalidColumnReference, message, Help) : null;
    }
}
