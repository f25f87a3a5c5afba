using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Rules.Fixes;
using MigrationCheck.Rules.Messages;

namespace MigrationCheck.Rules.Names;

/// <summary>What the rules about names that do not exist have in common.</summary>
internal static class MissingNames
{
    public static Violation Relation(Step step, QualifiedName name, ObjectKind kind, string help) =>
        new(Targets.Of(step.Catalog, name), $"{kind} {name} does not exist{Why(step.Catalog, name, kind)}")
        {
            TargetIsMissing = true,
            Remedy = Respell(step, name.Name, Candidates(step.Catalog, name, kind), help),
        };

    private static List<string> Candidates(IReadOnlyCatalog catalog, QualifiedName name, ObjectKind kind) =>
        kind is ObjectKind.Table or ObjectKind.View
            ? [.. catalog.TableNamesBeside(name)]
            :
            [
                .. catalog
                    .RelationsBeside(name)
                    .Where(other => other is TableIndex == (kind == ObjectKind.Index))
                    .Select(other => other.Name),
            ];

    /// <summary>The end of a sentence that says a relation does not exist.</summary>
    public static string Why(IReadOnlyCatalog catalog, QualifiedName name, ObjectKind kind) =>
        catalog.Namesakes(name.Name).FirstOrDefault() is { } elsewhere ? $"; did you mean {elsewhere.FullName}?"
        : catalog.WasRemoved(name) ? ": an earlier statement drops or renames it."
        : Phrases.Suggestion(name.Name, Candidates(catalog, name, kind));

    /// <summary>The statement with the nearest name in place of a misspelt one, if there is one.</summary>
    public static Func<Remedy> Respell(Step step, string name, IEnumerable<string> candidates, string help)
    {
        // A guess is no ground for removing data.
        var fix =
            step
                is {
                    Operation: not (
                        DropObjects { Objects: [{ Kind: ObjectKind.Table }, ..] }
                        or DropColumn
                        or Truncate
                        or Delete
                    ),
                    Text: { } text
                }
            && NearestName.Among(name, candidates) is { } nearest
            && (Spelling(text, name) ?? Spelling(step.Site.Statement.Text, name)) is { } written
                ? Rewrite.Replacing(written, Identifier.Quote(nearest))
                : null;
        return () => new Remedy(help, fix);
    }

    /// <summary>Where a name is written, when it is written just once.</summary>
    private static SqlText? Spelling(SqlText text, string name)
    {
        var lexer = text.Lexer;
        var found = new List<SqlText>();
        while (lexer.NextSignificant() is { Kind: not TokenKind.End } token)
        {
            var word = text with { Span = token.Span };
            if (token.Kind is TokenKind.Word or TokenKind.QuotedName && Identifier.Parse(word.ToString()).Name == name)
            {
                found.Add(word);
            }
        }

        return found is [var only] ? only : null;
    }
}
