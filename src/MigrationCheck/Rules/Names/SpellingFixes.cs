using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Rules.Fixes;

namespace MigrationCheck.Rules.Names;

/// <summary>Writes the fix that puts the nearest existing name in place of a misspelt one.</summary>
internal static class SpellingFixes
{
    /// <summary>A remedy with the given help, and with that fix if there is one.</summary>
    public static Func<Remedy> Respell(Step step, string name, IEnumerable<string> candidates, string help)
    {
        var fix = WithNearestName(step, name, candidates);
        return () => new Remedy(help, fix);
    }

    private static Rewrite? WithNearestName(Step step, string name, IEnumerable<string> candidates)
    {
        // A guess is no ground for removing data.
        if (RemovesData(step.Operation) || TextOf(step) is not { } text)
        {
            return null;
        }

        if (NearestName.Among(name, candidates) is not { } nearest)
        {
            return null;
        }

        var occurrence = OnlyOccurrence(text, name) ?? OnlyOccurrence(step.Site.Statement.Text, name);
        return occurrence is { } misspelt ? Rewrite.Replacing(misspelt, Identifier.Quote(nearest)) : null;
    }

    private static SqlText? TextOf(Step step)
    {
        var isWholeStatement =
            step.Operation is StatementStarts start && ReferenceEquals(start.Statement, step.Site.Statement);
        return isWholeStatement ? step.Site.Statement.Text : step.Text;
    }

    private static bool RemovesData(Operation operation) =>
        operation is DropObjects { Objects: [{ Kind: ObjectKind.Table }, ..] } or DropColumn or Truncate or Delete;

    /// <summary>Where a name is written, when it is written just once.</summary>
    private static SqlText? OnlyOccurrence(SqlText text, string name)
    {
        var lexer = text.Lexer;
        var occurrences = new List<SqlText>();
        for (var token = lexer.NextSignificant(); token.Kind != TokenKind.End; token = lexer.NextSignificant())
        {
            var word = text with { Span = token.Span };
            var isName = token.Kind is TokenKind.Word or TokenKind.QuotedName;
            if (isName && Identifier.Parse(word.ToString()).Name == name)
            {
                occurrences.Add(word);
            }
        }

        return occurrences is [var only] ? only : null;
    }
}
