using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Rules.Fixes;
using MigrationCheck.Rules.Messages;

namespace MigrationCheck.Rules.Replacing;

/// <summary>The remedy for an object that cannot be replaced: drop it, and create it anew.</summary>
internal static class DropFirst
{
    /// <param name="drop">The statement that drops the object.</param>
    /// <param name="alternative">How to do without the drop, as the start of a sentence.</param>
    public static Remedy Of(Step step, CatalogObject replaced, string drop, string alternative)
    {
        var users = replaced
            .Dependents.Where(dependency => !dependency.IsAutomatic)
            .Select(dependency => dependency.Dependent.Description)
            .Distinct()
            .ToList();

        if (users.Count > 0)
        {
            return new Remedy(
                $"{alternative}, or drop it first, along with {Phrases.List(users)}, and create them again."
            );
        }

        var fix = step.Text is null || step.Frame.IsInBlock ? null : new Rewrite { Before = [drop] };
        return new Remedy($"{alternative}, or drop it first and grant its privileges again.", fix);
    }
}
