namespace MigrationCheck.Diagnostics;

internal enum Severity
{
    Info,
    Warning,
    Error,
}
