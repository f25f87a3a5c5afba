namespace MigrationCheck.Languages;

/// <summary>Reading code was stopped at one of its limits. The message completes "the code ...".</summary>
internal sealed class CodeLimitException : Exception
{
    public CodeLimitException() { }

    public CodeLimitException(string message)
        : base(message) { }

    public CodeLimitException(string message, Exception cause)
        : base(message, cause) { }
}
