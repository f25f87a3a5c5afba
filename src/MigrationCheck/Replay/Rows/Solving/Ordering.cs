namespace MigrationCheck.Replay.Rows.Solving;

/// <summary>The signs that say what a comparison tests. Negating one swaps the comparison's sides.</summary>
internal static class Ordering
{
    public const int Less = -1;
    public const int Equal = 0;
    public const int Greater = 1;
}
