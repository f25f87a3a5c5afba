using MigrationCheck.Diagnostics;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Rules.Messages;

namespace MigrationCheck.Rules.DataWrites;

/// <summary>What was found out about one constraint that a write has to satisfy.</summary>
/// <param name="Subject">The constraint, index, column or table.</param>
/// <param name="Risk">Null when the write is proved to satisfy it.</param>
internal sealed record Judgement(CatalogObject Subject, Violation? Risk)
{
    public static Judgement Safe(CatalogObject subject) => new(subject, Risk: null);

    /// <param name="cause">What makes the statement fail. It continues "This UPDATE ".</param>
    public static Judgement Risky(Write write, CatalogObject subject, string sqlState, string cause, string help)
    {
        var route = write.Through is [var first, ..] ? $", through the action of {first.Name}," : "";
        var violation = new Violation(Targets.Of(subject), $"This {write.Command}{route} {cause}.")
        {
            SqlState = sqlState,
            IsWarning = true,
            Remedy = () => new Remedy(help),
        };
        return new Judgement(subject, violation);
    }

    public Judgement WithPreflight(PreflightQuery? query) =>
        Risk is null ? this : this with { Risk = Risk with { Preflight = query } };

    /// <param name="isUndone">Is asked once the migration has run.</param>
    public Judgement Unless(Func<bool> isUndone) =>
        Risk is null ? this : this with { Risk = Risk with { IsUndone = isUndone } };
}
