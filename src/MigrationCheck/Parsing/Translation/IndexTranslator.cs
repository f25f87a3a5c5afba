using MigrationCheck.Parsing.Native;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Parsing.Translation;

/// <summary>Translates CREATE INDEX, and the indexes behind constraints.</summary>
internal static class IndexTranslator
{
    public static void Create(TranslationContext context, Node node)
    {
        var fromTable = context.TextFrom(node["relation"u8]);
        var elements = node["indexParams"u8].Map(element => element.Unwrapped);
        var predicate = node["whereClause"u8];
        var index = new IndexDefinition(Keys(context, elements, fromTable), IsUnique: node["unique"u8].IsTrue)
        {
            Include = node["indexIncludingParams"u8].Map(element => element.Unwrapped["name"u8].Text),
            Where = predicate.Exists ? context.WrittenExpression(predicate, fromTable.After("where"u8)) : null,
            Method = node["accessMethod"u8].Text,
            NullsNotDistinct = node["nulls_not_distinct"u8].IsTrue,
        };
        RequireVersionFor(index, context);

        var concurrently = node["concurrent"u8].IsTrue;
        if (concurrently)
        {
            context.Add(new NeedsAutocommit("CREATE INDEX CONCURRENTLY"));
        }

        var table = NameReader.Table(node["relation"u8]);
        var name = node["idxname"u8].OptionalText;
        context.Add(new CreateIndex(table, name, index, IfNotExists: node["if_not_exists"u8].IsTrue, concurrently));
    }

    /// <summary>The index of a primary key, a unique constraint or an exclusion constraint.</summary>
    public static IndexDefinition OfConstraint(
        TranslationContext context,
        Node constraint,
        ConstraintKind kind,
        string[] columns
    )
    {
        var isExclusion = kind == ConstraintKind.Exclusion;
        var keys = isExclusion
            ? ExclusionKeys(context, constraint)
            : Array.ConvertAll(columns, column => new IndexKey(column));
        var index = new IndexDefinition(keys, IsUnique: !isExclusion)
        {
            Include = constraint["including"u8].Strings(),
            Where = ExclusionPredicate(context, constraint),
            Method = constraint["access_method"u8].OptionalText ?? "btree",
            NullsNotDistinct = constraint["nulls_not_distinct"u8].IsTrue,
        };
        RequireVersionFor(index, context);
        return index;
    }

    private static void RequireVersionFor(IndexDefinition index, TranslationContext context)
    {
        if (index.NullsNotDistinct)
        {
            context.RequireVersion(15, "NULLS NOT DISTINCT");
        }
    }

    // Each item of EXCLUDE (room WITH =, during WITH &&) is a pair of an index element and an operator.
    private static IndexKey[] ExclusionKeys(TranslationContext context, Node constraint)
    {
        var elements = constraint["exclusions"u8].Map(pair => pair.Items.First.Unwrapped);
        return Keys(context, elements, context.TextFrom(constraint));
    }

    private static WrittenExpr? ExclusionPredicate(TranslationContext context, Node constraint)
    {
        var predicate = constraint["where_clause"u8];
        if (!predicate.Exists)
        {
            return null;
        }

        var afterWhere = context.TextFrom(constraint).After("where"u8);
        return context.WrittenExpression(predicate, afterWhere?.Parenthesized());
    }

    /// <param name="text">Text whose first parentheses hold the elements.</param>
    private static IndexKey[] Keys(TranslationContext context, Node[] elements, SqlText text)
    {
        // Only expressions need their text, and most indexes have none.
        var hasExpressions = Array.Exists(elements, element => element["expr"u8].Exists);
        var elementTexts = hasExpressions ? text.Parenthesized().SplitAtCommas() : [];
        var keys = new IndexKey[elements.Length];
        for (var i = 0; i < keys.Length; i++)
        {
            SqlText? keyText = i < elementTexts.Length ? WithoutSortOrder(elementTexts[i]) : null;
            keys[i] = Key(context, elements[i], keyText) with
            {
                OperatorClass = elements[i]["opclass"u8].Strings().LastOrDefault(),
                Collation = elements[i]["collation"u8].Strings().LastOrDefault(),
            };
        }

        return keys;
    }

    private static SqlText WithoutSortOrder(SqlText element) =>
        element.Before("asc"u8).Before("desc"u8).Before("nulls"u8);

    private static IndexKey Key(TranslationContext context, Node element, SqlText? text)
    {
        var expression = context.WrittenExpression(element["expr"u8], text);

        // A column in parentheses, as in CREATE INDEX ON t ((a)), is still a plain column.
        if (expression?.Tree is ColumnRef column)
        {
            return new IndexKey(column.Name);
        }

        return new IndexKey(element["name"u8].OptionalText, expression);
    }
}
