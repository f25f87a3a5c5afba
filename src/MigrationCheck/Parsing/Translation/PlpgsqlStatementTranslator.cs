using System.Text;
using MigrationCheck.Parsing.Native;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Parsing.Translation;

/// <summary>Translates the statements of one PL/pgSQL body, in written order.</summary>
/// <remarks>
/// A parameter named <c>before</c> receives what runs before the returned operation, such as the calls in a condition.
/// </remarks>
internal sealed class PlpgsqlStatementTranslator(SqlText body, PlpgsqlVariables variables)
{
    // This is PostgreSQL's number for the level of RAISE EXCEPTION.
    private const int ErrorLevel = 21;

    // This is its number for ERRCODE among the options after USING.
    private const int ErrorCodeOption = 0;
    private readonly BodyCursor _cursor = new(body);

    public void AddStatement(Node wrapped, List<Statement> statements)
    {
        var kind = wrapped.Kind["PLpgSQL_stmt_".Length..];
        var node = wrapped.Unwrapped;
        var line = _cursor.MoveToLine(node["lineno"u8].Integer);
        switch (kind)
        {
            case "block" when !node["exceptions"u8].Exists && !node["label"u8].Exists:
                // Such a block only groups its statements.
                statements.AddRange(Statements(node["body"u8]));
                break;
            case "execsql":
                statements.Add(SqlStatement(node, line));
                break;
            case "perform" or "call":
                statements.Add(new Statement(line, EmbeddedSql.Operations(node["expr"u8]).ToList()));
                break;
            default:
                statements.Add(ProceduralStatement(kind, node, line));
                break;
        }
    }

    private static Branch Exit(Node node, SqlText line, List<Operation> before)
    {
        var condition = node["cond"u8].Exists ? EmbeddedSql.Expression(node["cond"u8], before) : Literal.True;
        var leave = new Statement(line, [new Leave(Value: null, IsReturn: false)]);
        return new Branch(condition, Then: [leave], Else: []);
    }

    private static Branch Assertion(Node node, SqlText line, List<Operation> before)
    {
        var abort = new Statement(line, [new Abort("assert_failure")]);
        return new Branch(EmbeddedSql.Expression(node["cond"u8], before), Then: [], Else: [abort]);
    }

    private static string RaisedCondition(Node raise)
    {
        foreach (var wrapped in raise["options"u8])
        {
            var option = wrapped.Unwrapped;
            var isErrorCode = option["opt_type"u8].Integer == ErrorCodeOption;
            if (isErrorCode && EmbeddedSql.Expression(option["expr"u8], calls: []) is Literal code)
            {
                return code.Value;
            }
        }

        return raise["condname"u8].OptionalText ?? "raise_exception";
    }

    private static ExecuteDynamic Execute(Node command, List<Operation> before) =>
        new(EmbeddedSql.Expression(command, before));

    private static bool HasExitTo(string label, Node node)
    {
        foreach (var child in node)
        {
            var exitLabel = child["PLpgSQL_stmt_exit"u8]["label"u8].OptionalText;
            if (exitLabel == label || HasExitTo(label, child))
            {
                return true;
            }
        }

        return false;
    }

    private static string[] CaughtConditions(Node handler) =>
        handler["conditions"u8].Map(condition => condition.Unwrapped["condname"u8].Text);

    private List<Statement> Statements(Node list)
    {
        var statements = new List<Statement>();
        foreach (var statement in list)
        {
            AddStatement(statement, statements);
        }

        return statements;
    }

    private Statement SqlStatement(Node node, SqlText line)
    {
        var copy = SqlText.Of(EmbeddedSql.TextOf(node["sqlstmt"u8]));
        var written = _cursor.MovePast(node["lineno"u8].Integer, copy.AsSpan());
        var targets = PlpgsqlVariables.NamesIn(node["target"u8]);
        if (targets.Length == 0)
        {
            return ScriptParser.Parse(written ?? copy).FirstOrDefault() ?? new Statement(line, Operations: []);
        }

        // INTO is not SQL here, so only the parser's copy, which leaves it out, can be parsed.
        var statement = ScriptParser.Parse(copy).FirstOrDefault() ?? new Statement(line, Operations: []);
        var value = targets.Length == 1 ? EmbeddedSql.ResultOf(statement) : OtherExpr.Unknown;
        var operations = statement.Operations.Select(EmbeddedSql.WithResultUsed).ToList();
        foreach (var target in targets)
        {
            operations.Add(AssignAndLog(target, value));
        }

        return new Statement(written ?? line, operations);
    }

    private Statement ProceduralStatement(string kind, Node node, SqlText line)
    {
        var operations = new List<Operation>();
        if (MainOperation(kind, node, line, before: operations) is { } operation)
        {
            operations.Add(operation);
        }

        // EXECUTE and FETCH may have an INTO clause.
        foreach (var target in PlpgsqlVariables.NamesIn(node["target"u8]))
        {
            operations.Add(AssignAndLog(target, OtherExpr.Unknown));
        }

        return new Statement(line, operations);
    }

    private Operation? MainOperation(string kind, Node node, SqlText line, List<Operation> before) =>
        kind switch
        {
            "block" => Block(node),
            "if" => IfStatement(node, line, before),
            "case" => CaseStatement(node, line),
            "loop" or "while" or "fori" or "fors" or "forc" or "foreach_a" or "dynfors" => AnyLoop(kind, node, before),
            "exit" => Exit(node, line, before),
            "return" => new Leave(ReturnedValue(node, before), IsReturn: true),
            "raise" when node["elog_level"u8].Integer >= ErrorLevel => new Abort(RaisedCondition(node)),
            "assert" => Assertion(node, line, before),
            "assign" => AssignmentStatement(node, before),
            "dynexecute" => Execute(node["query"u8], before),
            "getdiag" => GetDiagnostics(node),
            "return_query" when node["dynquery"u8].Exists => Execute(node["dynquery"u8], before),
            "return_query" => new DoBlock([.. EmbeddedSql.Statements(node["query"u8])]),
            "commit" => new TransactionControl(TransactionAction.Commit),
            "rollback" => new TransactionControl(TransactionAction.Rollback),
            _ => null,
        };

    private Expr? ReturnedValue(Node node, List<Operation> before)
    {
        if (node["expr"u8].Exists)
        {
            return EmbeddedSql.Expression(node["expr"u8], before);
        }

        // The parser gives a lone variable by its index, not as an expression.
        var index = node["retvarno"u8];
        var variable = index.Exists ? variables.NameAt(index.Integer) : null;
        return variable is null ? null : new ColumnRef(Qualifier: null, variable);
    }

    private Assign? GetDiagnostics(Node node)
    {
        var firstItem = node["diag_items"u8].First.Unwrapped;
        var variable = variables.NameAt(firstItem["target"u8].Integer);
        return variable is null ? null : AssignAndLog(variable, OtherExpr.Unknown);
    }

    // The parser gives the whole assignment as one text, such as "total := total + 1".
    private Assign AssignmentStatement(Node node, List<Operation> before)
    {
        var text = Encoding.UTF8.GetBytes(EmbeddedSql.TextOf(node["expr"u8])).AsSpan();
        var equalsSign = Math.Max(0, text.IndexOf((byte)'='));
        var target = Encoding.UTF8.GetString(text[..equalsSign]).TrimEnd(':').Trim();
        var value = EmbeddedSql.Expression(Encoding.UTF8.GetString(text[(equalsSign + 1)..]), before);

        // After "list[1] := x", the value of the whole array is unknown.
        var subscript = target.IndexOf('[', StringComparison.Ordinal);
        if (subscript >= 0)
        {
            return AssignAndLog(Identifier.Parse(target[..subscript]).ToString(), OtherExpr.Unknown);
        }

        return AssignAndLog(Identifier.Parse(target).ToString(), value);
    }

    private Assign AssignAndLog(string variable, Expr value)
    {
        variables.LogAssignment(variable);
        return new Assign(variable, value);
    }

    private Operation Block(Node node)
    {
        var assignmentsBefore = variables.AssignmentCount;
        var statements = Statements(node["body"u8]);
        var handlers = node["exceptions"u8].Unwrapped["exc_list"u8].Map(handler => handler.Unwrapped);
        if (handlers.Length > 0)
        {
            return new TryBlock(
                statements,
                Catches: [.. handlers.SelectMany(CaughtConditions)],
                Handlers: [.. handlers.Select(handler => Statements(handler["action"u8]))]
            );
        }

        // EXIT may leave a labelled block early, as it does a loop.
        if (HasExitTo(node["label"u8].Text, node["body"u8]))
        {
            return new Loop(statements, variables.AssignedSince(assignmentsBefore));
        }

        return new DoBlock(statements);
    }

    private Branch IfStatement(Node node, SqlText line, List<Operation> before)
    {
        var condition = EmbeddedSql.Expression(node["cond"u8], before);
        var then = Statements(node["then_body"u8]);
        return new Branch(condition, then, Else: NestArms(node["elsif_list"u8], node["else_body"u8], line));
    }

    // CASE is read as IF false, with an ELSIF for each WHEN.
    private Branch CaseStatement(Node node, SqlText line) =>
        new(Literal.False, Then: [], Else: NestArms(node["case_when_list"u8], node["else_stmts"u8], line));

    /// <summary>Puts each ELSIF or WHEN into the ELSE of the one before.</summary>
    private List<Statement> NestArms(Node armList, Node otherwise, SqlText line)
    {
        // The cursor only moves forward, so the arms are translated in written order and then nested from the last.
        var arms = armList.Map(arm => TranslateArm(arm.Unwrapped));
        var rest = Statements(otherwise);
        for (var i = arms.Length - 1; i >= 0; i--)
        {
            var arm = arms[i];
            var branch = new Branch(arm.Condition, Then: arm.Body, Else: rest);
            rest = [new Statement(line, [.. arm.Calls, branch])];
        }

        return rest;
    }

    private Arm TranslateArm(Node node)
    {
        var calls = new List<Operation>();
        var isElsif = node["cond"u8].Exists;
        var condition = EmbeddedSql.Expression(isElsif ? node["cond"u8] : node["expr"u8], calls);
        return new Arm(calls, condition, Statements(node["stmts"u8]));
    }

    private Loop AnyLoop(string kind, Node node, List<Operation> before)
    {
        var assignmentsBefore = variables.AssignmentCount;
        foreach (var loopVariable in PlpgsqlVariables.NamesIn(node["var"u8]))
        {
            variables.LogAssignment(loopVariable);
        }

        LoopRows? rows = null;
        switch (kind)
        {
            // FOR row IN SELECT ...
            case "fors":
                var query = EmbeddedSql.Operations(node["query"u8]).Select(EmbeddedSql.WithResultUsed).ToList();
                before.AddRange(query);
                rows = RowsOf(query, target: node["var"u8]);
                break;

            // FOR row IN EXECUTE ...
            case "dynfors":
                var execute = Execute(node["query"u8], before);
                before.Add(execute);
                break;

            // FOREACH element IN ARRAY ...
            case "foreach_a" when variables.NameAt(node["varno"u8].Integer) is { } element:
                variables.LogAssignment(element);
                break;
        }

        var statements = Statements(node["body"u8]);
        return new Loop(statements, variables.AssignedSince(assignmentsBefore)) { Rows = rows };
    }

    private static LoopRows? RowsOf(List<Operation> query, Node target)
    {
        if (query is not [Select select, ..] || query.Exists(operation => operation is DataOperation))
        {
            return null;
        }

        var isRecord = !target.Unwrapped["fields"u8].Exists;
        return new LoopRows(select.Query, PlpgsqlVariables.NamesIn(target), isRecord);
    }

    /// <summary>One ELSIF or WHEN, with the calls that its condition makes.</summary>
    private readonly record struct Arm(List<Operation> Calls, Expr Condition, List<Statement> Body);
}
