using MigrationCheck.Parsing.Native;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Parsing.Translation;

/// <summary>Parses and translates the body of a DO block or PL/pgSQL routine.</summary>
internal static class PlpgsqlTranslator
{
    public static Operation Do(TranslationContext context, Node node)
    {
        var options = node["args"u8];
        var language = OptionReader.Text(options, "language"u8) ?? "plpgsql";
        if (!language.Equals("plpgsql", StringComparison.OrdinalIgnoreCase))
        {
            return new UnknownStep($"DO block in {language}");
        }

        return new DoBlock(Translate(context.Text, BodyOfDo(context, options)));
    }

    /// <param name="definition">The whole DO or CREATE statement.</param>
    public static List<Statement> Translate(SqlText definition, SqlText body)
    {
        using var parsed = PostgresParser.ParsePlpgsql(definition.AsSpan());
        if (parsed.Tree is null)
        {
            return [new Statement(definition, [Failure(parsed, body)])];
        }

        // The tree is an object whose only field is a list of one wrapped function.
        var function = parsed.Tree.Root.First.First.Unwrapped;
        var variables = new PlpgsqlVariables(function["datums"u8]);
        var statements = variables.Initializations(definition);
        new PlpgsqlStatementTranslator(body, variables).AddStatement(function["action"u8], statements);
        return statements;
    }

    // A body in dollar quotes stands in the file byte for byte, so findings can point into it. One with escapes does
    // not, and the parser's copy is used instead.
    private static SqlText BodyOfDo(TranslationContext context, Node options)
    {
        var copy = SqlText.Of(OptionReader.Text(options, "as"u8) ?? "");
        var fromOpeningQuote = context.TextFrom(OptionReader.Find(options, "as"u8));
        var distance = fromOpeningQuote.AsSpan().IndexOf(copy.AsSpan());
        if (distance < 0)
        {
            return copy;
        }

        var start = fromOpeningQuote.Span.Start + distance;
        return fromOpeningQuote.From(start).Until(start + copy.Span.Length);
    }

    private static Operation Failure(ParserOutput rejection, SqlText body)
    {
        if (rejection.IsPastLimit || PlpgsqlErrors.IsGenuine(rejection.Error, body))
        {
            return new SyntaxError(rejection.Error, rejection.IsPastLimit);
        }

        return new UnknownStep($"PL/pgSQL that could not be read: {rejection.Error}");
    }
}
