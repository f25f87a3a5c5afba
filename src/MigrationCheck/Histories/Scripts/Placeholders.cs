using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing;

namespace MigrationCheck.Histories.Scripts;

/// <summary>Replaces each placeholder of a script with its value, or with a stand-in.</summary>
internal sealed class Placeholders(ScriptBuilder script, IReadOnlyDictionary<string, string> configured)
{
    private readonly Dictionary<string, string?> _variables = new(StringComparer.Ordinal);

    /// <summary>Records psql's <c>\set</c>; null for a value that only psql could work out.</summary>
    public void SetVariable(string name, string? value) => _variables[name] = value;

    /// <summary>Handles one token, and gives the offset to go on from.</summary>
    /// <param name="branches">Null inside a body, where no section can begin.</param>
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
            if (placeholder.Span.Start > token.Start)
            {
                context.Advance(text, token);
            }

            if (
                !FollowTemplateAction(placeholder, context.IsAtStart, branches)
                && Substitute(text, placeholder, context)
            )
            {
                context.Advance(text, new Token(TokenKind.QuotedName, placeholder.Span.Start, placeholder.Span.End));
            }

            return placeholder.Span.End;
        }

        var end = token.End;
        if (token.Kind == TokenKind.DollarString && context.IsDo && !isBody)
        {
            var tagLength = token.Span.Of(text)[1..].IndexOf((byte)'$') + 2;
            TranslateAll(
                text,
                new TextSpan(token.Start + tagLength, Math.Max(token.Start + tagLength, token.End - tagLength)),
                isBody: true
            );
        }
        else if (token.Kind is TokenKind.QuotedName or TokenKind.String or TokenKind.DollarString)
        {
            end = TranslateQuoted(text, token);
        }

        context.Advance(text, token);
        return end;
    }

    public void TranslateAll(ReadOnlySpan<byte> text, TextSpan span, bool isBody)
    {
        text = text[..span.End];
        var lexer = new SqlLexer(text, span.Start);
        var context = new StatementContext();
        context.Advance(text, new Token(TokenKind.Symbol, span.Start - 1, span.Start));
        while (lexer.NextSignificant() is { Kind: not TokenKind.End } token)
        {
            lexer.Position = Translate(text, token, ref context, branches: null, isBody);
        }
    }

    private Placeholder? Find(ReadOnlySpan<byte> text, Token token, in StatementContext context, bool isBody)
    {
        // A dollar sign continues a word, so prefix_${name} begins inside one.
        var start = token.Kind switch
        {
            TokenKind.Symbol or TokenKind.DollarString => token.Start,
            TokenKind.Word when token.Span.Of(text).IndexOf((byte)'$') is > 0 and var index => token.Start + index,
            _ => -1,
        };
        if (start < 0 || Placeholder.At(text, start, script.Syntax) is not { } found)
        {
            return null;
        }

        if (found.Opener != ':')
        {
            return
                token.Kind != TokenKind.DollarString || ValueOf(found) is not null || !IsDollarQuote(text, token, found)
                ? found
                : null;
        }

        if (IsGraphileName(found))
        {
            return context.ExpectsColon && ValueOf(found) is null ? null : found;
        }

        var followsValue =
            start == context.Previous.End && context.Previous.Kind is not (TokenKind.Symbol or TokenKind.End);
        return
            !isBody
            && (
                ValueOf(found) is not null
                || _variables.ContainsKey(found.Name)
                || !(context.ExpectsColon || followsValue)
            )
            ? found
            : null;
    }

    // $schema$.users ... $schema$.teams looks like one dollar-quoted string, but a real one does not open on a dot or stay open.
    private static bool IsDollarQuote(ReadOnlySpan<byte> text, Token token, Placeholder tag) =>
        text[tag.Span.End..] is not [(byte)'.' or (byte)';' or (byte)',' or (byte)')', ..]
        && text[tag.Span.End..token.End].EndsWith(tag.Span.Of(text));

    private bool IsGraphileName(Placeholder placeholder) =>
        script.Syntax == PlaceholderSyntax.ColonEverywhere
        && placeholder.Quote is null
        && !placeholder.Name.AsSpan().ContainsAnyInRange('a', 'z');

    // In a string, only what has a value is a placeholder: '{{1,2}}' is an array. In a quoted name, all are.
    private int TranslateQuoted(ReadOnlySpan<byte> text, Token token)
    {
        var isName = token.Kind == TokenKind.QuotedName;
        var end = token.End;
        for (var at = token.Start + 1; at < end && text[at..end].IndexOfAny("${:"u8) is >= 0 and var distance; at++)
        {
            at += distance;
            if (
                Placeholder.At(isName ? text : text[..end], at, script.Syntax) is not { } found
                || (found.Opener == ':' && !IsGraphileName(found))
            )
            {
                continue;
            }

            var value = ValueOf(found, useDefault: isName);
            if (value is not null || isName)
            {
                script.HasUnresolvedPlaceholders |= value is null;
                script.Replace(found.Span, value ?? StandIns.Name(found.Name));
                at = found.Span.End - 1;

                // The quotes in "{{ index .Options "Namespace" }}" do not end the name.
                end =
                    at < end - 1 || !isName ? end
                    : text[at..].IndexOf((byte)'"') is >= 0 and var length ? at + length + 1
                    : text.Length;
            }
        }

        return end;
    }

    private bool FollowTemplateAction(Placeholder action, bool betweenStatements, Branches? branches)
    {
        var start = action.Span.Start;
        switch (action.Opener == '{' ? action.Name.Split(' ', 2)[0] : "")
        {
            case "if" or "range" or "with" or "for" or "define" or "block":
                branches?.Open(start, betweenStatements);
                break;
            case "else" or "elif":
                branches?.Alternate(start, betweenStatements);
                break;
            case "end" or "endif" or "endfor" or "endblock":
                branches?.Close(start, betweenStatements);
                break;
            case ['/', '*', ..]:
                break;
            default:
                return false;
        }

        script.HasUnresolvedPlaceholders = true;
        script.Blank(action.Span);
        return true;
    }

    /// <summary>Gives false when the placeholder stood for whole statements, and is gone.</summary>
    private bool Substitute(ReadOnlySpan<byte> text, Placeholder placeholder, in StatementContext context)
    {
        var value = ValueOf(placeholder);
        script.HasUnresolvedPlaceholders |= value is null;
        if (value is null && context.IsAtStart)
        {
            script.AddOpaqueStep(
                placeholder.Span.Start,
                $"the placeholder {placeholder.Name} stands for SQL; give its value in the configuration"
            );
            script.Blank(placeholder.Span);
            return false;
        }

        var isPartOfName =
            (context.Previous.Kind == TokenKind.Word && context.Previous.End >= placeholder.Span.Start)
            || text[placeholder.Span.End..] is [(byte)'.' or (byte)'_', ..];
        script.Replace(
            placeholder.Span,
            placeholder.Quote is { } quote
                ? $"{quote}{(value ?? StandIns.Name(placeholder.Name)).Replace($"{quote}", $"{quote}{quote}", StringComparison.Ordinal)}{quote}"
                : value
                    ?? (isPartOfName ? StandIns.Name(placeholder.Name) : StandIns.At(text, context, placeholder.Name))
        );
        return true;
    }

    private string? ValueOf(Placeholder placeholder, bool useDefault = true)
    {
        var name = placeholder.Name;
        if (placeholder.Opener == ':')
        {
            return _variables.GetValueOrDefault(name) ?? Lookup(name) ?? Lookup(":" + name);
        }

        if (placeholder.Opener == '{')
        {
            // {{ .Schema }} and {{ index .Options "Schema" }} both go by their last word.
            return Lookup(name) ?? Lookup(name.Split(' ', '.')[^1].Trim('"'));
        }

        var parts = name.Split(":-", 2);
        return Lookup(parts[0]) ?? (useDefault && parts is [_, var fallback] ? fallback : null);
    }

    private string? Lookup(string name) =>
        configured.GetValueOrDefault(name) ?? script.ToolPlaceholders?.GetValueOrDefault(name);
}
