using MigrationCheck.Diagnostics;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Rules.Definitions.Families;

/// <summary>The objections that the several ways of giving a table a parent have in common.</summary>
internal static class Parentage
{
    /// <param name="sqlState">It depends on the statement and the version.</param>
    public static Objection NotPartitioned(Table table, string sqlState) =>
        new Objection(
            sqlState,
            $"{table.Description} is not partitioned, so it has no partitions",
            "A table cannot be partitioned later. Create a new one with PARTITION BY, and attach this one to it."
        ).Given(table);

    /// <summary>What rules out a table as the parent of one that is or is not temporary.</summary>
    public static IEnumerable<Objection> OfLifetime(Table parent, bool childIsTemporary)
    {
        var isRefused = parent.IsPartitioned
            ? parent.IsTemporary != childIsTemporary
            : parent.IsTemporary && !childIsTemporary;
        if (isRefused)
        {
            var (own, other) = parent.IsTemporary ? ("temporary", "permanent") : ("permanent", "temporary");
            var message = $"the {own} {parent.Description} cannot have a {other} child";
            yield return Objection.WrongKind(message, "Make both tables temporary, or neither.").Given(parent);
        }
    }

    /// <summary>What rules out a table in INHERITS or INHERIT.</summary>
    public static IEnumerable<Objection> OfPlainParent(Table parent, bool childIsTemporary)
    {
        if (!parent.IsPartitioned && !parent.IsPartition)
        {
            return OfLifetime(parent, childIsTemporary);
        }

        var kind = parent.IsPartitioned ? "partitioned" : "a partition";
        var message = $"no table can inherit from {parent.DisplayName}, which is {kind}";
        return [Objection.WrongKind(message, "Use PARTITION OF for a partition, or LIKE for a copy.").Given(parent)];
    }

    public static Objection Repeated(Table parent) =>
        new Objection(
            SqlStates.DuplicateTable,
            $"{parent.Description} would be inherited from twice",
            "Name each parent once."
        ).Given(parent);
}
