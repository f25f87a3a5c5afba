using MigrationCheck.Parsing.Native;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Parsing.Translation;

/// <summary>Translates the constraints of tables, columns and domains.</summary>
internal static class ConstraintTranslator
{
    // PostgreSQL's letters for the actions of a foreign key.
    private const string Restrict = "r";
    private const string Cascade = "c";
    private const string SetNull = "n";
    private const string SetDefault = "d";

    /// <param name="column">The column it is written on, if any.</param>
    public static AddConstraint Translate(TranslationContext context, Node node, TableName table, string? column = null)
    {
        var kind = KindOf(node);
        if (kind == ConstraintKind.NotNull)
        {
            context.RequireVersion(18, "NOT NULL as a table constraint");
        }

        var isAlwaysEnforced = kind is not (ConstraintKind.Check or ConstraintKind.ForeignKey);
        var isEnforced = isAlwaysEnforced || node["is_enforced"u8].IsTrue;
        if (!isEnforced)
        {
            context.RequireVersion(18, "NOT ENFORCED");
        }

        var columns = KeyColumns(node, kind, column);
        var hasIndex = kind is ConstraintKind.PrimaryKey or ConstraintKind.Unique or ConstraintKind.Exclusion;
        return new AddConstraint(table, kind, node["conname"u8].OptionalText, columns)
        {
            Check = kind == ConstraintKind.Check ? Condition(context, node) : null,
            Index = hasIndex ? IndexTranslator.OfConstraint(context, node, kind, columns) : null,
            UsingIndex = node["indexname"u8].OptionalText,
            References = kind == ConstraintKind.ForeignKey ? References(node) : null,
            SkipsValidation = node["skip_validation"u8].IsTrue,
            IsEnforced = isEnforced,
            NoInherit = node["is_no_inherit"u8].IsTrue,
            Deferral = DeferralOf(node),
        };
    }

    /// <summary>Reads DEFERRABLE and INITIALLY DEFERRED from a constraint or a constraint trigger.</summary>
    public static Deferral DeferralOf(Node node)
    {
        if (node["initdeferred"u8].IsTrue)
        {
            return Deferral.InitiallyDeferred;
        }

        return node["deferrable"u8].IsTrue ? Deferral.InitiallyImmediate : Deferral.NotDeferrable;
    }

    /// <summary>
    /// PostgreSQL builds one index for identical keys that are declared together. For example,
    /// <c>CONSTRAINT u UNIQUE (id), PRIMARY KEY (id)</c> makes only a primary key, named <c>u</c>.
    /// </summary>
    public static List<AddConstraint> WithoutRepeatedKeys(List<AddConstraint> constraints)
    {
        var kept = new List<AddConstraint>(constraints.Count);
        foreach (var constraint in constraints)
        {
            var earlier = IndexOfSameKey(kept, constraint);
            if (earlier < 0)
            {
                kept.Add(constraint);
            }
            else
            {
                kept[earlier] = MergeKeys(kept[earlier], constraint);
            }
        }

        return kept;
    }

    private static ConstraintKind KindOf(Node node) =>
        node["contype"u8].Text switch
        {
            "CONSTR_CHECK" => ConstraintKind.Check,
            "CONSTR_NOTNULL" => ConstraintKind.NotNull,
            "CONSTR_PRIMARY" => ConstraintKind.PrimaryKey,
            "CONSTR_UNIQUE" => ConstraintKind.Unique,
            "CONSTR_EXCLUSION" => ConstraintKind.Exclusion,
            _ => ConstraintKind.ForeignKey,
        };

    private static string[] KeyColumns(Node node, ConstraintKind kind, string? writtenOnColumn)
    {
        if (kind == ConstraintKind.Check)
        {
            return [];
        }

        if (writtenOnColumn is not null)
        {
            return [writtenOnColumn];
        }

        return kind == ConstraintKind.ForeignKey ? node["fk_attrs"u8].Strings() : node["keys"u8].Strings();
    }

    private static WrittenExpr? Condition(TranslationContext context, Node check) =>
        context.WrittenExpression(check["raw_expr"u8], context.TextFrom(check).Parenthesized());

    private static ForeignKeyTarget References(Node node)
    {
        var onDelete = node["fk_del_action"u8].Text;
        var onUpdate = node["fk_upd_action"u8].Text;
        return new ForeignKeyTarget(
            NameReader.Relation(node["pktable"u8]),
            node["pk_attrs"u8].Strings(),
            MatchFull: node["fk_matchtype"u8].Is("f"u8),
            ChangesRows: onDelete is SetNull or SetDefault || onUpdate is SetNull or SetDefault,
            DeleteCascades: onDelete == Cascade
        )
        {
            OnDelete = ActionOf(onDelete),
            OnUpdate = ActionOf(onUpdate),
            SetOnDelete = node["fk_del_set_cols"u8].Strings(),
        };
    }

    private static ReferentialAction ActionOf(string letter) =>
        letter switch
        {
            Restrict => ReferentialAction.Restrict,
            Cascade => ReferentialAction.Cascade,
            SetNull => ReferentialAction.SetNull,
            SetDefault => ReferentialAction.SetDefault,
            _ => ReferentialAction.NoAction,
        };

    /// <summary>Negative when there is none.</summary>
    private static int IndexOfSameKey(List<AddConstraint> candidates, AddConstraint constraint)
    {
        for (var index = 0; index < candidates.Count; index++)
        {
            if (AreSameKey(candidates[index], constraint))
            {
                return index;
            }
        }

        return -1;
    }

    private static bool AreSameKey(AddConstraint first, AddConstraint second)
    {
        if (first.Index is not { IsUnique: true } firstIndex || second.Index is not { IsUnique: true } secondIndex)
        {
            return false;
        }

        return first.Columns.SequenceEqual(second.Columns)
            && first.Deferral == second.Deferral
            && firstIndex.Include.SequenceEqual(secondIndex.Include)
            && firstIndex.NullsNotDistinct == secondIndex.NullsNotDistinct;
    }

    // The primary key stays, or else the earlier key. If it has no name, it takes that of the other.
    private static AddConstraint MergeKeys(AddConstraint earlier, AddConstraint later)
    {
        if (later.Kind == ConstraintKind.PrimaryKey)
        {
            return later with { Name = later.Name ?? earlier.Name };
        }

        return earlier with
        {
            Name = earlier.Name ?? later.Name,
        };
    }
}
