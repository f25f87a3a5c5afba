using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows.Expressions;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Rows;

/// <summary>What the checks of a domain say of a column's values.</summary>
internal static class DomainChecks
{
    /// <summary>The valid checks of a type, and of the domains under it.</summary>
    public static IEnumerable<WrittenExpr> Of(SqlType? type) =>
        type is { IsArray: false, Definition: Domain domain }
            ? domain.Checks.Values.OfType<WrittenExpr>().Concat(Of(domain.BaseType))
            : [];

    public static Term Accept(IReadOnlyRowFacts rows, IEnumerable<WrittenExpr> checks, Column column, RowGroup group) =>
        Terms.All(
            checks.Select(check =>
                Terms.IsNotFalse(Evaluator.Stored(rows, new BoundExpr(check, [("value", column)]), group))
            )
        );
}
