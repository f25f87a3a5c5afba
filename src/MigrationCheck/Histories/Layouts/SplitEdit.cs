using MigrationCheck.Histories.Scripts;

namespace MigrationCheck.Histories.Layouts;

/// <summary>An edited file as two steps: the part that has already run, and the part that will.</summary>
/// <param name="Kept">Shapes the file down to the part that has run.</param>
/// <param name="IsKeptEdited">The edit also touches the part that has run.</param>
/// <param name="Added">Shapes the file down to the part that will run. Null when there is none.</param>
internal sealed record SplitEdit(Action<ScriptBuilder> Kept, bool IsKeptEdited, Action<ScriptBuilder>? Added)
{
    /// <summary>
    /// Shapes the old file down to the repeatable parts that are not kept, whose effects are deployed all the same.
    /// Null when there are none.
    /// </summary>
    public Action<ScriptBuilder>? Replaced { get; init; }
}
