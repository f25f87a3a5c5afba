namespace MigrationCheck.Histories.Frameworks.Scripts;

/// <summary>Leaves a call of a framework whose SQL depends on a value that is not known.</summary>
internal sealed class UnreadableCallException : Exception;
