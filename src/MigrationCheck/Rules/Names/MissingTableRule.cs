using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;

namespace MigrationCheck.Rules.Names;

internal sealed class MissingTableRule : IRule
{
    public RuleDescriptor Descriptor => RuleCatalog.MissingTable;

    public bool LooksAt(Operation operation) => operation is TableOperation or DropObjects or CreateTable or CreateView;

    public void Check(Step step, IOutcomes outcomes)
    {
        if (step.Frame.IsGuarded)
        {
            return;
        }

        if (step is { TableIsMissing: true, Operation: TableOperation change })
        {
            outcomes.Report(Missing(step, change.Table.Name, ObjectKind.Table));
            return;
        }

        foreach (var (name, kind) in OthersNamed(step))
        {
            if (step.Catalog.FindRelation(name) is null && step.Catalog.FindType(name) is null && step.IsMissing(name))
            {
                outcomes.Report(Missing(step, name, kind));
            }
        }
    }

    private static IEnumerable<(QualifiedName Name, ObjectKind Kind)> OthersNamed(Step step) =>
        step.Operation switch
        {
            DropObjects { IfExists: false } drop => drop
                .Objects.Where(name => name.IsRelation)
                .Select(name => (name.Name, name.Kind)),
            CreateTable { As: null } create => Tables([
                .. create.Parents,
                .. create.Elements.OfType<LikeClause>().Select(like => like.Source),
            ]),
            SetParent link => Tables([link.Other]),
            _ => Tables(step.UnknownNames.Relations),
        };

    private static IEnumerable<(QualifiedName, ObjectKind)> Tables(List<QualifiedName> names) =>
        names.Count == 0 ? [] : names.Distinct().Select(name => (name, ObjectKind.Table));

    private static Violation Missing(Step step, QualifiedName name, ObjectKind kind) =>
        MissingNames.Relation(step, name, kind, "Correct the name, or create it in an earlier migration.");
}
