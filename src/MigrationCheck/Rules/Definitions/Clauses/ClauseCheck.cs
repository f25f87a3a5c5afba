using MigrationCheck.Parsing.Clauses;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;

namespace MigrationCheck.Rules.Definitions.Clauses;

/// <summary>Judges the clauses of a whole statement, before any of its operations has run.</summary>
internal sealed class ClauseCheck : IDefinitionCheck
{
    public bool LooksAt(Operation operation) => operation is StatementStarts;

    public IEnumerable<Violation> Refusals(Step step)
    {
        if (step.Operation is not StatementStarts { Clauses: { All.Count: > 0 } clauses })
        {
            return [];
        }

        var subject = new Subject(step, clauses);
        if (subject.MayBeSkipped)
        {
            return [];
        }

        var violations = new List<Violation>();
        foreach (var clause in clauses.All.Where(clause => !subject.MaySkip(clause)))
        {
            foreach (var objection in ObjectionsTo(clause, subject))
            {
                violations.AddRange(objection.About(subject.TargetOf(clause), step.Catalog));
            }
        }

        // A sure objection goes before a doubtful one.
        return violations.Count > 1 ? violations.OrderBy(violation => violation.IsWarning) : violations;
    }

    private static IEnumerable<Objection> ObjectionsTo(Clause clause, Subject subject) =>
        clause switch
        {
            Malformed text when text.Since <= subject.Version =>
            [
                new Objection(text.SqlState, text.Message, text.Help),
            ],
            TypeClause type => DeclaredTypes.ObjectionsTo(type, subject),
            ExpressionClause expression => new PlacedExpression(expression, subject).Objections(),
            IndexClause index => IndexMethods.ObjectionsTo(index, subject),
            OptionsClause options => StorageOptions.ObjectionsTo(options, subject),
            TriggerClause trigger => TriggerTargets.ObjectionsTo(trigger, subject),
            RelationCommand command => ObjectKinds.ObjectionsTo(command, subject.Catalog),
            TypeCommand command => ObjectKinds.ObjectionsTo(command, subject.Catalog),
            RoutineCommand command => ObjectKinds.ObjectionsTo(command, subject.Catalog),
            ColumnCommand command => Prerequisites.ObjectionsTo(command, subject),
            RefreshClause refresh => Prerequisites.ObjectionsTo(refresh, subject),
            ReplicaIdentityIndex identity => Prerequisites.ObjectionsTo(identity, subject),
            _ => [],
        };
}
