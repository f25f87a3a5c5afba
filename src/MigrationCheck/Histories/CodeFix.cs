using MigrationCheck.Diagnostics;

namespace MigrationCheck.Histories;

/// <summary>New text for a part of a file of code.</summary>
internal readonly record struct CodeChange(TextSpan Part, string Text)
{
    public static CodeChange Inserting(int offset, string text) => new(new TextSpan(offset, offset), text);
}

/// <summary>A fix in a framework's own words.</summary>
/// <param name="Language">As a Markdown code block names it.</param>
/// <param name="Text">The new code, as reports show it.</param>
internal sealed record CodeFix(string Language, string Text, IReadOnlyList<CodeChange> Changes, bool IsSafe);

/// <summary>Asks for the changes with which a statement of a migration in code commits on its own.</summary>
/// <param name="Offset">Where in the file the code starts that gives the statement.</param>
internal sealed record AutocommitRequest(int Offset)
{
    /// <summary>The statement is written out in a string.</summary>
    public bool IsInString { get; init; }

    /// <summary>The call builds an index, and is to build it concurrently.</summary>
    public bool AddsConcurrently { get; init; }

    /// <summary>The statement is in the framework's transaction.</summary>
    public bool LeavesTransaction { get; init; }

    /// <summary>The migration sends nothing else.</summary>
    public bool IsOnlyStatement { get; init; }
}
