namespace MigrationCheck;

/// <summary>
/// The job cannot be done with this input. The message names the file and cause, and is shown as is (exit code 2).
/// </summary>
internal sealed class InputException(string message, Exception? cause = null) : Exception(message, cause);
