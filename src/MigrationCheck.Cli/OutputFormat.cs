namespace MigrationCheck.Cli;

/// <summary>The values of <c>--format</c>.</summary>
internal enum OutputFormat
{
    Text,
    Json,
    Markdown,
    GitHub,
    Sarif,
    GitLab,
}
