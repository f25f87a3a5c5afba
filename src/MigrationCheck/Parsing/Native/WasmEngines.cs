using Wasmtime;

namespace MigrationCheck.Parsing.Native;

/// <summary>The two ways in which Wasmtime is set up. Neither starts before it is used.</summary>
internal static class WasmEngines
{
    // Deep enough for any tree that JsonTree accepts; the threads that parse have a larger stack still.
    private const int MaxStack = 2 * 1024 * 1024;
    private const int CompactGrowthReserve = 16 * 1024 * 1024;

    /// <summary>Avoids bounds checks by reserving 4 GiB of address space for an instance.</summary>
    public static Lazy<Engine> Fast { get; } = new(() => new Engine(WithLargeStack()));

    /// <summary>Works where <c>ulimit -v</c> does not allow that.</summary>
    public static Lazy<Engine> Compact { get; } = new(() => new Engine(WithSmallAddressSpace()));

    private static Config WithLargeStack() => new Config().WithMaximumStackSize(MaxStack);

    private static Config WithSmallAddressSpace() =>
        WithLargeStack()
            .WithParallelCompilation(false)
            .WithStaticMemoryMaximumSize(0)
            .WithMemoryGuardSize(0)
            .WithMemoryReservationForGrowth(CompactGrowthReserve);
}
