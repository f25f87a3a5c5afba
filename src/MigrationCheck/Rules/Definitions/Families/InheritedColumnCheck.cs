using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Changes;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Rules.Definitions.Families;

/// <summary>Checks changes to columns that a table shares with its parents or children, or is partitioned by.</summary>
internal sealed class InheritedColumnCheck : FamilyCheck
{
    private const int FirstVersionWithIdentityInPartitions = 17;
    private const int FirstVersionWithInheritedNotNull = 18;

    public override bool LooksAt(Operation operation) =>
        operation is AddColumn or (ColumnOperation and not (UseColumn or SetDefault));

    protected override IEnumerable<Objection> Objections(Step step)
    {
        if (step.Table is not { } table || table is { Parents: [], Children: [], IsPartitioned: false })
        {
            return [];
        }

        var objections = step.Operation switch
        {
            AddColumn add => OfAdd(step, table, add.Definition),
            _ when step.Column is { } column => OfChange(step, column)
                .OfType<Objection>()
                .Select(found => found.Given(column)),
            _ => [],
        };
        return objections.Select(objection => objection.Given(table));
    }

    private static IEnumerable<Objection> OfAdd(Step step, Table table, ColumnDefinition definition)
    {
        if (table.IsPartition)
        {
            var message = $"no column can be added to {table.DisplayName}, which is a partition";
            yield return Objection.WrongKind(message, $"Add it to {table.Parents[0].DisplayName}.");
        }

        if (OnlyParent.Refusal(step, $"adding the column {definition.Name}") is { } ofOnly)
        {
            yield return ofOnly;
        }

        if (definition.IsIdentity && table is { IsPartitioned: false, Children: [var heir, ..] })
        {
            var message = $"no identity column can be added to {table.DisplayName} while other tables inherit from it";
            yield return Objection.BadTable(message, "Add a plain column, and then its identity.").Given(heir);
        }

        var type = definition.Type is null ? null : step.Catalog.Resolve(definition.Type);
        foreach (var own in table.Children.Select(child => child.FindColumn(definition.Name)).OfType<Column>())
        {
            if (ChildShape.SurelyDiffer(type, ChildShape.DeclaredType(own)))
            {
                var message = $"the new column has the type {type}, but its namesake {own.DisplayName} has {own.Type}";
                yield return Objection.Mismatch(message, "Give both columns the same type.").Given(own, own.Table);
            }
        }
    }

    private static Objection?[] OfChange(Step step, Column column)
    {
        var table = column.Table;
        var version = step.Database.PostgresVersion;
        return step.Operation switch
        {
            DropColumn =>
            [
                Inherited(column, "be dropped"),
                InPartitionKey(InheritedDrops.ColumnsDropped(column, step.Only), "be dropped"),
                table.IsPartitioned ? OnlyParent.Refusal(step, $"dropping {column.DisplayName}") : null,
            ],
            RenameColumn =>
            [
                OnlyParent.Refusal(step, $"renaming {column.DisplayName}"),
                Inherited(column, "be renamed"),
                SharedWithOtherParent(column, "be renamed"),
            ],
            AlterType =>
            [
                Inherited(column, "change its type"),
                InPartitionKey(Inheritance.InFamily(column, step.Only), "change its type"),
                OnlyParent.Refusal(step, $"changing the type of {column.DisplayName}"),
                SharedWithOtherParent(column, "change its type"),
            ],
            DropNotNull when table.IsPartition || version >= FirstVersionWithInheritedNotNull =>
            [
                RequiredByParent(column),
            ],
            SetNotNull when table.IsPartitioned && IsNullableEverywhere(column) =>
            [
                OnlyParent.Refusal(step, $"making {column.DisplayName} NOT NULL"),
            ],
            SetGenerated { Expression: null } when column.Generated is not null =>
            [
                OnlyParent.Refusal(
                    step,
                    $"dropping the expression of {column.DisplayName}",
                    SqlStates.FeatureNotSupported
                ),
                Inherited(column, "lose its expression"),
            ],
            SetIdentity when version >= FirstVersionWithIdentityInPartitions =>
            [
                table.IsPartitioned ? OnlyParent.Refusal(step, $"changing the identity of {column.DisplayName}") : null,
                table.IsPartition ? Inherited(column, "gain or lose an identity") : null,
            ],
            _ => [],
        };
    }

    private static Objection? Inherited(Column column, string change)
    {
        if (column.Originals.FirstOrDefault() is not { } original)
        {
            return null;
        }

        var parent = original.Table.DisplayName;
        var message = $"{column.Description} is inherited from {parent}, so it cannot {change} on its own";
        return Objection.BadTable(message, $"Make the change in {parent}.").Given(original);
    }

    private static bool IsInPartitionKey(Column column) =>
        column.Table.PartitionKey is { } key && key.Reads.Contains(column);

    private static bool IsNullableEverywhere(Column column) =>
        Inheritance.InFamily(column, only: false).All(copy => copy.NotNull is null);

    private static Objection? InPartitionKey(IEnumerable<Column> columns, string change)
    {
        if (columns.FirstOrDefault(IsInPartitionKey) is not { } part)
        {
            return null;
        }

        return Objection
            .BadTable(
                $"{part.Description} is part of its table's partition key, so it cannot {change}",
                "Create a new partitioned table, and move the rows into it."
            )
            .Given(part.Table);
    }

    private static Objection? SharedWithOtherParent(Column column, string change)
    {
        var family = Inheritance.InFamily(column, only: false).ToHashSet();
        foreach (var copy in family)
        {
            if (copy.Originals.FirstOrDefault(original => !family.Contains(original)) is { } other)
            {
                var message =
                    $"{copy.Description} is also inherited from {other.Table.DisplayName}, so it cannot {change}";
                const string Help = "Use NO INHERIT for one parent, change both parents, and then use INHERIT again.";
                return Objection.BadTable(message, Help).Given(copy.Table, other);
            }
        }

        return null;
    }

    private static Objection? RequiredByParent(Column column)
    {
        var required = column
            .Originals.Select(original => original.NotNull)
            .FirstOrDefault(notNull => notNull is { NoInherit: false });
        if (required is null || column.NotNull is null)
        {
            return null;
        }

        var parent = required.Table.DisplayName;
        var message = $"{column.Description} must stay NOT NULL while it is so in {parent}";
        return Objection.BadTable(message, $"Drop NOT NULL in {parent}.").Given(required);
    }
}
