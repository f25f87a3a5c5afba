using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows.Seeds;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Rows.Expressions;

/// <summary>The term for <c>currval</c>, which right after an INSERT is the id of the new row.</summary>
internal static class SequenceValue
{
    /// <returns>Null for any other call, and where the sequence is not known.</returns>
    public static Term? Of(IReadOnlyRowFacts rows, Call call)
    {
        if (call is not { Function: { Name: "currval", Schema: null or "pg_catalog" }, Arguments: [var argument] })
        {
            return null;
        }

        if (SequenceNamedBy(rows.Catalog, argument.WithoutCasts) is not { } sequence)
        {
            return null;
        }

        return new Unknown(ownNull: false) { OccursIn = rows.HolderOfLatestId(sequence) is { } holder ? [holder] : [] };
    }

    private static Sequence? SequenceNamedBy(IReadOnlyCatalog catalog, Expr name)
    {
        if (name is Literal literal)
        {
            return catalog.FindRelation(Identifier.Parse(literal.Value)) as Sequence;
        }

        if (name is not Call { Function.Name: "pg_get_serial_sequence", Arguments: [Literal table, Literal column] })
        {
            return null;
        }

        var owner = catalog.FindTable(Identifier.Parse(table.Value))?.FindColumn(column.Value);
        return owner is null ? null : GeneratedIds.SequenceOf(owner);
    }
}
