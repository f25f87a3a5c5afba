using System.Text;
using MigrationCheck.Parsing.Native;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Parsing.Translation;

/// <summary>Translates the body of a DO block or PL/pgSQL routine.</summary>
internal sealed class PlpgsqlTranslator
{
    private const int ErrorLevel = 21;
    private readonly BodyCursor _cursor;
    private readonly Node[] _variables;
    private readonly List<string> _assigned = [];

    private PlpgsqlTranslator(SqlText body, Node variables) =>
        (_cursor, _variables) = (new BodyCursor(body), variables.Map(variable => variable.First));

    public static Operation Do(Translator t, Node node)
    {
        if (
            NameReader.OptionText(node["args"u8], "language"u8) is { } language
            && !language.Equals("plpgsql", StringComparison.OrdinalIgnoreCase)
        )
        {
            return new UnknownStep($"DO block in {language}");
        }

        // A body in dollar quotes stands in the file byte for byte, so findings can point into it.
        var body = SqlText.Of(NameReader.OptionText(node["args"u8], "as"u8) ?? "");
        var quoted = t.From(NameReader.Option(node["args"u8], "as"u8));
        var start = quoted.Span.Start + quoted.AsSpan().IndexOf(body.AsSpan());
        return new DoBlock(
            Translate(t.Text, start >= quoted.Span.Start ? quoted.From(start).Until(start + body.Span.Length) : body)
        );
    }

    /// <param name="definition">The whole DO or CREATE statement.</param>
    public static List<Statement> Translate(SqlText definition, SqlText body)
    {
        using var parsed = PostgresParser.ParsePlpgsql(definition.AsSpan());
        if (parsed.Tree is null)
        {
            // Without a catalog this parser also rejects some valid code, but never with these words.
            var isSyntaxError = parsed.IsPastLimit || parsed.Error.StartsWith("syntax error", StringComparison.Ordinal);
            return
            [
                new Statement(
                    definition,
                    [
                        isSyntaxError
                            ? new SyntaxError(parsed.Error, parsed.IsPastLimit)
                            : new UnknownStep($"PL/pgSQL that could not be read: {parsed.Error}"),
                    ]
                ),
            ];
        }

        var function = parsed.Tree.Root.First.First.First;
        var translator = new PlpgsqlTranslator(body, function["datums"u8]);
        var statements = new List<Statement>();
        foreach (var variable in translator._variables)
        {
            if (variable["lineno"u8].Exists && variable["datatype"u8].Exists)
            {
                var operations = new List<Operation>();
                operations.Add(
                    new Assign(
                        variable["refname"u8].Text,
                        variable["default_val"u8].Exists
                            ? Expression(variable["default_val"u8], operations)
                            : Literal.Null
                    )
                );
                statements.Add(new Statement(definition, operations));
            }
        }

        translator.Add(function["action"u8], statements);
        return statements;
    }

    private static string Source(Node expression) => expression.First["query"u8].Text;

    private static Expr Expression(Node expression, List<Operation> calls) => Expression(Source(expression), calls);

    /// <param name="calls">Receives the calls that evaluating it makes.</param>
    private static Expr Expression(string source, List<Operation> calls)
    {
        var operations = ScriptParser.Parse(SqlText.Of($"SELECT {source}")).FirstOrDefault()?.Operations ?? [];
        calls.AddRange(operations.OfType<CallRoutine>().Select(call => call with { IsForEffect = false }));
        return operations is [Select { Query: var query }, ..] ? ValueOf(query) : OtherExpr.Unknown;
    }

    private static Expr ValueOf(Query query) =>
        query is { From: [], Where: null, Outputs: [var only] }
            ? only.Value
            : new Subquery(SubqueryKind.Scalar, query, []);

    private List<Statement> Body(Node list)
    {
        var statements = new List<Statement>();
        foreach (var statement in list)
        {
            Add(statement, statements);
        }

        return statements;
    }

    private void Add(Node wrapped, List<Statement> statements)
    {
        var node = wrapped.First;
        var text = _cursor.Line(node["lineno"u8].Integer);
        var operations = new List<Operation>();
        switch (wrapped.Kind["PLpgSQL_stmt_".Length..])
        {
            case "block" when !node["exceptions"u8].Exists && !node["label"u8].Exists:
                statements.AddRange(Body(node["body"u8]));
                return;
            case "execsql":
                statements.Add(Sql(node, text));
                return;
            case "perform" or "call":
                operations.AddRange(
                    ScriptParser.Parse(SqlText.Of(Source(node["expr"u8]))).SelectMany(statement => statement.Operations)
                );
                break;
            case var kind:
                if (Control(kind, node, text, operations) is { } operation)
                {
                    operations.Add(operation);
                }

                operations.AddRange(Targets(node["target"u8]).Select(name => Assignment(name, OtherExpr.Unknown)));
                break;
        }

        statements.Add(new Statement(text, operations));
    }

    private Operation? Control(string kind, Node node, SqlText text, List<Operation> calls) =>
        kind switch
        {
            "block" => Block(node),
            "if" => Chain(
                Expression(node["cond"u8], calls),
                Body(node["then_body"u8]),
                node["elsif_list"u8],
                node["else_body"u8],
                text
            ),
            "case" => Chain(Literal.False, [], node["case_when_list"u8], node["else_stmts"u8], text),
            "loop" or "while" or "fori" or "fors" or "forc" or "foreach_a" or "dynfors" => Loop(kind, node, calls),
            "exit" => new Branch(
                node["cond"u8].Exists ? Expression(node["cond"u8], calls) : Literal.True,
                [new Statement(text, [new Leave(null, IsReturn: false)])],
                []
            ),
            "return" => new Leave(Returned(node, calls), IsReturn: true),
            "raise" when node["elog_level"u8].Integer >= ErrorLevel => new Abort(),
            "assert" => new Branch(Expression(node["cond"u8], calls), [], [new Statement(text, [new Abort()])]),
            "assign" => Assign(Source(node["expr"u8]), calls),
            "dynexecute" => new ExecuteDynamic(Expression(node["query"u8], calls)),
            "getdiag" => node["diag_items"u8].First.First["target"u8].Integer is var index && index < _variables.Length
                ? Assignment(_variables[index]["refname"u8].Text, OtherExpr.Unknown)
                : null,
            "return_query" when node["dynquery"u8].Exists => new ExecuteDynamic(Expression(node["dynquery"u8], calls)),
            "return_query" => new DoBlock([.. ScriptParser.Parse(SqlText.Of(Source(node["query"u8])))]),
            "commit" => new TransactionControl(TransactionAction.Commit),
            "rollback" => new TransactionControl(TransactionAction.Rollback),
            _ => null,
        };

    private Expr? Returned(Node node, List<Operation> calls) =>
        node["expr"u8].Exists ? Expression(node["expr"u8], calls)
        : node["retvarno"u8] is { Exists: true, Integer: >= 0 and var index } && index < _variables.Length
            ? new ColumnRef(null, _variables[index]["refname"u8].Text)
        : null;

    private Statement Sql(Node node, SqlText line)
    {
        var copy = SqlText.Of(Source(node["sqlstmt"u8]));
        var found = _cursor.Find(node["lineno"u8].Integer, copy.AsSpan());
        var targets = Targets(node["target"u8]);
        var statement = ScriptParser
            .Parse(targets.Length == 0 && found is { } inPlace ? inPlace : copy)
            .FirstOrDefault()
            ?? new Statement(line, []);
        if (targets.Length == 0)
        {
            return statement;
        }

        var value = (targets, statement.Operations) switch
        {
            ([_], [Select select, ..]) => ValueOf(select.Query),
            ([_], [Insert { MaySkipRows: false, Source.Values: [_], Returning: [_] } insert, ..]) => ValueOf(
                new Query
                {
                    From = [new FromTable(insert.Table, null)],
                    Outputs = insert.Returning,
                    HasRow = true,
                }
            ),
            _ => OtherExpr.Unknown,
        };
        var operations = statement.Operations.Select(operation =>
            operation is CallRoutine call ? call with { IsForEffect = false } : operation
        );
        return new Statement(found ?? line, [.. operations, .. targets.Select(name => Assignment(name, value))]);
    }

    private static string[] Targets(Node target) =>
        target.First["fields"u8].Exists ? target.First["fields"u8].Map(field => field["name"u8].Text)
        : target.Exists ? [target.First["refname"u8].Text]
        : [];

    private Assign Assign(string source, List<Operation> calls)
    {
        var text = Encoding.UTF8.GetBytes(source);
        var sign = Math.Max(0, Array.IndexOf(text, (byte)'='));
        var target = Encoding.UTF8.GetString(text.AsSpan(0, sign)).TrimEnd(':').Trim();
        var value = Expression(Encoding.UTF8.GetString(text.AsSpan(sign + 1)), calls);
        return target.IndexOf('[', StringComparison.Ordinal) is >= 0 and var subscript
            ? Assignment(Identifier.Parse(target[..subscript]).ToString(), OtherExpr.Unknown)
            : Assignment(Identifier.Parse(target).ToString(), value);
    }

    private Assign Assignment(string variable, Expr value)
    {
        _assigned.Add(variable);
        return new Assign(variable, value);
    }

    private Operation Block(Node node)
    {
        var first = _assigned.Count;
        var body = Body(node["body"u8]);
        var handlers = node["exceptions"u8].First["exc_list"u8].Map(handler => handler.First);
        if (handlers.Length == 0)
        {
            // EXIT may leave a labelled block early, as it does a loop.
            return HasExit(node["body"u8], node["label"u8].Text)
                ? new Loop(body, _assigned[first..])
                : new DoBlock(body);
        }

        return new TryBlock(
            body,
            [
                .. handlers.SelectMany(handler =>
                    handler["conditions"u8].Map(condition => condition.First["condname"u8].Text)
                ),
            ],
            [.. handlers.Select(handler => Body(handler["action"u8]))]
        );
    }

    private static bool HasExit(Node node, string label)
    {
        foreach (var child in node)
        {
            if (child["PLpgSQL_stmt_exit"u8]["label"u8].OptionalText == label || HasExit(child, label))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Nests the arms of IF ... ELSIF or CASE, each in the ELSE of the one before.</summary>
    private Branch Chain(Expr condition, List<Statement> then, Node arms, Node otherwise, SqlText text)
    {
        var translated = arms.Map(arm =>
        {
            var calls = new List<Operation>();
            var test = Expression(arm.First["cond"u8].Exists ? arm.First["cond"u8] : arm.First["expr"u8], calls);
            return (Calls: calls, Test: test, Body: Body(arm.First["stmts"u8]));
        });
        var rest = Body(otherwise);
        for (var i = translated.Length - 1; i >= 0; i--)
        {
            rest =
            [
                new Statement(text, [.. translated[i].Calls, new Branch(translated[i].Test, translated[i].Body, rest)]),
            ];
        }

        return new Branch(condition, then, rest);
    }

    private Loop Loop(string kind, Node node, List<Operation> before)
    {
        var first = _assigned.Count;
        _assigned.AddRange(Targets(node["var"u8]));
        switch (kind)
        {
            case "fors":
                var query = ScriptParser
                    .Parse(SqlText.Of(Source(node["query"u8])))
                    .SelectMany(statement => statement.Operations);
                before.AddRange(
                    query.Select(operation =>
                        operation is CallRoutine call ? call with { IsForEffect = false } : operation
                    )
                );
                break;
            case "dynfors":
                before.Add(new ExecuteDynamic(Expression(node["query"u8], before)));
                break;
            case "foreach_a" when node["varno"u8].Integer < _variables.Length:
                _assigned.Add(_variables[node["varno"u8].Integer]["refname"u8].Text);
                break;
        }

        var body = Body(node["body"u8]);
        return new Loop(body, _assigned[first..]);
    }
}
