using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MigrationCheck.Cli;

/// <summary>Tunes how the native program gets its memory on Linux, for runs that last a fraction of a second.</summary>
internal static partial class LinuxMemory
{
    private const long HugePageSize = 2 * 1024 * 1024;

    /// <summary>How much of the heap is asked to use huge pages.</summary>
    private const long TunedLength = 128 * 1024 * 1024;

    /// <summary>The heap is left alone unless the garbage collector has reserved at least this much.</summary>
    private const long MinReservedLength = 8 * TunedLength;

    private const int ReadWrite = 3; // PROT_READ | PROT_WRITE
    private const int AdviseHugePages = 14; // MADV_HUGEPAGE
    private const int AdviseDump = 17; // MADV_DODUMP
    private const int MaxArenas = -8; // M_ARENA_MAX

    public static void Tune()
    {
        var isNativeProgram = !RuntimeFeature.IsDynamicCodeSupported;
        if (!OperatingSystem.IsLinux() || !isNativeProgram)
        {
            return;
        }

        // glibc would reserve 64 MiB of address space for each thread, which soon exhausts ulimit -v.
        _ = SetAllocatorOption(MaxArenas, value: 1);
        RequestHugePages();
    }

    /// <summary>
    /// With pages of 4 KiB, the heap's page faults take longer than the analysis, above all in the virtual machines
    /// that CI runs on.
    /// </summary>
    private static unsafe void RequestHugePages()
    {
        var reserved = GC.GetConfigurationVariables().GetValueOrDefault("GCRegionRange");
        if (reserved is not (long and >= MinReservedLength))
        {
            return;
        }

        // The address of a new object shows where the collector is allocating.
        fixed (byte* newObject = new byte[1])
        {
            var pageStart = (nint)((long)newObject & ~(HugePageSize - 1));

            // The collector has reserved this range, and will commit it in pieces that are too small for a huge page.
            // Giving the whole range the flags that those pieces will get keeps it in one mapping. Pages that are
            // never touched still cost nothing.
            var isWritable = Protect(pageStart, (nuint)TunedLength, ReadWrite) == 0;
            if (isWritable)
            {
                _ = Advise(pageStart, (nuint)TunedLength, AdviseDump);
                _ = Advise(pageStart, (nuint)TunedLength, AdviseHugePages);
            }
        }
    }

    [LibraryImport("libc", EntryPoint = "mallopt")]
    private static partial int SetAllocatorOption(int option, int value);

    [LibraryImport("libc", EntryPoint = "mprotect")]
    private static partial int Protect(nint start, nuint length, int protection);

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(nint start, nuint length, int advice);
}
