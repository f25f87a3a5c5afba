using MigrationCheck.Parsing.Native;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Parsing.Translation;

/// <summary>Translates the statements that make tables, views and indexes.</summary>
internal static class CreateTableTranslator
{
    public static void Table(Translator t, Node node, bool isForeign = false)
    {
        var table = new TableName(NameReader.Relation(node["relation"u8]));
        var elements = new List<TableElement>();
        var constraints = new List<AddConstraint>();
        foreach (var element in node["tableElts"u8])
        {
            switch (element.Kind)
            {
                case "ColumnDef":
                    elements.Add(ColumnTranslator.Column(t, element.First, table, constraints));
                    break;
                case "TableLikeClause":
                    elements.Add(Like(element.First));
                    break;
                default:
                    constraints.Add(
                        ColumnTranslator.Constraint(t, element.First, table) with
                        {
                            Text = t.From(element.First).ListItem(),
                        }
                    );
                    break;
            }
        }

        var create = new CreateTable(table.Name, elements)
        {
            IfNotExists = node["if_not_exists"u8].IsTrue,
            DropsOnCommit = node["oncommit"u8].Is("ONCOMMIT_DROP"u8),
            IsPartitioned = node["partspec"u8].Exists,
            IsPartition = node["partbound"u8].Exists,
            IsForeign = isForeign,
            Parents = node["inhRelations"u8].Map(parent => NameReader.Relation(parent.First)),
            OfType = node["ofTypename"u8].Exists ? NameReader.Type(node["ofTypename"u8]).Name : null,
        };
        t.Add(create);

        // PostgreSQL makes them in this order, which decides the generated names, and has no rows to leave unvalidated.
        foreach (
            var constraint in WithoutRepeatedKeys(constraints)
                .OrderBy(c => c.Kind == ConstraintKind.Exclusion ? (int)ConstraintKind.Unique : (int)c.Kind)
        )
        {
            t.Add(constraint with { DeclaredIn = create, SkipsValidation = !constraint.IsEnforced });
        }
    }

    /// <summary>PostgreSQL builds one index for identical keys declared together: the primary key's or the first, under the first name given.</summary>
    public static List<AddConstraint> WithoutRepeatedKeys(List<AddConstraint> constraints)
    {
        var kept = new List<AddConstraint>(constraints.Count);
        foreach (var constraint in constraints)
        {
            var twin = constraint.Index is { IsUnique: true }
                ? kept.FindIndex(other => HaveSameKey(other, constraint))
                : -1;
            if (twin < 0)
            {
                kept.Add(constraint);
                continue;
            }

            var (winner, loser) =
                constraint.Kind == ConstraintKind.PrimaryKey ? (constraint, kept[twin]) : (kept[twin], constraint);
            kept[twin] = winner with { Name = winner.Name ?? loser.Name };
        }

        return kept;
    }

    public static void TableAs(Translator t, Node query, Node into, bool isMaterializedView, bool ifNotExists)
    {
        var name = NameReader.Relation(into["rel"u8]);
        var source = new QuerySource(
            query.Exists ? t.Queries.Translate(query) : null,
            into["colNames"u8].Strings(),
            !into["skipData"u8].IsTrue
        );
        t.Add(
            isMaterializedView
                ? new CreateView(name, source, IsMaterialized: true, OrReplace: false, ifNotExists)
                : new CreateTable(name, [])
                {
                    As = source,
                    IfNotExists = ifNotExists,
                    DropsOnCommit = into["onCommit"u8].Is("ONCOMMIT_DROP"u8),
                }
        );
    }

    public static void View(Translator t, Node node)
    {
        var source = new QuerySource(
            t.Queries.Translate(node["query"u8].First),
            node["aliases"u8].Strings(),
            WithData: false
        );
        t.Add(
            new CreateView(
                NameReader.Relation(node["view"u8]),
                source,
                IsMaterialized: false,
                node["replace"u8].IsTrue,
                IfNotExists: false
            )
        );
    }

    public static void Index(Translator t, Node node)
    {
        var rest = t.From(node["relation"u8]);
        var index = new IndexDefinition(
            ColumnTranslator.IndexKeys(t, node["indexParams"u8].Map(key => key.First), rest),
            node["unique"u8].IsTrue
        )
        {
            Include = node["indexIncludingParams"u8].Map(key => key.First["name"u8].Text),
            Where = node["whereClause"u8].Exists ? t.Written(node["whereClause"u8], rest.After("where"u8)) : null,
            NullsNotDistinct = node["nulls_not_distinct"u8].IsTrue,
        };
        var concurrently = node["concurrent"u8].IsTrue;
        t.NeedsVersionWhen(index.NullsNotDistinct, "NULLS NOT DISTINCT", 15);
        t.AddWhen(concurrently, new NeedsAutocommit("CREATE INDEX CONCURRENTLY"));
        t.Add(
            new CreateIndex(
                NameReader.Table(node["relation"u8]),
                node["idxname"u8].OptionalText,
                index,
                node["if_not_exists"u8].IsTrue,
                concurrently
            )
        );
    }

    private static bool HaveSameKey(AddConstraint a, AddConstraint b) =>
        a.Index is { IsUnique: true } first
        && b.Index is { } second
        && a.Columns.SequenceEqual(b.Columns)
        && first.Include.SequenceEqual(second.Include)
        && first.NullsNotDistinct == second.NullsNotDistinct;

    // The bits are PostgreSQL's TableLikeOption.
    private static LikeClause Like(Node node)
    {
        var options = node["options"u8].Integer;
        bool Includes(int bit) => (options & (1 << bit)) != 0;
        return new LikeClause(
            NameReader.Relation(node["relation"u8]),
            Includes(2),
            Includes(3),
            Includes(4),
            Includes(5),
            Includes(6)
        );
    }
}
