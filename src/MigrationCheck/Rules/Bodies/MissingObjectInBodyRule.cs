using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Rules.Names;
using MigrationCheck.Rules.TypeMismatches;

namespace MigrationCheck.Rules.Bodies;

/// <summary>Reports a new SQL function whose body names a function or type that is not there yet.</summary>
internal sealed class MissingObjectInBodyRule : IRule
{
    public RuleDescriptor Descriptor => RuleCatalog.MissingObject;

    public bool LooksAt(Operation operation) => operation is CreateRoutine { QuotedDefinition: not null };

    public void Check(Step step, IOutcomes outcomes)
    {
        if (CheckedBody.Of(step) is not { CanBeTyped: true } body)
        {
            return;
        }

        var lookup = StatementNames.Lookup(step);
        var unlisted = NamesIn(body).Where(use => lookup.Find(use) is null && lookup.Overloads(use.Name).Count == 0);
        foreach (var use in unlisted)
        {
            if (new MissingObjects(step).Judge(use) is not { } missing)
            {
                continue;
            }

            // The replay does not note what earlier bodies used, so only a name that the history gave up is sure.
            var isSure = !missing.IsWarning && !body.MayGoUnchecked && lookup.RemovalOf(use) is not null;
            outcomes.Report(missing with { IsWarning = !isSure });
            return;
        }
    }

    // PostgreSQL resolves the names of queries and writes, but not those of other statements.
    private static IEnumerable<NameUse> NamesIn(CheckedBody body) =>
        body
            .Statements.Where(statement => StepTyping.QueriesOf(statement).Any())
            .SelectMany(statement => statement.Names?.Uses ?? [])
            .Where(use => use.Kind is NameKind.Type or NameKind.Function && use.Name.Name != body.Routine.Name.Name)
            .Where(use => use.Name.Schema is not null || !body.SearchesOtherSchemas);
}
