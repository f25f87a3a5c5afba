using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;
using MigrationCheck.Replay.Typing;
using MigrationCheck.Rules.Bodies;
using MigrationCheck.Rules.TypeChanges;

namespace MigrationCheck.Rules.TypeMismatches;

/// <summary>Reports a statement that PostgreSQL refuses while it works out the types and columns in it.</summary>
internal sealed class TypeMismatchRule : IRule
{
    public RuleDescriptor Descriptor => RuleCatalog.TypeMismatch;

    public bool LooksAt(Operation operation) => StepTyping.HasExpressions(operation);

    public void Check(Step step, IOutcomes outcomes)
    {
        if (step.TableIsMissing || step.Site.Script.HasUnresolvedPlaceholders)
        {
            return;
        }

        var violation = step.Frame.IsGuarded ? DespiteHandler(step) : FirstObjection(step);
        if (violation is not null)
        {
            outcomes.Report(violation);
        }
    }

    // Drizzle, for one, adds each foreign key under a handler for duplicate_object, which lets this error through.
    private static Violation? DespiteHandler(Step step)
    {
        var isCaught =
            step.Frame.Swallows(SqlStates.DatatypeMismatch) || step.Frame.Catches.Contains("datatype_mismatch");
        if (step.Frame.Catches.Count == 0 || isCaught || KeyTypes.Misfit(step) is not { } misfit)
        {
            return null;
        }

        return misfit with
        {
            IsWarning = true,
        };
    }

    private static Violation? FirstObjection(Step step)
    {
        if (step.Operation is AlterType change && Builtins.SerialBase(change.Type) is { } integer)
        {
            return ChangeToSerial(step, change, SqlType.Builtin(integer));
        }

        var check = StepTyping.Of(step);
        if (check.Problems is [var problem, ..])
        {
            return Refusal(step, problem, isDoubtful: CheckedBody.Of(step) is { MayGoUnchecked: true });
        }

        if ((KeyTypes.Misfit(step) ?? BodyResult.Misfit(step)) is { } misfit)
        {
            return misfit;
        }

        var suspicion = check.Suspicions.FirstOrDefault(suspicion => !IsAboutMissingObject(suspicion));
        return suspicion is null ? null : Refusal(step, suspicion, isDoubtful: true);
    }

    private static Violation? Refusal(Step step, TypeProblem problem, bool isDoubtful)
    {
        if (IsLeftToMissingColumnRule(step, problem) || IsLeftToTypeChangeRule(step) || FollowsRefusedPart(step))
        {
            return null;
        }

        return TypeViolations.Of(step, problem) with
        {
            IsWarning = isDoubtful,
        };
    }

    private static bool IsAboutMissingObject(TypeProblem problem) =>
        problem.Kind is ProblemKind.UnknownFunction or ProblemKind.UnknownOperator or ProblemKind.UnknownType;

    // That rule reports a missing column once, and this one must not take up the later uses.
    private static bool IsLeftToMissingColumnRule(Step step, TypeProblem problem)
    {
        if (problem is not { Kind: ProblemKind.MissingColumn, Name: { } name })
        {
            return false;
        }

        var isNamedDirectly = step.Operation switch
        {
            AddConstraint or CreateIndex or AlterType => name.Schema is null,
            Insert insert => insert.Columns.Contains(name.Name),
            Update update => update.Assignments.Any(assignment => assignment.Column == name.Name),
            _ => false,
        };

        return isNamedDirectly
            || (!step.Frame.IsInBlock && step.UnknownNames.Columns.Exists(column => column.Name.Name == name.Name));
    }

    private static bool IsLeftToTypeChangeRule(Step step) =>
        step is { Operation: AlterType change, Column: { } column }
        && new RefusalCheck(step, column, change).FirstReason(Conversion.Of(step, column, change)) is not null;

    // The writes of one MERGE or WITH share their sources, so each of them would meet the same problem.
    private static bool FollowsRefusedPart(Step step) => StepTyping.OfEarlierParts(step).Problems.Count > 0;

    private static Violation ChangeToSerial(Step step, AlterType change, SqlType integer)
    {
        var message =
            $"A column cannot be changed to {change.Type.Name}, which is no type but a shorthand for new columns.";
        var help = $"Change it to {integer}, and give it a sequence as its default, or an identity, if it has neither.";
        return new Violation(TypeViolations.TargetOf(step), message)
        {
            SqlState = SqlStates.UndefinedObject,
            Remedy = () => new Remedy(help),
        };
    }
}
