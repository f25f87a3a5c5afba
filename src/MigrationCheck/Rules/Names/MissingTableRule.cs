using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;

namespace MigrationCheck.Rules.Names;

/// <summary>Reports a statement that names a table or other relation that does not exist.</summary>
internal sealed class MissingTableRule : IRule
{
    private const string Help = "Correct the name, or create it in an earlier migration.";

    public RuleDescriptor Descriptor => RuleCatalog.MissingTable;

    public bool LooksAt(Operation operation) =>
        operation is TableOperation or DropObjects or CreateTable or CreateView or StatementStarts;

    public void Check(Step step, IOutcomes outcomes)
    {
        if (step.Frame.IsGuarded)
        {
            return;
        }

        foreach (var violation in MentionedParts.MissingRelations(step, Help))
        {
            outcomes.Report(violation);
        }

        if (step.Operation is TableOperation operation && LacksOwnTable(step, operation.Table))
        {
            outcomes.Report(MissingNames.Relation(step, operation.Table.Name, ObjectKind.Table, Help));
            return;
        }

        foreach (var (name, kind) in OtherRelationsNamed(step))
        {
            var isInCatalog = step.Catalog.FindRelation(name) is not null || step.Catalog.FindType(name) is not null;
            if (!isInCatalog && step.SeemsMissing(name))
            {
                outcomes.Report(MissingNames.Relation(step, name, kind, Help));
            }
        }
    }

    private static bool LacksOwnTable(Step step, TableName table)
    {
        if (step.TableIsMissing)
        {
            return true;
        }

        var isUnlisted = step.Table is { IsAssumed: true } && step.Catalog.FindRelation(table.Name) is null;
        return isUnlisted && step.SeemsMissing(table.Name);
    }

    /// <summary>The relations that the step needs, apart from its own table.</summary>
    private static IEnumerable<(QualifiedName Name, ObjectKind Kind)> OtherRelationsNamed(Step step) =>
        step.Operation switch
        {
            DropObjects { IfExists: false } drop => DroppedRelations(drop),
            CreateTable { As: null } create => AsTables([.. create.Parents, .. LikeSources(create)]),
            SetParent link => AsTables([link.Other]),
            StatementStarts start => AsTables(ReadWithoutStep(start.Statement)),
            _ => AsTables(step.UnknownNames.Relations),
        };

    /// <summary>What only reads is no step of its own: a SELECT, or the condition of an IF in a DO block.</summary>
    private static List<QualifiedName> ReadWithoutStep(Statement statement) =>
        [.. statement.Operations.Where(operation => operation is Select or Assign or Branch).SelectMany(TablesRead.By)];

    private static IEnumerable<(QualifiedName Name, ObjectKind Kind)> DroppedRelations(DropObjects drop) =>
        drop.Objects.Where(dropped => dropped.IsRelation).Select(dropped => (dropped.Name, dropped.Kind));

    private static IEnumerable<QualifiedName> LikeSources(CreateTable create) =>
        create.Elements.OfType<LikeClause>().Select(like => like.Source);

    private static IEnumerable<(QualifiedName Name, ObjectKind Kind)> AsTables(List<QualifiedName> names) =>
        names.Count == 0 ? [] : names.Distinct().Select(name => (name, ObjectKind.Table));
}
