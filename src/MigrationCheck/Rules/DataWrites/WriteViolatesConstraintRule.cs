using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Rules.Messages;

namespace MigrationCheck.Rules.DataWrites;

/// <summary>Reports an INSERT, UPDATE, DELETE or MERGE that is not proved to keep the constraints that exist.</summary>
internal sealed class WriteViolatesConstraintRule : IRule
{
    public RuleDescriptor Descriptor => RuleCatalog.WriteViolatesConstraint;

    public bool LooksAt(Operation operation) => operation is Insert or Update or Delete or StatementStarts;

    public void Check(Step step, IOutcomes outcomes)
    {
        if (step.Operation is StatementStarts start)
        {
            CheckSelect(step, start.Statement, outcomes);
            return;
        }

        if (step is not { Operation: DataOperation operation, Table: { } table, TableIsMissing: false })
        {
            return;
        }

        var judgements = JudgeStatement(step, table, operation);
        var risks = judgements.Select(judgement => judgement.Risk).OfType<Violation>().ToList();
        var uncaught = risks.Where(risk => risk.SqlState is { } sqlState && !step.Frame.Swallows(sqlState));
        foreach (var alike in uncaught.GroupBy(risk => risk.SqlState))
        {
            outcomes.Report(AsOneFinding([.. alike]));
        }

        if (risks.Count == 0 && judgements.Count > 0)
        {
            var names = judgements.Select(judgement => judgement.Subject.Name).Distinct();
            var reason = $"this write to {table.DisplayName} cannot break {Phrases.List(names)}.";
            if (operation is Insert && table.Columns.Any(column => HasMovedSequence(step, column)))
            {
                reason = Assumptions.MovedSequences.Qualify(reason);
            }

            var mayRestOnSeeds = MayRestOnSeeds(step, table);
            outcomes.Prove(Targets.Of(table), mayRestOnSeeds ? Assumptions.SeededRows.Qualify(reason) : reason);
        }
    }

    private static void CheckSelect(Step step, Statement statement, IOutcomes outcomes)
    {
        if (
            !step.Frame.Swallows(SqlStates.CardinalityViolation)
            && ScalarSubqueries.InSelect(step, statement) is { } risk
        )
        {
            outcomes.Report(risk);
        }
    }

    private static bool HasMovedSequence(Step step, Column column) =>
        step.Database.WriteLog.StandingOfSequence(column) == SequenceStanding.AssumedPast;

    private static bool MayRestOnSeeds(Step step, Table table)
    {
        var referenced = table.Constraints.Select(constraint => constraint.References?.Table).OfType<Table>();
        return referenced.Append(table).Any(other => !step.Catalog.IsNew(other) && step.Rows.Seeds.Of(other).Count > 0);
    }

    private static List<Judgement> JudgeStatement(Step step, Table table, DataOperation operation)
    {
        // An INSERT has its rows described for the table that it names, whose constraints the partitions share.
        var holders = table.WithDescendants(only: step.Only || operation is Insert);
        var writes = holders
            .Where(holder => !holder.IsForeign)
            .Select(holder => new Write(step, holder, operation))
            .ToList();
        var judgements = writes.SelectMany(Judge).ToList();
        if (writes.Exists(write => write.Rows.Count > 0))
        {
            judgements.AddRange(new SingleRowChecks(writes[0]).Judge());
        }

        return judgements;
    }

    private static IEnumerable<Judgement> Judge(Write write) =>
        JudgeConstraints(write).Concat(UnseenKeyCheck.Of(write)).Concat(new RaiseChecks(write).Risks());

    private static IEnumerable<Judgement> JudgeConstraints(Write write)
    {
        var ofReferences = ReferencedRowCheck.Of(write, Judge);
        if (write.Operation is Delete)
        {
            return ofReferences;
        }

        // ON UPDATE CASCADE replaces one unique value by another, which keeps the referencing rows apart as they were.
        var followsParent =
            write.Through.Count > 0 && write.Operation is Update { Assignments: [{ Value: OtherExpr }, ..] };
        var ofKeys = followsParent ? [] : UniqueKeyCheck.Of(write);
        return RowChecks.Of(write).Concat(ofKeys).Concat(ReferenceCheck.Of(write)).Concat(ofReferences);
    }

    /// <summary>The first of several risks with one error code speaks for all of them.</summary>
    private static Violation AsOneFinding(List<Violation> risks)
    {
        if (risks is [var only])
        {
            return only;
        }

        return risks[0] with
        {
            Preflight = PreflightQuery.AnyOf(risks.Select(risk => risk.Preflight)),
            IsUndone = () => risks.TrueForAll(risk => risk.IsUndone is { } isUndone && isUndone()),
        };
    }
}
