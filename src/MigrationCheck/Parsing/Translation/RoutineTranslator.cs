using MigrationCheck.Parsing.Native;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Parsing.Translation;

/// <summary>Translates functions and procedures, and the triggers and rules that run code when rows change.</summary>
internal static class RoutineTranslator
{
    private const int BeforeTiming = 2;

    public static void Create(Translator t, Node node)
    {
        var options = node["options"u8];
        var language = NameReader.OptionText(options, "language"u8)?.ToLowerInvariant() ?? "sql";
        var parameters = new List<Parameter>();
        foreach (var wrapped in node["parameters"u8])
        {
            var parameter = wrapped.First;
            if (parameter["mode"u8].Text is not ("FUNC_PARAM_OUT" or "FUNC_PARAM_TABLE"))
            {
                parameters.Add(
                    new Parameter(
                        parameter["name"u8].OptionalText,
                        NameReader.Type(parameter["argType"u8]),
                        t.Expressions.Optional(parameter["defexpr"u8])
                    )
                );
            }
        }

        var bound = node["sql_body"u8].Exists ? BoundBody(t, node["sql_body"u8]) : null;
        t.NeedsVersionWhen(bound is not null, "a routine body outside quotes", 14);
        var text = t.Text;
        var body = new Lazy<IReadOnlyList<Statement>?>(() => bound is null ? QuotedBody(text, language) : bound);
        t.Add(
            new CreateRoutine(
                NameReader.Qualified(node["funcname"u8]),
                parameters,
                node["returnType"u8].Exists ? NameReader.Type(node["returnType"u8]) : null,
                body
            )
            {
                IsVolatile = NameReader.OptionText(options, "volatility"u8) is null or "volatile",
                ReturnsSet = node["returnType"u8]["setof"u8].IsTrue,
                IsStrict = NameReader.Option(options, "strict"u8)["arg"u8].First.First.IsTrue,
                MayBeInlined =
                    language == "sql"
                    && !NameReader.Option(options, "security"u8)["arg"u8].First.First.IsTrue
                    && !NameReader.Option(options, "set"u8).Exists,
                SearchPath = SessionTranslator.SearchPath(NameReader.Option(options, "set"u8)["arg"u8].First)?.Schemas,
                BoundQueries = bound is null
                    ? []
                    :
                    [
                        .. bound
                            .SelectMany(statement => statement.Operations)
                            .OfType<Select>()
                            .Select(select => select.Query),
                    ],
            }
        );
    }

    public static void Alter(Translator t, Node node)
    {
        if (NameReader.OptionText(node["actions"u8], "volatility"u8) is { } volatility)
        {
            t.Add(new SetVolatility(ObjectTranslator.Routine(node["func"u8]), volatility == "volatile"));
        }
    }

    public static void Trigger(Translator t, Node node)
    {
        t.NeedsVersionWhen(node["replace"u8].IsTrue, "CREATE OR REPLACE TRIGGER", 14);
        t.Add(
            new CreateTrigger(
                NameReader.Table(node["relation"u8]),
                node["trigname"u8].Text,
                (Writes)node["events"u8].Integer,
                NameReader.Qualified(node["funcname"u8]),
                node["columns"u8].Strings()
            )
            {
                IsBeforeRow = node["row"u8].IsTrue && node["timing"u8].Integer == BeforeTiming,
                OrReplace = node["replace"u8].IsTrue,
                When = t.Expressions.Optional(node["whenClause"u8]),
            }
        );
    }

    public static Operation Rule(Node node)
    {
        var events = node["event"u8].Text switch
        {
            "CMD_INSERT" => Writes.Insert,
            "CMD_UPDATE" => Writes.Update,
            "CMD_DELETE" => Writes.Delete,
            _ => Writes.None,
        };
        return new CreateTrigger(NameReader.Table(node["relation"u8]), node["rulename"u8].Text, events, null, [])
        {
            IsBeforeRow = node["instead"u8].IsTrue,
            OrReplace = true,
        };
    }

    private static Statement[] BoundBody(Translator t, Node body) =>
        body.Kind == "ReturnStmt"
            ?
            [
                new Statement(
                    t.Text,
                    [
                        new Select(
                            new Query
                            {
                                Outputs = [new Output(null, t.Expressions.Translate(body.First["returnval"u8]))],
                            }
                        ),
                    ]
                ),
            ]
            : body.First["items"u8]
                .First.First["items"u8]
                .Map(statement => StatementTranslator.Translate(new Translator(t.Text, t.Offset(default)), statement));

    private static List<Statement>? QuotedBody(SqlText definition, string language)
    {
        var body = RoutineBodies.Of(definition) ?? Unquoted(definition);
        return language switch
        {
            "sql" => [.. ScriptParser.Parse(body)],
            "plpgsql" => PlpgsqlTranslator.Translate(definition, body),
            _ => null,
        };
    }

    private static SqlText Unquoted(SqlText definition)
    {
        using var parsed = PostgresParser.Parse(definition.AsSpan());
        var options = parsed.Tree?.Root["stmts"u8].First["stmt"u8].First["options"u8] ?? default;
        return SqlText.Of(NameReader.Option(options, "as"u8)["arg"u8].First["items"u8].First.First["sval"u8].Text);
    }
}
