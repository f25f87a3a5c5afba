namespace MigrationCheck.Analysis;

/// <summary>
/// Threads with room for the parser's stack, and for recursion over the deepest tree that it returns.
/// </summary>
internal static class LargeStack
{
    private const int StackBytes = 24 * 1024 * 1024;

    public static Thread Start(ThreadStart work)
    {
        var thread = new Thread(work, StackBytes) { IsBackground = true };
        thread.Start();
        return thread;
    }

    /// <summary>Runs the work on such a thread and waits for it. An exception is rethrown to the caller.</summary>
    public static T Run<T>(Func<T> work)
    {
        var task = new Task<T>(work);
        var thread = Start(task.RunSynchronously);
        thread.Join();
        return task.GetAwaiter().GetResult();
    }
}
