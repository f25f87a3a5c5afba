using MigrationCheck.Parsing.Native;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Parsing.Translation;

/// <summary>Translates partition keys and bounds.</summary>
internal static class PartitionTranslator
{
    /// <summary>Null when the table has no PARTITION BY clause.</summary>
    public static PartitionBy? Key(TranslationContext context, Node clause)
    {
        if (!clause.Exists)
        {
            return null;
        }

        var strategy = clause["strategy"u8].Text switch
        {
            "PARTITION_STRATEGY_RANGE" => PartitionStrategy.Range,
            "PARTITION_STRATEGY_HASH" => PartitionStrategy.Hash,
            _ => PartitionStrategy.List,
        };
        return new PartitionBy(strategy, clause["partParams"u8].Map(part => KeyPart(context, part.Unwrapped)));
    }

    /// <summary>Null when there is neither FOR VALUES nor DEFAULT.</summary>
    public static PartitionBound? Bound(TranslationContext context, Node clause)
    {
        if (!clause.Exists)
        {
            return null;
        }

        if (clause["is_default"u8].IsTrue)
        {
            return new DefaultBound();
        }

        var expressions = context.Expressions;
        return clause["strategy"u8].Text switch
        {
            "l" => new ListBound(expressions.All(clause["listdatums"u8])),
            "r" => new RangeBound(expressions.All(clause["lowerdatums"u8]), expressions.All(clause["upperdatums"u8])),
            _ => new HashBound(clause["modulus"u8].Integer, clause["remainder"u8].Integer),
        };
    }

    private static IndexKey KeyPart(TranslationContext context, Node part)
    {
        var expression = context.WrittenExpression(part["expr"u8], context.TextFrom(part).ListItem());
        return expression?.Tree is ColumnRef column
            ? new IndexKey(column.Name)
            : new IndexKey(part["name"u8].OptionalText, expression);
    }
}
