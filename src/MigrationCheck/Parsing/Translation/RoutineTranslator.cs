using MigrationCheck.Parsing.Native;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Parsing.Translation;

/// <summary>Translates functions and procedures.</summary>
internal static class RoutineTranslator
{
    public static CreateRoutine Create(TranslationContext context, Node node)
    {
        var options = node["options"u8];
        var language = OptionReader.Text(options, "language"u8)?.ToLowerInvariant() ?? "sql";
        var parameters = InputParameters(context, node["parameters"u8]);
        var boundBody = BoundBody(context, node["sql_body"u8]);
        if (boundBody is not null)
        {
            context.RequireVersion(14, "a routine body outside quotes");
        }

        var name = NameReader.Qualified(node["funcname"u8]);
        var returnType = node["returnType"u8];
        var body = LazyBody(context.Text, language, boundBody);
        var isSecurityDefiner = OptionReader.IsTrue(options, "security"u8);
        var setClause = OptionReader.Value(options, "set"u8);
        return new CreateRoutine(name, parameters, NameReader.OptionalType(returnType), body)
        {
            Volatility = VolatilityOf(OptionReader.Text(options, "volatility"u8)),
            IsProcedure = node["is_procedure"u8].IsTrue,
            IsVariadic = HasVariadicParameter(node["parameters"u8]),
            Outputs = OutputParameters(node["parameters"u8]),
            ReturnsSet = returnType["setof"u8].IsTrue,
            IsStrict = OptionReader.IsTrue(options, "strict"u8),
            MayBeInlined = language == "sql" && !isSecurityDefiner && !setClause.Exists,
            SearchPath = SearchPathAmong(options),
            QuotedDefinition = boundBody is null ? context.Text : null,
            IsValidPlpgsql = boundBody is null && language == "plpgsql" ? LazyValidity(context.Text) : null,
            BoundQueries = boundBody is null ? [] : QueriesIn(boundBody),
        };
    }

    /// <summary>Null unless the statement changes the routine's volatility.</summary>
    public static SetVolatility? Alter(Node node)
    {
        var volatility = OptionReader.Text(node["actions"u8], "volatility"u8);
        if (volatility is null)
        {
            return null;
        }

        return new SetVolatility(ObjectTranslator.RoutineName(node["func"u8]), VolatilityOf(volatility));
    }

    // A routine may have several SET clauses.
    private static IReadOnlyList<string>? SearchPathAmong(Node options)
    {
        var setClauses = options.Map(option => option.Unwrapped).Where(option => option["defname"u8].Is("set"u8));
        var paths = setClauses.Select(clause => SessionTranslator.SearchPath(clause["arg"u8].Unwrapped));
        return paths.OfType<SetSearchPath>().LastOrDefault()?.Schemas;
    }

    private static Volatility VolatilityOf(string? keyword) =>
        keyword switch
        {
            "immutable" => Volatility.Immutable,
            "stable" => Volatility.Stable,
            _ => Volatility.Volatile,
        };

    private static bool HasVariadicParameter(Node list) =>
        list.Map(parameter => parameter.Unwrapped["mode"u8].Is("FUNC_PARAM_VARIADIC"u8)).Contains(true);

    private static List<Parameter> OutputParameters(Node list)
    {
        var outputs = new List<Parameter>();
        foreach (var wrapped in list)
        {
            var parameter = wrapped.Unwrapped;
            if (parameter["mode"u8].Text is "FUNC_PARAM_OUT" or "FUNC_PARAM_INOUT" or "FUNC_PARAM_TABLE")
            {
                var type = NameReader.Type(parameter["argType"u8]);
                outputs.Add(new Parameter(parameter["name"u8].OptionalText, type, Default: null));
            }
        }

        return outputs;
    }

    private static List<Parameter> InputParameters(TranslationContext context, Node list)
    {
        var parameters = new List<Parameter>();
        foreach (var wrapped in list)
        {
            var parameter = wrapped.Unwrapped;
            var isOutputOnly = parameter["mode"u8].Text is "FUNC_PARAM_OUT" or "FUNC_PARAM_TABLE";
            if (isOutputOnly)
            {
                continue;
            }

            var type = NameReader.Type(parameter["argType"u8]);
            var defaultValue = context.Expressions.Optional(parameter["defexpr"u8]);
            parameters.Add(new Parameter(parameter["name"u8].OptionalText, type, defaultValue));
        }

        return parameters;
    }

    /// <summary>
    /// A body outside quotes: <c>RETURN x + 1</c> or <c>BEGIN ATOMIC ... END</c>. Null for any other.
    /// </summary>
    private static Statement[]? BoundBody(TranslationContext context, Node body)
    {
        if (!body.Exists)
        {
            return null;
        }

        if (body.Kind == "ReturnStmt")
        {
            var value = context.Expressions.Translate(body.Unwrapped["returnval"u8]);
            var query = new Query { Outputs = [new Output(Alias: null, value)] };
            return [new Statement(context.Text, [new Select(query)])];
        }

        // The parser puts the list of statements into another list.
        var statements = body.Items.First.Items;
        return statements.Map(statement =>
            StatementTranslator.Translate(new TranslationContext(context.Text, context.Parsed), statement)
        );
    }

    private static IReadOnlyList<Query> QueriesIn(Statement[] body)
    {
        var selects = body.SelectMany(statement => statement.Operations).OfType<Select>();
        return [.. selects.Select(select => select.Query)];
    }

    private static Lazy<IReadOnlyList<Statement>?> LazyBody(
        SqlText definition,
        string language,
        IReadOnlyList<Statement>? boundBody
    ) => new(() => boundBody ?? ParseQuotedBody(definition, language));

    private static Lazy<bool> LazyValidity(SqlText definition) =>
        new(() =>
        {
            using var parsed = PostgresParser.ParsePlpgsql(definition.AsSpan());
            return parsed.Tree is not null;
        });

    private static List<Statement>? ParseQuotedBody(SqlText definition, string language)
    {
        var body = RoutineBodies.Of(definition) ?? BodyFromParser(definition);
        return language switch
        {
            "sql" => [.. ScriptParser.Parse(body)],
            "plpgsql" => PlpgsqlTranslator.Translate(definition, body),
            _ => null,
        };
    }

    // A body in single quotes may hold escapes, so the parser is asked for its text.
    private static SqlText BodyFromParser(SqlText definition)
    {
        using var parsed = PostgresParser.Parse(definition.AsSpan());
        if (parsed.Tree is null)
        {
            return SqlText.Of("");
        }

        var create = parsed.Tree.Root["stmts"u8].First["stmt"u8].Unwrapped;
        var body = OptionReader.Value(create["options"u8], "as"u8).Items.First;
        return SqlText.Of(body.Unwrapped["sval"u8].Text);
    }
}
