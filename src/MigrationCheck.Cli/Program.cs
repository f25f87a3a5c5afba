using MigrationCheck;
using MigrationCheck.Analysis;
using MigrationCheck.Cli;

try
{
    LinuxMemory.Tune();

    // An audit makes so much garbage that a late first collection would only raise its peak of memory.
    if (args is ["check" or "schema", ..])
    {
        HeapBudget.PutOffFirstCollection();
    }

    var willParseSql = args is ["check" or "audit" or "schema", ..];
    if (willParseSql)
    {
        Rehearsal.Start();
    }

    return CommandLine.Run(args);
}
catch (Exception failure)
{
    // Whatever went wrong, the answer is exit code 2 and a message, never a verdict.
    StandardStreams.WriteError(DataOptions.WithoutUrls(Describe(failure), args));
    if (!string.IsNullOrEmpty(Environment.GetEnvironmentVariable("MIGRATION_CHECK_DEBUG")))
    {
        StandardStreams.WriteError(DataOptions.WithoutUrls(failure.ToString(), args));
    }

    return ExitCode.CouldNotRun;
}

static string Describe(Exception failure) =>
    failure switch
    {
        AggregateException or TypeInitializationException when failure.InnerException is { } cause => Describe(cause),
        InputException or IOException or UnauthorizedAccessException => failure.Message,
        OutOfMemoryException => "There is not enough memory for these migrations.",
        DllNotFoundException => $"The Wasmtime library could not be loaded from {AppContext.BaseDirectory}. "
            + "The program needs the files that were published with it: link to it rather than copy it. "
            + "On Linux it needs glibc 2.28 or later.",
        _ => $"This is a bug in migration-check: {failure.GetType().Name}: {failure.Message}\n"
            + "Set MIGRATION_CHECK_DEBUG=1 for details to report.",
    };
