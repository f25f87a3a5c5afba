using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows.Expressions;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Rows;

/// <summary>
/// What the checks of a domain, as in <c>CREATE DOMAIN price AS int CHECK (VALUE &gt; 0)</c>, say of a column's values.
/// </summary>
internal static class DomainChecks
{
    /// <summary>The valid checks of a type, and of the domains under it.</summary>
    public static IEnumerable<WrittenExpr> Of(SqlType? type)
    {
        if (type is not { IsArray: false, Definition: Domain domain })
        {
            return [];
        }

        var ownChecks = domain.Checks.Values.OfType<WrittenExpr>();
        return ownChecks.Concat(Of(domain.BaseType));
    }

    /// <summary>True in the rows in which the column's value passes every check.</summary>
    public static Term Accept(IReadOnlyRowFacts rows, IEnumerable<WrittenExpr> checks, Column column, RowGroup group)
    {
        return Terms.All(checks.Select(Passes));

        Term Passes(WrittenExpr check)
        {
            var checkOnColumn = new BoundExpr(check, [("value", column)]);
            return Terms.IsNotFalse(Evaluator.Stored(rows, checkOnColumn, group));
        }
    }
}
