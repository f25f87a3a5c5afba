using MigrationCheck.Parsing.Native;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Parsing.Translation;

/// <summary>Translates column definitions and constraints, wherever they are written.</summary>
internal static class ColumnTranslator
{
    /// <param name="constraints">Receives the CHECK, key and foreign key constraints written on the column.</param>
    public static ColumnDefinition Column(Translator t, Node node, TableName table, List<AddConstraint> constraints)
    {
        var column = new ColumnDefinition(
            node["colname"u8].Text,
            node["typeName"u8].Exists ? NameReader.Type(node["typeName"u8]) : null
        );
        foreach (var wrapped in node["constraints"u8])
        {
            var clause = wrapped.First;
            switch (clause["contype"u8].Text)
            {
                case "CONSTR_NOTNULL":
                    column = column with
                    {
                        IsRequired = true,
                        NotNullName = clause["conname"u8].OptionalText,
                        NotNullClause = ClauseText(t, node, clause),
                    };
                    break;
                case "CONSTR_DEFAULT":
                    column = column with
                    {
                        Default = t.Written(clause["raw_expr"u8], ClauseText(t, node, clause).After("default"u8)),
                    };
                    break;
                case "CONSTR_GENERATED":
                    column = column with
                    {
                        Generated = t.Written(clause["raw_expr"u8], t.From(clause).Parenthesized()),
                        IsVirtual = clause["generated_kind"u8].Is("v"u8),
                    };
                    t.NeedsVersionWhen(column.IsVirtual, "a generated column that is not STORED", 18);
                    break;
                case "CONSTR_IDENTITY":
                    column = column with { IsIdentity = true, IdentitySequence = IdentitySequence(clause) };
                    break;
                case "CONSTR_ATTR_NOT_ENFORCED" when constraints.Count > 0:
                    constraints[^1] = constraints[^1] with { IsEnforced = false, SkipsValidation = true };
                    break;
                case "CONSTR_CHECK" or "CONSTR_PRIMARY" or "CONSTR_UNIQUE" or "CONSTR_FOREIGN":
                    constraints.Add(
                        Constraint(t, clause, table, column.Name) with
                        {
                            Text = ClauseText(t, node, clause),
                        }
                    );
                    column =
                        constraints[^1].Kind == ConstraintKind.PrimaryKey ? column with { IsRequired = true } : column;
                    break;
            }
        }

        return column;
    }

    /// <param name="column">The column it is written on, if any.</param>
    public static AddConstraint Constraint(Translator t, Node node, TableName table, string? column = null)
    {
        var kind = node["contype"u8].Text switch
        {
            "CONSTR_CHECK" => ConstraintKind.Check,
            "CONSTR_NOTNULL" => ConstraintKind.NotNull,
            "CONSTR_PRIMARY" => ConstraintKind.PrimaryKey,
            "CONSTR_UNIQUE" => ConstraintKind.Unique,
            "CONSTR_EXCLUSION" => ConstraintKind.Exclusion,
            _ => ConstraintKind.ForeignKey,
        };
        var columns =
            kind == ConstraintKind.Check ? []
            : column is null ? node[kind == ConstraintKind.ForeignKey ? "fk_attrs"u8 : "keys"u8].Strings()
            : [column];
        var isEnforced =
            kind is not (ConstraintKind.Check or ConstraintKind.ForeignKey) || node["is_enforced"u8].IsTrue;
        t.NeedsVersionWhen(kind == ConstraintKind.NotNull, "NOT NULL as a table constraint", 18);
        t.NeedsVersionWhen(!isEnforced, "NOT ENFORCED", 18);
        return new AddConstraint(table, kind, node["conname"u8].OptionalText, columns)
        {
            Check = kind == ConstraintKind.Check ? t.Written(node["raw_expr"u8], t.From(node).Parenthesized()) : null,
            Index = kind is ConstraintKind.PrimaryKey or ConstraintKind.Unique or ConstraintKind.Exclusion
                ? Index(t, node, kind, columns)
                : null,
            UsingIndex = node["indexname"u8].OptionalText,
            References = kind == ConstraintKind.ForeignKey ? References(node) : null,
            SkipsValidation = node["skip_validation"u8].IsTrue,
            IsEnforced = isEnforced,
            NoInherit = node["is_no_inherit"u8].IsTrue,
        };
    }

    public static QualifiedName? IdentitySequence(Node identity) =>
        NameReader.Option(identity["options"u8], "sequence_name"u8)["arg"u8].First["items"u8] is { Exists: true } name
            ? NameReader.Qualified(name)
            : null;

    /// <param name="list">Text whose first parentheses hold the elements.</param>
    public static IndexKey[] IndexKeys(Translator t, Node[] elements, SqlText list)
    {
        var texts = Array.Exists(elements, element => element["expr"u8].Exists)
            ? list.Parenthesized().SplitAtCommas()
            : [];
        var keys = new IndexKey[elements.Length];
        for (var i = 0; i < keys.Length; i++)
        {
            var expression = t.Written(
                elements[i]["expr"u8],
                i < texts.Length ? texts[i].Before("asc"u8).Before("desc"u8).Before("nulls"u8) : null
            );
            keys[i] = expression?.Tree is ColumnRef plain
                ? new IndexKey(plain.Name)
                : new IndexKey(elements[i]["name"u8].OptionalText, expression);
        }

        return keys;
    }

    private static IndexDefinition Index(Translator t, Node node, ConstraintKind kind, string[] columns)
    {
        t.NeedsVersionWhen(node["nulls_not_distinct"u8].IsTrue, "NULLS NOT DISTINCT", 15);
        var keys =
            kind == ConstraintKind.Exclusion
                ? IndexKeys(t, node["exclusions"u8].Map(pair => pair.First["items"u8].First.First), t.From(node))
                : Array.ConvertAll(columns, name => new IndexKey(name));
        return new IndexDefinition(keys, kind != ConstraintKind.Exclusion)
        {
            Include = node["including"u8].Strings(),
            Where = node["where_clause"u8].Exists
                ? t.Written(node["where_clause"u8], t.From(node).After("where"u8)?.Parenthesized())
                : null,
            NullsNotDistinct = node["nulls_not_distinct"u8].IsTrue,
        };
    }

    private static ForeignKeyTarget References(Node node) =>
        new(
            NameReader.Relation(node["pktable"u8]),
            node["pk_attrs"u8].Strings(),
            MatchFull: node["fk_matchtype"u8].Is("f"u8),
            ChangesRows: node["fk_del_action"u8].Text is "n" or "d" || node["fk_upd_action"u8].Text is "n" or "d",
            DeleteCascades: node["fk_del_action"u8].Is("c"u8)
        );

    // A clause ends where the next one starts, or with the column's definition.
    private static SqlText ClauseText(Translator t, Node column, Node clause)
    {
        var text = t.From(clause);
        foreach (var other in column["constraints"u8])
        {
            text = other.First.Location > clause.Location ? text.Until(t.Offset(other.First)) : text;
        }

        var collation = column["collClause"u8];
        return (collation.Location > clause.Location ? text.Until(t.Offset(collation)) : text).ListItem();
    }
}
