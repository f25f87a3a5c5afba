using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing;

namespace MigrationCheck.Histories.Scripts;

/// <summary>Replaces each placeholder of a script with its value, or with a stand-in.</summary>
internal sealed class Placeholders(ScriptBuilder script, IReadOnlyDictionary<string, string> configured)
{
    public PlaceholderValues Values { get; } = new(script, configured);

    /// <summary>Handles one token, and returns the offset to go on from.</summary>
    /// <param name="branches">Null inside a body, where no section can begin.</param>
    /// <param name="isBody">The token lies in the body of a DO block.</param>
    public int Translate(
        ReadOnlySpan<byte> text,
        Token token,
        ref StatementContext context,
        Branches? branches,
        bool isBody = false
    )
    {
        if (Find(text, token, context, isBody) is { } placeholder)
        {
            var beginsInsideToken = placeholder.Span.Start > token.Start;
            if (beginsInsideToken)
            {
                context.Advance(text, token);
            }

            TranslatePlaceholder(text, placeholder, ref context, branches);
            return placeholder.Span.End;
        }

        var end = token.End;
        if (token.Kind == TokenKind.DollarString && context.IsDo && !isBody)
        {
            TranslateAll(text, BetweenDollarTags(text, token), isBody: true);
        }
        else if (token.Kind is TokenKind.QuotedName or TokenKind.String or TokenKind.DollarString)
        {
            end = TranslateQuoted(text, token);
        }

        context.Advance(text, token);
        return end;
    }

    /// <summary>Handles every token in a part of a statement.</summary>
    public void TranslateAll(ReadOnlySpan<byte> text, TextSpan span, bool isBody)
    {
        text = text[..span.End];
        var lexer = new SqlLexer(text, span.Start);

        // The byte before the span serves as a first token, so that nothing in the span seems to begin a statement.
        var context = new StatementContext();
        context.Advance(text, new Token(TokenKind.Symbol, span.Start - 1, span.Start));
        while (lexer.NextSignificant() is { Kind: not TokenKind.End } token)
        {
            lexer.Position = Translate(text, token, ref context, branches: null, isBody);
        }
    }

    private static TextSpan BetweenDollarTags(ReadOnlySpan<byte> text, Token dollarString)
    {
        var tagNameLength = dollarString.Span.Of(text)[1..].IndexOf((byte)'$');
        var tagLength = tagNameLength + "$$".Length;
        var start = dollarString.Start + tagLength;
        return new TextSpan(start, Math.Max(start, dollarString.End - tagLength));
    }

    /// <summary>The placeholder that begins in this token, unless the text is better read as SQL.</summary>
    private Placeholder? Find(ReadOnlySpan<byte> text, Token token, in StatementContext context, bool isBody)
    {
        if (PossibleStart(text, token) is not { } start || Placeholder.At(text, start, script.Syntax) is not { } found)
        {
            return null;
        }

        var isPlaceholder =
            found.Opener == ':' ? IsColonVariable(found, context, isBody) : !IsDollarQuote(text, token, found);
        return isPlaceholder ? found : null;
    }

    private static int? PossibleStart(ReadOnlySpan<byte> text, Token token)
    {
        if (token.Kind is TokenKind.Symbol or TokenKind.DollarString)
        {
            return token.Start;
        }

        if (token.Kind != TokenKind.Word)
        {
            return null;
        }

        // A dollar sign continues a word, so prefix_${name} begins inside one.
        var dollar = token.Span.Of(text).IndexOf((byte)'$');
        return dollar > 0 ? token.Start + dollar : null;
    }

    private bool IsColonVariable(Placeholder found, in StatementContext context, bool isBody)
    {
        if (IsGraphileName(found))
        {
            return !context.ExpectsColon || Values.IsKnown(found);
        }

        // psql replaces nothing inside a body.
        if (isBody)
        {
            return false;
        }

        if (Values.IsKnown(found) || Values.IsPsqlVariable(found.Name))
        {
            return true;
        }

        var previous = context.Previous;
        var followsValue = found.Span.Start == previous.End && previous.Kind is not (TokenKind.Symbol or TokenKind.End);
        return !context.ExpectsColon && !followsValue;
    }

    // "$schema$.users ... $schema$.teams" looks like one dollar-quoted string. But a real one does not begin with
    // punctuation, and it is closed.
    private bool IsDollarQuote(ReadOnlySpan<byte> text, Token token, Placeholder tag)
    {
        if (token.Kind != TokenKind.DollarString || Values.IsKnown(tag))
        {
            return false;
        }

        var beginsWithPunctuation = text[tag.Span.End..] is [(byte)'.' or (byte)';' or (byte)',' or (byte)')', ..];
        return !beginsWithPunctuation && text[tag.Span.End..token.End].EndsWith(tag.Span.Of(text));
    }

    private bool IsGraphileName(Placeholder placeholder) =>
        script.Syntax == PlaceholderSyntax.ColonEverywhere
        && placeholder.Quote is null
        && !placeholder.Name.AsSpan().ContainsAnyInRange('a', 'z');

    /// <summary>Replaces the placeholders in a string or a quoted name, and returns where that ends.</summary>
    private int TranslateQuoted(ReadOnlySpan<byte> text, Token token)
    {
        var isName = token.Kind == TokenKind.QuotedName;
        var end = token.End;
        var position = token.Start + 1;
        while (position < end)
        {
            var distance = text[position..end].IndexOfAny("${:"u8);
            if (distance < 0)
            {
                break;
            }

            position += distance;
            if (ReplaceInQuotes(isName ? text : text[..end], position, isName) is not { } replaced)
            {
                position++;
                continue;
            }

            // The inner quotes of "{{ index .Options "Namespace" }}" do not end the name.
            if (isName && replaced.End >= end)
            {
                end = AfterNextDoubleQuote(text, replaced.End - 1);
            }

            position = replaced.End;
        }

        return end;
    }

    private static int AfterNextDoubleQuote(ReadOnlySpan<byte> text, int offset)
    {
        var distance = text[offset..].IndexOf((byte)'"');
        return distance < 0 ? text.Length : offset + distance + 1;
    }

    /// <summary>Returns the span that it replaced, or null when no placeholder begins at the offset.</summary>
    private TextSpan? ReplaceInQuotes(ReadOnlySpan<byte> text, int start, bool isName)
    {
        if (Placeholder.At(text, start, script.Syntax) is not { } found)
        {
            return null;
        }

        if (found.Opener == ':' && !IsGraphileName(found))
        {
            return null;
        }

        // In a string, only what has a value is a placeholder: '{{1,2}}' is an array.
        var value = Values.Of(found, useDefault: isName);
        if (value is null && !isName)
        {
            return null;
        }

        script.HasUnresolvedPlaceholders |= value is null;
        script.Replace(found.Span, value ?? StandIns.Name(found.Name));
        return found.Span;
    }

    private void TranslatePlaceholder(
        ReadOnlySpan<byte> text,
        Placeholder placeholder,
        ref StatementContext context,
        Branches? branches
    )
    {
        var span = placeholder.Span;
        if (TryFollowTemplateAction(placeholder, context.IsAtStart, branches))
        {
            script.HasUnresolvedPlaceholders = true;
            script.Blank(span);
            return;
        }

        var value = Values.Of(placeholder);
        script.HasUnresolvedPlaceholders |= value is null;
        var standsForUnknownStatements = value is null && context.IsAtStart;
        if (standsForUnknownStatements)
        {
            var reason = $"the placeholder {placeholder.Name} stands for SQL; give its value in the configuration";
            script.AddOpaqueStep(span.Start, reason);
            script.Blank(span);
            return;
        }

        script.Replace(span, ReplacementFor(text, placeholder, value, context));
        context.Advance(text, new Token(TokenKind.QuotedName, span.Start, span.End));
    }

    /// <summary>Follows an action such as <c>{{ if }}</c>. Returns false for what stands for a value.</summary>
    private static bool TryFollowTemplateAction(Placeholder action, bool betweenStatements, Branches? branches)
    {
        if (action.Opener != '{')
        {
            return false;
        }

        var keyword = action.Name.Split(' ', 2)[0];
        switch (keyword)
        {
            case "if" or "range" or "with" or "for" or "define" or "block":
                branches?.Open(action.Span.Start, betweenStatements);
                return true;
            case "else" or "elif":
                branches?.Alternate(action.Span.Start, betweenStatements);
                return true;
            case "end" or "endif" or "endfor" or "endblock":
                branches?.Close(action.Span.Start, betweenStatements);
                return true;
            default:
                var isComment = keyword.StartsWith("/*", StringComparison.Ordinal);
                return isComment;
        }
    }

    private static string ReplacementFor(
        ReadOnlySpan<byte> text,
        Placeholder placeholder,
        string? value,
        in StatementContext context
    )
    {
        if (placeholder.Quote is { } quote)
        {
            return Quoted(value ?? StandIns.Name(placeholder.Name), quote);
        }

        if (value is not null)
        {
            return value;
        }

        var continuesWord = context.Previous.Kind == TokenKind.Word && context.Previous.End >= placeholder.Span.Start;
        var beginsLongerName = text[placeholder.Span.End..] is [(byte)'.' or (byte)'_', ..];
        return continuesWord || beginsLongerName
            ? StandIns.Name(placeholder.Name)
            : StandIns.At(text, context, placeholder.Name);
    }

    private static string Quoted(string value, char quote)
    {
        var escaped = value.Replace($"{quote}", $"{quote}{quote}", StringComparison.Ordinal);
        return $"{quote}{escaped}{quote}";
    }
}
