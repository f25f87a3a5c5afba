using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Typing;
using MigrationCheck.Rules.Bodies;
using MigrationCheck.Rules.Messages;

namespace MigrationCheck.Rules.TypeMismatches;

/// <summary>Words what the typer found as a violation.</summary>
internal static class TypeViolations
{
    public static Violation Of(Step step, TypeProblem problem)
    {
        var sentence = step.Operation is CreateRoutine routine
            ? $"In {CheckedBody.Describe(routine)}, {Uncapitalize(problem.Message)}"
            : problem.Message;

        return new Violation(TargetOf(step), sentence + Ending(problem))
        {
            SqlState = problem.SqlState,
            Remedy = () => new Remedy(HelpFor(step, problem)),
        };
    }

    public static Target TargetOf(Step step) =>
        step switch
        {
            { Column: { } column } => Targets.Of(column),
            { Table: { } table, Operation: AddColumn add } => Targets.Of(table, add.Definition.Name),
            { Table: { } table } => Targets.Of(table),
            { Operation: CreateTable create } => Targets.Of(step.Catalog, create.Name),
            { Operation: CreateView create } => Targets.Of(step.Catalog, create.Name),
            { Operation: CreateRoutine create } => CheckedBody.TargetOf(step, create),
            _ => Target.None,
        };

    // A keyword such as WHERE keeps its capitals.
    private static string Uncapitalize(string text) =>
        char.IsUpper(text[1]) ? text : char.ToLowerInvariant(text[0]) + text[1..];

    private static string Ending(TypeProblem problem) =>
        problem is { Kind: ProblemKind.MissingColumn or ProblemKind.MissingFromEntry, Name: { } name }
            ? Phrases.Suggestion(name.Name, problem.Alternatives)
            : ".";

    private static string HelpFor(Step step, TypeProblem problem)
    {
        var alternatives = Phrases.List(problem.Alternatives, "or");
        var hasAlternatives = problem.Alternatives.Count > 0;
        return problem.Kind switch
        {
            ProblemKind.WrongOperands => "Cast one side, so that both have types that the operator takes.",
            ProblemKind.WrongArguments when hasAlternatives => $"Pass or cast the arguments to fit {alternatives}.",
            ProblemKind.AmbiguousCall when hasAlternatives => $"Cast the arguments to choose {alternatives}.",
            ProblemKind.NoCast => "Convert the value with a function, or through text.",
            ProblemKind.InvalidLiteral when hasAlternatives => $"Write {alternatives}, or add the label first.",
            ProblemKind.InvalidLiteral => "Write a value that the type can read.",
            ProblemKind.MissingColumn => "Correct the name, or add the column first.",
            ProblemKind.AmbiguousColumn => "Write the table's name or alias before the column.",
            ProblemKind.MissingFromEntry when step.Operation is SetPolicy && problem.Name?.Name is "new" or "old" =>
                "A policy has no NEW or OLD: name the column alone, and compare old and new values in a trigger.",
            ProblemKind.MissingFromEntry => "Use the name or alias that FROM gives the table, or add it to FROM.",
            _ => "Cast the value to the type that is needed, or write a value of that type.",
        };
    }
}
