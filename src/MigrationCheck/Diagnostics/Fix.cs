namespace MigrationCheck.Diagnostics;

/// <summary>Whether a fix may be applied without a person reading it first.</summary>
internal enum Applicability
{
    /// <summary>It may invent, overwrite or delete data, or leave work for a later migration.</summary>
    Unsafe,

    /// <summary>The schema and the data come out the same, and the migration still runs under its tool.</summary>
    Safe,
}

/// <summary>Replaces a range of a file as written.</summary>
internal sealed record Edit(string File, SourceRange Range, string Text);

/// <summary>Another way to write a statement.</summary>
/// <param name="Text">What replaces the whole statement, as reports show it.</param>
/// <param name="Edits">
/// The changes that put it into the file, in order of position. None where it is only advice.
/// </param>
internal sealed record Fix(string Text, IReadOnlyList<Edit> Edits, Applicability Applicability)
{
    /// <summary>
    /// Stands where only the author knows the right value. It does not parse, so it cannot be deployed.
    /// </summary>
    public const string Gap = "<your value>";

    public const string SqlLanguage = "sql";

    /// <summary>Whether it leaves a <see cref="Gap"/> for the author to fill.</summary>
    public bool HasGap { get; init; }

    /// <summary>
    /// <see cref="Text"/> as PostgreSQL would receive it, with a value in place of each placeholder and a sample in
    /// each gap.
    /// </summary>
    public string Sql { get; init; } = Text;

    /// <summary>The language of <see cref="Text"/>, as a Markdown code block names it.</summary>
    public string Language { get; init; } = SqlLanguage;
}
