using System.Runtime.CompilerServices;

namespace MigrationCheck.Cli;

/// <summary>Lets a short run end before the garbage collector has had to start.</summary>
internal static class HeapBudget
{
    // A check of several hundred migrations allocates less than this, and a collection would take a fifth of its time.
    private const long SmallObjectBytes = 72 * 1024 * 1024;
    private const long LargeObjectBytes = 16 * 1024 * 1024;

    /// <summary>The first collection is not put off where memory is short.</summary>
    private const long MinAvailableBytes = 1024 * 1024 * 1024;

    /// <summary>Once the budget is spent, the collector works as usual.</summary>
    public static void PutOffFirstCollection()
    {
        var isNativeProgram = !RuntimeFeature.IsDynamicCodeSupported;
        if (isNativeProgram && GC.GetGCMemoryInfo().TotalAvailableMemoryBytes >= MinAvailableBytes)
        {
            GC.TryStartNoGCRegion(SmallObjectBytes + LargeObjectBytes, LargeObjectBytes, disallowFullBlockingGC: true);
        }
    }
}
