using MigrationCheck.Parsing.Native;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Parsing.Translation;

/// <summary>Translates the SET list of an UPDATE.</summary>
internal static class AssignmentTranslator
{
    public static Assignment[] Translate(TranslationContext context, Node targets) =>
        targets.Map(target => TranslateTarget(context, target.Unwrapped));

    private static Assignment TranslateTarget(TranslationContext context, Node target)
    {
        var whole = AsWholeColumn(context, target);
        if (!target["indirection"u8].Exists)
        {
            return whole;
        }

        // SET a[1] = x and SET a.field = x give the column a value that holds x, but is not x.
        var holder = ExpressionTranslator.BuiltInCall("row", [whole.Value]);
        return new Assignment(whole.Column, holder, Location: null) { SetsPartOfColumn = true };
    }

    private static Assignment AsWholeColumn(TranslationContext context, Node target)
    {
        var column = target["name"u8].Text;

        // In SET (a, b) = (1, 2), each column refers to the whole row and to its own place in it.
        var rowReference = target["val"u8]["MultiAssignRef"u8];
        if (rowReference.Exists)
        {
            var row = context.Expressions.Translate(rowReference["source"u8]);
            var index = rowReference["colno"u8].Integer - 1;
            return new Assignment(column, FieldOf(row, index), Location: null);
        }

        return new Assignment(column, context.Expressions.Translate(target["val"u8]), context.OffsetOf(target));
    }

    private static Expr FieldOf(Expr row, int index)
    {
        if (row is Call constructor && index < constructor.Arguments.Count)
        {
            return constructor.Arguments[index];
        }

        if (row is Subquery subquery && HasKnownOutput(subquery.Query, index))
        {
            // The wanted output goes first. The others stay, since an aggregate among them means there is always a row.
            var outputs = subquery.Query.Outputs;
            var query = subquery.Query with { Outputs = [outputs[index], .. outputs] };
            return subquery with { Query = query };
        }

        return new OtherExpr([row]);
    }

    private static bool HasKnownOutput(Query query, int index) =>
        query.Branches.Count == 0 && index < query.Outputs.Count && !query.Outputs.Any(output => output.Value is Star);
}
