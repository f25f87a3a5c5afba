namespace MigrationCheck.Diagnostics;

/// <summary>The error codes that only refused definitions have.</summary>
internal static class DefinitionStates
{
    public const string InvalidName = "42602";
    public const string WindowingError = "42P20";
    public const string TooManyColumns = "54011";
}
