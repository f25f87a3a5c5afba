using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Replay.Rows.Queries;

/// <summary>Reads the search for orphans that is written as an outer join.</summary>
internal static class AntiJoin
{
    /// <summary>
    /// Turns <c>FROM users u LEFT JOIN teams t ON ... WHERE t.id IS NULL</c> into <c>FROM users u WHERE NOT EXISTS
    /// (...)</c>. The original yields every row that the result does. Any other query is returned as it is.
    /// </summary>
    public static Query AsNotExists(Query query)
    {
        if (
            query.From is not [FromJoin { KeepsLeft: true, KeepsRight: false, On: { } on, Right: FromTable right } join]
        )
        {
            return query;
        }

        var partner = right.Alias?.Name ?? right.Table.Name.Name;
        bool TestsForNoPartner(Expr test) =>
            test is NullTest { IsNull: true, Value: ColumnRef column } && column.Qualifier == partner;
        bool MayReadPartner(Expr value) =>
            value
                .Flatten()
                .Exists(part =>
                    part is Subquery || (part is ColumnRef column && (column.Qualifier ?? partner) == partner)
                );

        var tests = query.Where?.Terms(LogicKind.And).ToList() ?? [];
        var otherTests = tests.FindAll(test => !TestsForNoPartner(test));
        var outputs = query.Outputs.Select(output => output.Value);
        if (otherTests.Count == tests.Count || otherTests.Concat(outputs).Any(MayReadPartner))
        {
            return query;
        }

        var hasPartner = new Subquery(SubqueryKind.Exists, new Query { From = [right], Where = on }, []);
        var isOrphan = new Logic(LogicKind.Not, [hasPartner]);
        return query with { From = [join.Left], Where = new Logic(LogicKind.And, [.. otherTests, isOrphan]) };
    }
}
