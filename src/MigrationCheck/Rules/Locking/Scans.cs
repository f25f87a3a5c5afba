using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Partitions;
using MigrationCheck.Replay.Rows;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Rules.Locking;

/// <summary>When PostgreSQL has to read a whole table, and when it can do without.</summary>
internal static class Scans
{
    /// <summary>Whether each partition has an equal index, which PostgreSQL attaches instead of building one.</summary>
    public static bool EveryPartitionHasIndex(Table table, IndexShape index)
    {
        // Partitions that are made at run time are known only by their names, such as events_2024 for events.
        var prefix = $"{table.Name}_";
        var likelyPartitions = table
            .Schema.Relations.Values.OfType<Table>()
            .Where(other => other.IsAssumed && other.Name.StartsWith(prefix, StringComparison.Ordinal));
        var partitions = table.Children.Concat(likelyPartitions).ToList();

        bool HasIndex(Table partition) => partition.Indexes.Any(own => !own.IsAttached && own.Shape.IsLike(index));
        return partitions.Count > 0 && partitions.TrueForAll(HasIndex);
    }

    /// <summary>Whether the valid CHECKs of a table imply the bounds that it is attached with.</summary>
    public static bool ChecksStateBounds(Step step, Table partition, SetParent attach)
    {
        if (step.Table is not { PartitionKey: not null } parent || attach.Bound is not { } bound)
        {
            // Without the key there is nothing to compare a CHECK with.
            return partition.Constraints.Any(constraint => constraint is { IsValid: true, Check: not null });
        }

        var anyRow = new PartitionRow(step.Rows, partition, new RowGroup(step.Rows.Unconstrained));
        return !anyRow.IsPossible(Terms.Not(anyRow.IsWithin(parent, bound)));
    }

    /// <summary>Whether a type change builds an index again, even if it leaves the table as it is.</summary>
    public static bool RebuildsIndexes(Column column, SqlType newType)
    {
        var indexes = column.Dependents.Select(dependency => dependency.Dependent).OfType<TableIndex>();
        return indexes.Any(index => HasExpressionOrPredicate(index.Shape) || SortsDifferently(column.Type, newType));
    }

    /// <summary>PostgreSQL does not check a foreign key that comes with a new column without a default.</summary>
    public static bool IsForeignKeyOfEmptyColumn(AddConstraint add) =>
        add is { References: not null, DeclaredIn: AddColumn { Definition: { Default: null, Generated: null } } };

    /// <summary>Whether PostgreSQL can tell from the column's constraints that it holds no NULL.</summary>
    public static bool IsKnownNotNull(Column column) =>
        column.NotNull is { IsValid: true }
        || column.Constraints.Any(constraint =>
            constraint is { IsValid: true, Check: { } check } && RulesOutNull(check.Tree, check, column)
        );

    private static bool HasExpressionOrPredicate(IndexShape index) =>
        index.Where is not null || index.Keys.Any(key => key.Column is null);

    // These types are stored alike, but they sort by different operators.
    private static bool SortsDifferently(SqlType? oldType, SqlType newType) =>
        oldType?.Name switch
        {
            "timestamp" => newType.Name == "timestamptz",
            "timestamptz" => newType.Name == "timestamp",
            "text" or "varchar" => newType.Name == "citext",
            "citext" => newType.Name is "text" or "varchar",
            _ => false,
        };

    // PostgreSQL's own proof is this plain: it looks for an IS NOT NULL test among the terms of the CHECK.
    private static bool RulesOutNull(Expr test, BoundExpr check, Column column)
    {
        bool IsTheColumn(Expr value) => value is ColumnRef name && check.Columns.Contains((name.Name, column));

        return test switch
        {
            NullTest { IsNull: false } isNotNull => IsTheColumn(isNotNull.Value),
            Logic { Kind: LogicKind.Not, Operands: [NullTest { IsNull: true } isNull] } => IsTheColumn(isNull.Value),
            Logic { Kind: LogicKind.And } => test.Operands.Any(term => RulesOutNull(term, check, column)),
            Logic { Kind: LogicKind.Or } => test.Operands.All(term => RulesOutNull(term, check, column)),
            _ => false,
        };
    }
}
