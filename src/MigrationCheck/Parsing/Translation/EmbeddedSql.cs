using MigrationCheck.Parsing.Native;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Parsing.Translation;

/// <summary>Translates the SQL expressions and queries inside PL/pgSQL, which its parser gives only as text.</summary>
internal static class EmbeddedSql
{
    /// <summary>The text of a wrapped <c>PLpgSQL_expr</c> node.</summary>
    public static string TextOf(Node embedded) => embedded.Unwrapped["query"u8].Text;

    public static IEnumerable<Statement> Statements(Node embedded) => ScriptParser.Parse(SqlText.Of(TextOf(embedded)));

    public static IEnumerable<Operation> Operations(Node embedded) =>
        Statements(embedded).SelectMany(statement => statement.Operations);

    /// <param name="calls">Receives the calls that evaluating it makes.</param>
    public static Expr Expression(Node embedded, List<Operation> calls) => Expression(TextOf(embedded), calls);

    /// <param name="calls">Receives the calls that evaluating it makes.</param>
    public static Expr Expression(string text, List<Operation> calls)
    {
        // PL/pgSQL itself evaluates an expression by putting SELECT before it.
        var statement = ScriptParser.Parse(SqlText.Of($"SELECT {text}")).FirstOrDefault();
        if (statement is null)
        {
            return OtherExpr.Unknown;
        }

        calls.AddRange(statement.Operations.OfType<CallRoutine>().Select(WithResultUsed));
        return statement.Operations is [Select select, ..] ? ValueOf(select.Query) : OtherExpr.Unknown;
    }

    /// <summary>The value that a statement puts into the only variable of its INTO clause.</summary>
    public static Expr ResultOf(Statement statement)
    {
        if (statement.Operations is [Select select, ..])
        {
            return ValueOf(select.Query);
        }

        if (statement.Operations is [Insert insert, ..] && ReturnsOneValue(insert))
        {
            var insertedRow = new Query
            {
                From = [new FromTable(insert.Table, Alias: null)],
                Outputs = insert.Returning,
                HasRow = true,
            };
            return ValueOf(insertedRow);
        }

        return OtherExpr.Unknown;
    }

    /// <summary>Marks a call as one whose result is used, and leaves any other operation as it is.</summary>
    public static Operation WithResultUsed(Operation operation) =>
        operation is CallRoutine call ? call with { IsForEffect = false } : operation;

    private static bool ReturnsOneValue(Insert insert)
    {
        var insertsOneRow = !insert.MaySkipRows && insert.Source is { Values.Count: 1 };
        return insertsOneRow && insert.Returning.Count == 1;
    }

    private static Expr ValueOf(Query query)
    {
        var isPlainExpression = query.From.Count == 0 && query.Where is null && query.Outputs.Count == 1;
        return isPlainExpression ? query.Outputs[0].Value : new Subquery(SubqueryKind.Scalar, query, Operands: []);
    }
}
