using MigrationCheck.Parsing.Clauses;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Rules.Definitions.Clauses;
using MigrationCheck.Rules.Messages;

namespace MigrationCheck.Rules.Definitions.Operations;

/// <summary>Finds writes to relations that hold no rows of their own to write.</summary>
internal sealed class WrittenRelationCheck : IDefinitionCheck
{
    // Operations on anything but a table are not shown to rules, so this looks at the whole statement.
    public bool LooksAt(Operation operation) => operation is StatementStarts;

    public IEnumerable<Violation> Refusals(Step step)
    {
        if (step.Operation is not StatementStarts start)
        {
            return [];
        }

        return from write in start.Statement.Operations.OfType<DataOperation>()
            where !write.IsInMerge
            from objection in ObjectKinds.ObjectionsTo(CommandOf(write), step.Catalog)
            from violation in objection.About(Targets.Of(step.Catalog, write.Table.Name), step.Catalog)
            select violation;
    }

    private static RelationCommand CommandOf(DataOperation write) =>
        write is Truncate
            ? new RelationCommand(write.Table.Name, "TRUNCATE", RelationKinds.AnyTable)
            : new RelationCommand(write.Table.Name, "A write", RelationKinds.AnyTable | RelationKinds.View);
}
