using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Native;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Parsing.Translation;

namespace MigrationCheck.Parsing.Clauses;

/// <summary>Reads CREATE INDEX and exclusion constraints.</summary>
internal static class IndexClauses
{
    private const int MostColumns = 32;

    public static void Create(StatementClauses clauses, Node node)
    {
        var table = NameReader.Relation(node["relation"u8]);
        clauses.Relation = table;
        clauses.Name = node["idxname"u8].OptionalText;
        if (node["if_not_exists"u8].IsTrue)
        {
            clauses.SkippedIfTaken = table with { Name = node["idxname"u8].Text };
        }

        clauses.Add(new RelationCommand(table, "CREATE INDEX", RelationKinds.Table | RelationKinds.MaterializedView));
        var keys = node["indexParams"u8].Map(element => element.Unwrapped);
        var included = node["indexIncludingParams"u8].Map(element => element.Unwrapped);
        if (keys.Length + included.Length > MostColumns)
        {
            var message = $"An index cannot have more than {MostColumns} columns.";
            clauses.Refuse(SqlStates.TooManyColumns, message, "Leave some of them out.");
        }

        var index = new IndexClause(MethodOf(node["accessMethod"u8]), ReadKeys(clauses, keys))
        {
            IsUnique = node["unique"u8].IsTrue,
            HasIncludedColumns = included.Length > 0,
        };
        clauses.AddExpression(node["whereClause"u8], Place.IndexPredicate);
        clauses.Add(index);
        OptionClauses.Read(clauses, index.Method, node["options"u8]);
        foreach (var element in included)
        {
            ReadIncluded(clauses, element);
        }
    }

    public static void Exclusion(StatementClauses clauses, Node constraint)
    {
        var keys = constraint["exclusions"u8].Map(pair => pair.Items.First.Unwrapped);
        var index = new IndexClause(MethodOf(constraint["access_method"u8]), ReadKeys(clauses, keys))
        {
            IsExclusion = true,
            HasIncludedColumns = constraint["including"u8].Exists,
        };
        clauses.AddExpression(constraint["where_clause"u8], Place.IndexPredicate);
        clauses.Add(index);
        OptionClauses.Read(clauses, index.Method, constraint["options"u8]);
    }

    // PostgreSQL puts GiST in the place of the obsolete R-tree.
    private static string MethodOf(Node name) => name.Is("rtree"u8) ? "gist" : name.Text;

    private static List<IndexElement> ReadKeys(StatementClauses clauses, Node[] elements)
    {
        var keys = new List<IndexElement>();
        foreach (var element in elements)
        {
            var key = ElementOf(clauses, element);
            clauses.Add(new ExpressionClause(key.Value, Place.IndexKey));
            keys.Add(key);
        }

        return keys;
    }

    private static IndexElement ElementOf(StatementClauses clauses, Node element) =>
        new(
            clauses.Expressions.Optional(element["expr"u8]) ?? new ColumnRef(Qualifier: null, element["name"u8].Text),
            element["opclass"u8].Exists ? NameReader.Qualified(element["opclass"u8]) : null,
            IsSorted: !element["ordering"u8].Is("SORTBY_DEFAULT"u8)
                || !element["nulls_ordering"u8].Is("SORTBY_NULLS_DEFAULT"u8),
            HasCollation: element["collation"u8].Exists
        );

    private static void ReadIncluded(StatementClauses clauses, Node element)
    {
        const string Help = "List only plain columns in INCLUDE.";
        if (element["expr"u8].Exists)
        {
            clauses.Refuse(SqlStates.FeatureNotSupported, "INCLUDE cannot hold an expression.", Help);
        }
        else if (
            ElementOf(clauses, element) is { IsSorted: true } or { HasCollation: true } or { OperatorClass: not null }
        )
        {
            const string Message = "A column in INCLUDE cannot have an order, a collation or an operator class.";
            clauses.Refuse(SqlStates.InvalidObjectDefinition, Message, Help);
        }
    }
}
