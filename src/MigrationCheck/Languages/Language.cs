namespace MigrationCheck.Languages;

/// <summary>The languages whose migrations are read.</summary>
internal enum Language
{
    Python,
    Ruby,

    /// <summary>JavaScript and TypeScript, which one grammar reads.</summary>
    JavaScript,
    CSharp,
}
