using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MigrationCheck.Cli;

/// <summary>Fits the way the native program gets its memory to runs that last a fraction of a second.</summary>
internal static partial class LinuxMemory
{
    private const long PageSize = 2 << 20;
    private const long Length = 128 << 20;
    private const int ReadWrite = 3;
    private const int AdviseHugePages = 14;
    private const int AdviseDump = 17;
    private const int MaxArenas = -8;

    public static void Tune()
    {
        if (OperatingSystem.IsLinux() && !RuntimeFeature.IsDynamicCodeSupported)
        {
            // glibc would reserve 64 MiB of address space for each thread, which soon exhausts ulimit -v.
            _ = SetAllocatorOption(MaxArenas, 1);
            RequestHugePages();
        }
    }

    // Faulting the heap in 4 KiB at a time takes longer than the analysis, above all in the virtual machines that CI runs on.
    private static unsafe void RequestHugePages()
    {
        if (
            GC.GetConfigurationVariables().GetValueOrDefault("GCRegionRange") is not long reserved
            || reserved < 8 * Length
        )
        {
            return;
        }

        // The collector has reserved this range and will commit it piece by piece, in pieces too small for a huge page.
        // Giving all of it the flags that those pieces get keeps it one mapping; untouched pages still cost nothing.
        fixed (byte* recent = new byte[1])
        {
            var start = (nint)((long)recent & ~(PageSize - 1));
            if (Protect(start, (nuint)Length, ReadWrite) == 0)
            {
                _ = Advise(start, (nuint)Length, AdviseDump);
                _ = Advise(start, (nuint)Length, AdviseHugePages);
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
