using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;

namespace MigrationCheck.Rules.Definitions.Families;

/// <summary>Finds what neither a partition key nor a bound may hold, because it is not one value of one row.</summary>
internal static class ForbiddenParts
{
    private const string Help = "Write an expression that gives one value without reading other rows.";

    /// <param name="subject">What holds the expression, such as "the bound of logs_2030".</param>
    public static Objection? In(IReadOnlyCatalog catalog, Expr expression, string subject)
    {
        foreach (var part in expression.Flatten())
        {
            if (part is Subquery)
            {
                return Objection.Unsupported($"{subject} cannot hold a subquery", Help);
            }

            if (part is not Call { Partition: null } call || catalog.FindRoutines(call.Function).Count > 0)
            {
                continue;
            }

            var name = call.Function.Name;
            var overloads = call.Function.Schema is null ? SystemCatalog.Functions(name) : [];
            if (overloads.Count > 0 && overloads.All(overload => overload.Kind == FunctionKind.Aggregate))
            {
                return new Objection(SqlStates.GroupingError, $"{subject} cannot call the aggregate {name}()", Help);
            }

            if (overloads.Count > 0 && Builtins.ReturnsSet(name))
            {
                return Objection.Unsupported($"{subject} cannot call {name}(), which returns a set", Help);
            }
        }

        return null;
    }
}
