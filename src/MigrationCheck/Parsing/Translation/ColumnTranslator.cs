using MigrationCheck.Parsing.Native;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Parsing.Translation;

/// <summary>Translates column definitions, wherever they are written.</summary>
internal static class ColumnTranslator
{
    /// <param name="constraints">Receives the CHECK, key and foreign key constraints written on the column.</param>
    public static ColumnDefinition Translate(
        TranslationContext context,
        Node node,
        TableName table,
        List<AddConstraint> constraints
    )
    {
        var column = new ColumnDefinition(node["colname"u8].Text, NameReader.OptionalType(node["typeName"u8]));
        if (node["collClause"u8].Exists)
        {
            column = column with { Collation = NameReader.Qualified(node["collClause"u8]["collname"u8]) };
        }

        foreach (var wrapped in node["constraints"u8])
        {
            var clause = wrapped.Unwrapped;
            switch (clause["contype"u8].Text)
            {
                case "CONSTR_NOTNULL":
                    column = WithNotNull(column, clause, ClauseText(context, node, clause));
                    break;
                case "CONSTR_DEFAULT":
                    var valueText = ClauseText(context, node, clause).After("default"u8);
                    column = column with { Default = context.WrittenExpression(clause["raw_expr"u8], valueText) };
                    break;
                case "CONSTR_GENERATED":
                    column = WithGeneration(context, column, clause);
                    break;
                case "CONSTR_IDENTITY":
                    column = column with
                    {
                        IsIdentity = true,
                        IsAlwaysIdentity = IsAlways(clause),
                        IdentitySequence = IdentitySequence(clause),
                    };
                    break;
                case "CONSTR_ATTR_NOT_ENFORCED" when constraints.Count > 0:
                    // The parser gives NOT ENFORCED as a clause of its own, after the constraint that it belongs to.
                    constraints[^1] = constraints[^1] with { IsEnforced = false, SkipsValidation = true };
                    break;
                case "CONSTR_ATTR_DEFERRABLE" when constraints is [.., { Deferral: Deferral.NotDeferrable }]:
                    constraints[^1] = constraints[^1] with { Deferral = Deferral.InitiallyImmediate };
                    break;
                case "CONSTR_ATTR_DEFERRED" when constraints.Count > 0:
                    constraints[^1] = constraints[^1] with { Deferral = Deferral.InitiallyDeferred };
                    break;
                case "CONSTR_CHECK" or "CONSTR_PRIMARY" or "CONSTR_UNIQUE" or "CONSTR_FOREIGN":
                    var constraint = ConstraintTranslator.Translate(context, clause, table, column.Name);
                    constraints.Add(constraint with { Text = ClauseText(context, node, clause) });
                    if (constraint.Kind == ConstraintKind.PrimaryKey)
                    {
                        column = column with { IsRequired = true };
                    }

                    break;
            }
        }

        return column;
    }

    /// <summary>The name in <c>GENERATED ALWAYS AS IDENTITY (SEQUENCE NAME name)</c>, if one is given.</summary>
    public static QualifiedName? IdentitySequence(Node identity)
    {
        var name = OptionReader.Value(identity["options"u8], "sequence_name"u8).Items;
        return name.Exists ? NameReader.Qualified(name) : null;
    }

    /// <summary>Whether an identity is GENERATED ALWAYS.</summary>
    public static bool IsAlways(Node identity) => identity["generated_when"u8].Is("a"u8);

    private static ColumnDefinition WithNotNull(ColumnDefinition column, Node clause, SqlText text) =>
        column with
        {
            IsRequired = true,
            NotNullName = clause["conname"u8].OptionalText,
            NotNullClause = text,
        };

    private static ColumnDefinition WithGeneration(TranslationContext context, ColumnDefinition column, Node clause)
    {
        var isVirtual = clause["generated_kind"u8].Is("v"u8);
        if (isVirtual)
        {
            context.RequireVersion(18, "a generated column that is not STORED");
        }

        var expression = context.WrittenExpression(clause["raw_expr"u8], context.TextFrom(clause).Parenthesized());
        return column with { Generated = expression, IsVirtual = isVirtual };
    }

    // A clause ends where the next one starts, or with the column's definition.
    private static SqlText ClauseText(TranslationContext context, Node column, Node clause)
    {
        var text = context.TextFrom(clause);
        foreach (var wrapped in column["constraints"u8])
        {
            var other = wrapped.Unwrapped;
            if (other.Location > clause.Location)
            {
                text = text.Until(context.OffsetOf(other));
            }
        }

        var collation = column["collClause"u8];
        if (collation.Location > clause.Location)
        {
            text = text.Until(context.OffsetOf(collation));
        }

        return text.ListItem();
    }
}
