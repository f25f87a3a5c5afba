using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Rules.Messages;
using MigrationCheck.Rules.Values.Bounds;
using MigrationCheck.Rules.Values.Walking;

namespace MigrationCheck.Rules.Values;

/// <summary>Reports a B-tree index over JSON, arrays or bytes, whose entries may outgrow a third of a page.</summary>
internal sealed class IndexEntryTooLargeRule : IRule
{
    private const string Help =
        "Index a hash of the value, such as md5(value::text), or use a GIN index to search inside it.";

    public RuleDescriptor Descriptor => RuleCatalog.IndexEntryTooLarge;

    public bool LooksAt(Operation operation) =>
        operation is CreateIndex or AddConstraint { Index: not null } or AlterType or Insert or Update;

    public void Check(Step step, IOutcomes outcomes)
    {
        if (step.Table is not { } table || step.Frame.Swallows(SqlStates.ProgramLimitExceeded))
        {
            return;
        }

        var violation = step.Operation switch
        {
            CreateIndex create when !IsSkipped(create, table) => OfNewIndex(step, table, create.Index),
            AddConstraint { Index: { } index, UsingIndex: null } => OfNewIndex(step, table, index),
            AlterType change => OfTypeChange(step, change),
            DataOperation => OfWrite(step, table),
            _ => null,
        };
        if (violation is not null)
        {
            outcomes.Report(violation);
        }
    }

    private static bool IsSkipped(CreateIndex create, Table table) =>
        create.IfNotExists && table.Indexes.Any(index => index.Name == create.Name);

    private static Violation? OfNewIndex(Step step, Table table, IndexDefinition index)
    {
        var columns = index.Keys.Select(key => key.Column).OfType<string>().Concat(index.Include).ToList();
        var expressions = index.Keys.Select(key => key.Expression?.Tree).OfType<Expr>().ToList();
        var suspects = columns.Where(name => HasLargeValues(table.FindColumn(name)?.Type)).ToList();
        if (!index.IsBtree || suspects.Count + expressions.Count == 0 || !step.Rows.MayHoldRows(table))
        {
            return null;
        }

        if (expressions.Count == 0 && table.Indexes.Any(other => HoldsAll(other, columns)))
        {
            return null;
        }

        var walk = new Walk(step);
        var place = walk.Expressions.Filter(index.Where?.Tree, OperationWalk.OverRows(walk, table));
        var keys = suspects.Select(name => new ColumnRef(Qualifier: null, name)).Concat(expressions);
        if (keys.Select(key => walk.Expressions.Of(key, place)).FirstOrDefault(MayBeLarge) is not { } large)
        {
            return null;
        }

        var subject = large.Origin?.DisplayName ?? $"an expression on {table.DisplayName}";
        var target = large.Origin is { } column ? Targets.Of(column) : Targets.Of(table);
        return TooLarge(target, $"A B-tree index is built over {subject}, of type {large.Type}") with
        {
            Preflight = ValuePreflights.MayBeTooLarge(step, table, index),
        };
    }

    private static Violation? OfTypeChange(Step step, AlterType change)
    {
        var type = step.Catalog.Resolve(change.Type).Base;
        if (
            step.Column is not { Type: { } oldType } column
            || !HasLargeValues(type)
            || IndexOver(column) is not { } index
        )
        {
            return null;
        }

        // The index holds these values already, and they are stored in the same way afterwards.
        var staysAlike =
            oldType.Base.IsSameAs(type)
            || (oldType.Base.Element.IsText && type.Element.IsText && oldType.IsArray)
            || (oldType.Base.Element.Enum is not null && type.Element.Enum is not null);
        if (
            (staysAlike && !change.Converts)
            || !OperationWalk.Of(step).Writes.Any(write => MayBeLarge(write.Value.Value))
        )
        {
            return null;
        }

        return TooLarge(
            Targets.Of(column),
            $"{column.DisplayName} becomes {type} under the B-tree {index.Description}"
        );
    }

    private static Violation? OfWrite(Step step, Table table)
    {
        var newIndexes = table.Indexes.Where(index => index.Shape.IsBtree && step.Catalog.IsNew(index)).ToList();
        var suspects = newIndexes.SelectMany(StoredColumns).Where(column => HasLargeValues(column.Type)).ToHashSet();
        if (suspects.Count == 0)
        {
            return null;
        }

        foreach (var (column, written) in OperationWalk.Of(step).Writes)
        {
            if (suspects.Contains(column) && MayBeLarge(written.Value))
            {
                var index = newIndexes.First(candidate => StoredColumns(candidate).Contains(column));
                return TooLarge(
                    Targets.Of(column),
                    $"{column.DisplayName} is filled under the new B-tree {index.Description}"
                );
            }
        }

        return null;
    }

    private static IEnumerable<Column> StoredColumns(TableIndex index) =>
        index.Shape.Keys.Select(key => key.Column).OfType<Column>().Concat(index.Shape.Include);

    private static TableIndex? IndexOver(Column column) =>
        column.Table.Indexes.FirstOrDefault(index => index.Shape.IsBtree && StoredColumns(index).Contains(column));

    /// <summary>Whether an index shows that the values of these columns fit into one entry.</summary>
    private static bool HoldsAll(TableIndex index, List<string> columns) =>
        index is { IsDoubtful: false, Shape: { IsBtree: true, Where: null } }
        && !columns.Except(StoredColumns(index).Select(column => column.Name)).Any();

    private static bool HasLargeValues(SqlType? type) =>
        type?.Base is { IsArray: true } or { Name: "jsonb" or "bytea" };

    private static bool MayBeLarge(Value value) =>
        HasLargeValues(value.Type) && value is { IsNull: false, IsSmall: false };

    private static Violation TooLarge(Target target, string start) =>
        new(target, $"{start}, which fails if an entry takes more than 2704 bytes after compression.")
        {
            Remedy = () => new Remedy(Help),
        };
}
