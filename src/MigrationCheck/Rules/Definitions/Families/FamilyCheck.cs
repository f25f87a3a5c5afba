using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Rules.Messages;

namespace MigrationCheck.Rules.Definitions.Families;

/// <summary>
/// A check about parent, child or typed tables. An objection that rests on something doubtful is left out, and one
/// that rests on something which dynamic SQL may have changed is a warning.
/// </summary>
internal abstract class FamilyCheck : IDefinitionCheck
{
    public abstract bool LooksAt(Operation operation);

    public IEnumerable<Violation> Refusals(Step step)
    {
        if (MayDoNothing(step))
        {
            return [];
        }

        return Objections(step)
            .Where(objection => !objection.Grounds.Any(IsInDoubt))
            .Select(objection => ToViolation(step, objection));
    }

    protected abstract IEnumerable<Objection> Objections(Step step);

    // If the name is taken, that is either the error or, with IF NOT EXISTS, the end of the statement.
    private static bool MayDoNothing(Step step)
    {
        if (step.Operation is not CreateTable create)
        {
            return false;
        }

        var isTaken = step.Catalog.SchemaFor(create.Name).Relations.ContainsKey(create.Name.Name);
        return isTaken || (create.IfNotExists && step.Catalog.MayHaveBeenMadeUnseen(create.Name.Name));
    }

    private static bool IsInDoubt(CatalogObject item) =>
        item is { IsDoubtful: true } or { IsAssumed: true } or Table { HasDoubtfulParents: true };

    private static Violation ToViolation(Step step, Objection objection) =>
        new(TargetOf(step, objection), $"{Phrases.Capitalize(objection.Message)}.")
        {
            SqlState = objection.SqlState,
            IsWarning = !objection.Grounds.All(step.Catalog.IsCertain),
            Remedy = () => new Remedy(objection.Help),
        };

    private static Target TargetOf(Step step, Objection objection)
    {
        if (step.Operation is CreateTable create)
        {
            return Targets.Of(step.Catalog, create.Name);
        }

        CatalogObject? named = step.Column;
        return Targets.Of(named ?? step.Table ?? objection.Grounds[0]);
    }
}
