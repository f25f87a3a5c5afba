using MigrationCheck.Parsing.Native;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Parsing.Translation;

/// <summary>
/// Reads <c>WITH moved AS (DELETE FROM a WHERE old RETURNING *) INSERT INTO b SELECT * FROM moved</c>. The INSERT is
/// replayed before the DELETE, so its rows are those of <c>SELECT * FROM a WHERE old</c>.
/// </summary>
internal static class MovedRows
{
    /// <summary>Null unless the INSERT takes just the rows that its one WITH query deletes.</summary>
    public static Query? QueryOf(TranslationContext context, Node node, Insert insert)
    {
        var body = node["withClause"u8]["ctes"u8].First.Unwrapped["ctequery"u8];
        var delete = body["DeleteStmt"u8];
        if (insert is not { With: [{ Columns: [] } moved], Source: { } source } || !ReturnsWholeRows(context, delete))
        {
            return null;
        }

        if (!OnlyPicksColumnsOf(source, moved.Name))
        {
            return null;
        }

        var alias = DataTranslator.TargetAlias(delete) is { } name ? new Alias(name, []) : null;
        return source with
        {
            From = [new FromTable(DataTranslator.TargetTable(delete), alias)],
            Where = context.Expressions.Optional(delete["whereClause"u8]),

            // A trigger may keep any row from being deleted.
            DropsRows = true,
            MayDropAll = true,
        };
    }

    private static bool ReturnsWholeRows(TranslationContext context, Node delete)
    {
        var returned = delete["returningClause"u8]["exprs"u8];
        if (!returned.Exists || returned.Count != 1 || delete["usingClause"u8].Exists)
        {
            return false;
        }

        return context.Expressions.Translate(returned.First.Unwrapped["val"u8]) is Star;
    }

    private static bool OnlyPicksColumnsOf(Query query, string name) =>
        query is { From: [FromTable from], Where: null, With: [], GroupBy: [], Clauses: [] }
        && from.Table.Name == new QualifiedName(Schema: null, name)
        && from.Alias is null or { Columns: [] }
        && query.Outputs.All(output => output.Value is Star { Qualifier: null } or ColumnRef { Qualifier: null });
}
