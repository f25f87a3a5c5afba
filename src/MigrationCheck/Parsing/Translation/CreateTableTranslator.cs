using MigrationCheck.Parsing.Native;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Parsing.Translation;

/// <summary>Translates the statements that make tables and views.</summary>
internal static class CreateTableTranslator
{
    /// <summary>The bits of PostgreSQL's TableLikeOption.</summary>
    [Flags]
    private enum LikeOptions
    {
        Constraints = 1 << 2,
        Defaults = 1 << 3,
        Generated = 1 << 4,
        Identity = 1 << 5,
        Indexes = 1 << 6,
    }

    public static void Table(TranslationContext context, Node node, bool isForeign)
    {
        var table = new TableName(NameReader.Relation(node["relation"u8]));
        var (elements, constraints) = Contents(context, node["tableElts"u8], table);
        var createTable = new CreateTable(table.Name, elements)
        {
            IfNotExists = node["if_not_exists"u8].IsTrue,
            DropsOnCommit = node["oncommit"u8].Is("ONCOMMIT_DROP"u8),
            EmptiesOnCommit = node["oncommit"u8].Is("ONCOMMIT_DELETE_ROWS"u8),
            PartitionBy = PartitionTranslator.Key(context, node["partspec"u8]),
            Bound = PartitionTranslator.Bound(context, node["partbound"u8]),
            IsForeign = isForeign,
            IsUnlogged = node["relation"u8]["relpersistence"u8].Is("u"u8),
            Parents = node["inhRelations"u8].Map(parent => NameReader.Relation(parent.Unwrapped)),
            OfType = NameReader.OptionalType(node["ofTypename"u8])?.Name,
        };
        context.Add(createTable);

        foreach (var constraint in ConstraintTranslator.WithoutRepeatedKeys(constraints).OrderBy(CreationOrder))
        {
            // A new table has no rows to leave unchecked, so NOT VALID means nothing here.
            context.Add(constraint with { DeclaredIn = createTable, SkipsValidation = !constraint.IsEnforced });
        }
    }

    /// <summary>CREATE TABLE AS or CREATE MATERIALIZED VIEW.</summary>
    public static void TableAs(TranslationContext context, Node node)
    {
        var select = node["query"u8]["SelectStmt"u8];
        var into = node["into"u8];
        var ifNotExists = node["if_not_exists"u8].IsTrue;
        if (node["objtype"u8].Is("OBJECT_MATVIEW"u8))
        {
            var name = NameReader.Relation(into["rel"u8]);
            var source = SourceOf(context, select, into);
            context.Add(new CreateView(name, source, IsMaterialized: true, OrReplace: false, ifNotExists));
        }
        else
        {
            context.Add(TableFromQuery(context, select, into, ifNotExists));
        }

        CallTranslator.AddCalls(context, discardedQuery: null);
    }

    /// <summary>The table that CREATE TABLE AS or SELECT INTO makes.</summary>
    public static CreateTable TableFromQuery(TranslationContext context, Node select, Node into, bool ifNotExists) =>
        new(NameReader.Relation(into["rel"u8]), Elements: [])
        {
            As = SourceOf(context, select, into),
            IfNotExists = ifNotExists,
            IsUnlogged = into["rel"u8]["relpersistence"u8].Is("u"u8),
            DropsOnCommit = into["onCommit"u8].Is("ONCOMMIT_DROP"u8),
            EmptiesOnCommit = into["onCommit"u8].Is("ONCOMMIT_DELETE_ROWS"u8),
        };

    public static void View(TranslationContext context, Node node)
    {
        var name = NameReader.Relation(node["view"u8]);
        var query = context.Queries.Translate(node["query"u8].Unwrapped);
        var source = new QuerySource(query, node["aliases"u8].Strings(), WithData: false);
        var orReplace = node["replace"u8].IsTrue;
        context.Add(new CreateView(name, source, IsMaterialized: false, orReplace, IfNotExists: false));
    }

    /// <summary>Translates what stands between the parentheses of CREATE TABLE.</summary>
    private static (List<TableElement> Elements, List<AddConstraint> Constraints) Contents(
        TranslationContext context,
        Node items,
        TableName table
    )
    {
        var elements = new List<TableElement>();
        var constraints = new List<AddConstraint>();
        foreach (var wrapped in items)
        {
            var item = wrapped.Unwrapped;
            switch (wrapped.Kind)
            {
                case "ColumnDef":
                    elements.Add(ColumnTranslator.Translate(context, item, table, constraints));
                    break;
                case "TableLikeClause":
                    elements.Add(Like(item));
                    break;
                default:
                    var constraint = ConstraintTranslator.Translate(context, item, table);
                    constraints.Add(constraint with { Text = context.TextFrom(item).ListItem() });
                    break;
            }
        }

        return (elements, constraints);
    }

    // PostgreSQL makes constraints kind by kind, which decides the names that it generates. Unique and exclusion
    // constraints are made together, in written order.
    private static int CreationOrder(AddConstraint constraint)
    {
        var kind = constraint.Kind == ConstraintKind.Exclusion ? ConstraintKind.Unique : constraint.Kind;
        return (int)kind;
    }

    private static QuerySource SourceOf(TranslationContext context, Node select, Node into)
    {
        var query = select.Exists ? context.Queries.Translate(select) : null;
        return new QuerySource(query, into["colNames"u8].Strings(), WithData: !into["skipData"u8].IsTrue);
    }

    private static LikeClause Like(Node node)
    {
        var options = (LikeOptions)node["options"u8].Integer;
        return new LikeClause(
            NameReader.Relation(node["relation"u8]),
            Constraints: options.HasFlag(LikeOptions.Constraints),
            Defaults: options.HasFlag(LikeOptions.Defaults),
            Generated: options.HasFlag(LikeOptions.Generated),
            Identity: options.HasFlag(LikeOptions.Identity),
            Indexes: options.HasFlag(LikeOptions.Indexes)
        );
    }
}
