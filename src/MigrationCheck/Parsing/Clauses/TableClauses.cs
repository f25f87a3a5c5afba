using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Native;
using MigrationCheck.Parsing.Translation;

namespace MigrationCheck.Parsing.Clauses;

/// <summary>Reads the statements that make tables and views.</summary>
internal static class TableClauses
{
    public static void Table(StatementClauses clauses, Node node)
    {
        ReadName(clauses, node["relation"u8], node["if_not_exists"u8].IsTrue);
        ReadOnCommit(clauses, node["relation"u8], node["oncommit"u8]);
        foreach (var wrapped in node["tableElts"u8])
        {
            ReadElement(clauses, wrapped);
        }

        ReadKeys(clauses, node["tableElts"u8]);

        // Another access method has options of its own, and a partitioned table has no storage.
        if (!node["accessMethod"u8].Exists && !node["partspec"u8].Exists)
        {
            OptionClauses.Read(clauses, "table", node["options"u8]);
        }
    }

    public static void ForeignTable(StatementClauses clauses, Node node)
    {
        var table = node["base"u8];
        Table(clauses, table);
        var hasKey = ConstraintsIn(table["tableElts"u8])
            .Any(constraint => ConstraintClauses.IsKey(constraint["contype"u8].Text));
        if (hasKey)
        {
            clauses.Refuse(
                SqlStates.FeatureNotSupported,
                "A foreign table cannot have a key, a foreign key or an exclusion constraint.",
                "Remove the constraint."
            );
        }
    }

    public static void TableAs(StatementClauses clauses, Node node)
    {
        var into = node["into"u8];
        ReadName(clauses, into["rel"u8], node["if_not_exists"u8].IsTrue);
        ReadOnCommit(clauses, into["rel"u8], into["onCommit"u8]);
        if (node["objtype"u8].Is("OBJECT_MATVIEW"u8))
        {
            ReadViewQuery(clauses, node["query"u8].Unwrapped);
            if (IsUnlogged(into["rel"u8]))
            {
                const string Message = "A materialized view cannot be unlogged.";
                clauses.Refuse(SqlStates.FeatureNotSupported, Message, "Remove UNLOGGED.");
            }
        }

        if (!into["accessMethod"u8].Exists)
        {
            OptionClauses.Read(clauses, "table", into["options"u8]);
        }
    }

    public static void View(StatementClauses clauses, Node node)
    {
        ReadName(clauses, node["view"u8], ifNotExists: false);
        ReadViewQuery(clauses, node["query"u8].Unwrapped);
        if (IsUnlogged(node["view"u8]))
        {
            clauses.Refuse(SqlStates.SyntaxError, "A view cannot be unlogged.", "Remove UNLOGGED.");
        }

        OptionClauses.Read(clauses, "view", node["options"u8]);
    }

    public static void Refresh(StatementClauses clauses, Node node)
    {
        clauses.Relation = NameReader.Relation(node["relation"u8]);
        var concurrently = node["concurrent"u8].IsTrue;
        if (concurrently && node["skipData"u8].IsTrue)
        {
            const string Message = "REFRESH cannot be both CONCURRENTLY and WITH NO DATA.";
            clauses.Refuse(SqlStates.SyntaxError, Message, "Remove one of the two.");
        }

        clauses.Add(new RefreshClause(concurrently));
    }

    /// <summary>Reads the name of a new relation, whose schema must agree with TEMPORARY or UNLOGGED.</summary>
    public static void ReadName(StatementClauses clauses, Node relation, bool ifNotExists)
    {
        var name = NameReader.Relation(relation);
        clauses.Relation = name;
        clauses.CreatesRelation = true;
        clauses.SkippedIfTaken = ifNotExists ? name : null;

        var schema = relation["schemaname"u8].OptionalText;
        if (relation["relpersistence"u8].Is("t"u8) && schema is not null && !IsTemporarySchema(schema))
        {
            var message = $"Temporary relation {name.Name} cannot be made in schema {schema}.";
            clauses.Refuse(SqlStates.InvalidTableDefinition, message, "Remove the schema, or TEMPORARY.");
        }

        if (IsUnlogged(relation) && IsTemporarySchema(schema))
        {
            var message = $"Unlogged relation {name.Name} cannot be made in the temporary schema.";
            clauses.Refuse(SqlStates.InvalidTableDefinition, message, "Remove the schema, or UNLOGGED.");
        }
    }

    private static bool IsUnlogged(Node relation) => relation["relpersistence"u8].Is("u"u8);

    private static bool IsTemporarySchema(string? schema) =>
        schema is not null && schema.StartsWith("pg_temp", StringComparison.Ordinal);

    private static void ReadOnCommit(StatementClauses clauses, Node relation, Node onCommit)
    {
        if (!onCommit.Is("ONCOMMIT_NOOP"u8) && !IsTemporarySchema(NameReader.Relation(relation).Schema))
        {
            const string Message = "ON COMMIT is only allowed on a temporary table.";
            clauses.Refuse(SqlStates.InvalidTableDefinition, Message, "Add TEMPORARY, or remove ON COMMIT.");
        }
    }

    private static void ReadViewQuery(StatementClauses clauses, Node select)
    {
        if (select["intoClause"u8].Exists)
        {
            clauses.Refuse(SqlStates.SyntaxError, "The query of a view cannot have INTO.", "Remove INTO.");
        }

        var bodies = select["withClause"u8]["ctes"u8].Map(item => item.Unwrapped["ctequery"u8].Kind);
        if (bodies.Any(kind => kind != "SelectStmt"))
        {
            const string Message = "The WITH clause of a view cannot write rows.";
            clauses.Refuse(SqlStates.FeatureNotSupported, Message, "Move the write into a function.");
        }
    }

    private static void ReadElement(StatementClauses clauses, Node wrapped)
    {
        var element = wrapped.Unwrapped;
        switch (wrapped.Kind)
        {
            case "ColumnDef":
                ColumnClauses.Read(clauses, element, ifNotExists: false);
                break;
            case "TableLikeClause":
                const RelationKinds Sources =
                    RelationKinds.AnyTable | RelationKinds.View | RelationKinds.MaterializedView;
                clauses.Add(new RelationCommand(NameReader.Relation(element["relation"u8]), "LIKE", Sources));
                break;
            default:
                ConstraintClauses.Read(clauses, element, column: null);
                break;
        }
    }

    private static void ReadKeys(StatementClauses clauses, Node elements)
    {
        var constraints = ConstraintsIn(elements);
        if (constraints.Exists(constraint => constraint["indexname"u8].Exists))
        {
            const string Message = "A constraint in CREATE TABLE cannot use an existing index.";
            clauses.Refuse(SqlStates.FeatureNotSupported, Message, "List the key's columns in place of USING INDEX.");
        }

        // Two different primary keys reach the replay, where the second finds its place taken.
        var primaryKeys = elements.Map(PrimaryKeysOf).SelectMany(keys => keys);
        if (StatementClauses.FirstRepeated(primaryKeys) is { } columns)
        {
            var message = $"The primary key ({columns}) is declared twice.";
            clauses.Refuse(SqlStates.InvalidTableDefinition, message, "Remove one of the two.");
        }
    }

    /// <summary>The columns of each primary key that an element of the table declares.</summary>
    private static List<string> PrimaryKeysOf(Node element)
    {
        var column = element.Unwrapped["colname"u8].OptionalText;
        var keys = ConstraintsOf(element).Where(constraint => constraint["contype"u8].Is("CONSTR_PRIMARY"u8));
        return [.. keys.Select(key => column ?? string.Join(", ", key["keys"u8].Strings()))];
    }

    private static List<Node> ConstraintsIn(Node elements) => [.. elements.Map(ConstraintsOf).SelectMany(all => all)];

    private static Node[] ConstraintsOf(Node element) =>
        element.Kind == "Constraint"
            ? [element.Unwrapped]
            : element.Unwrapped["constraints"u8].Map(constraint => constraint.Unwrapped);
}
