using MigrationCheck.Histories.Layouts.Liquibase;

namespace MigrationCheck.Histories.Frameworks.Liquibase;

/// <summary>Turns <c>preConditions</c> into SQL that tests the catalog, which the replay can often answer.</summary>
internal static class Precondition
{
    public const string Holds = "true";
    public const string Fails = "false";
    public const string Unknown = "NULL::boolean";

    /// <summary>
    /// When a changeset or changelog runs. Tests of the database's kind are decided here, so the result may be one of
    /// the constants.
    /// </summary>
    public static string ToRun(ChangelogNode owner, PropertyValues properties)
    {
        if (owner.Child("preConditions") is not { } tests || OnFail(owner) == "WARN")
        {
            return Holds;
        }

        var expander = new Expander(properties.ValueOf);
        var condition = Of(new Element(tests, expander, new Names(owner["objectQuotingStrategy"])));
        var isDecided = condition is Holds or Fails && !expander.HasUsedStandIn;
        if (isDecided)
        {
            return condition;
        }

        // If a failure ends the deploy, then every database that gets further has run the changeset.
        if (StopsDeploy(owner))
        {
            return Holds;
        }

        return expander.HasUsedStandIn ? Unknown : condition;
    }

    public static bool StopsDeploy(ChangelogNode owner) => OnFail(owner) is not ("MARK_RAN" or "CONTINUE");

    /// <summary>A condition that fails whenever this one does, and never surely holds.</summary>
    public static string AtMost(string condition) => Join([condition, Unknown], "AND", neutral: Holds, deciding: Fails);

    private static string? OnFail(ChangelogNode owner) => owner.Child("preConditions")?["onFail"]?.ToUpperInvariant();

    private static string Of(Element test) =>
        test.Name switch
        {
            "preConditions" or "and" => Join(test.Children.Select(Of), "AND", neutral: Holds, deciding: Fails),
            "or" => Join(test.Children.Select(Of), "OR", neutral: Fails, deciding: Holds),
            "not" => Join(test.Children.Select(Of).Select(Not), "AND", neutral: Holds, deciding: Fails),
            "dbms" => ChangeSetOptions.AllowsPostgres(test["type"]) ? Holds : Fails,
            "tableExists" => Exists(test, "pg_tables", ("schemaname", "schemaName"), ("tablename", "tableName")),
            "viewExists" => RelationExists(test, "viewName"),
            "sequenceExists" => RelationExists(test, "sequenceName"),
            "columnExists" => ColumnExists(test),
            "indexExists" => IndexExists(test),
            "primaryKeyExists" => ConstraintExists(test, "tableName", "primaryKeyName"),
            "foreignKeyConstraintExists" => ConstraintExists(test, "foreignKeyTableName", "foreignKeyName"),
            "uniqueConstraintExists" => ConstraintExists(test, "tableName", "constraintName"),
            _ => Unknown,
        };

    private static string Join(IEnumerable<string> conditions, string word, string neutral, string deciding)
    {
        var open = conditions.Where(condition => condition != neutral).Distinct().ToList();
        return open switch
        {
            _ when open.Contains(deciding) => deciding,
            [] => neutral,
            [var only] => only,
            _ => $"({string.Join($" {word} ", open)})",
        };
    }

    private static string Not(string condition) =>
        condition switch
        {
            Holds => Fails,
            Fails => Holds,
            Unknown => Unknown,
            _ => $"NOT ({condition})",
        };

    private static string RelationExists(Element test, string attribute) =>
        test[attribute] is { } name
            ? $"to_regclass({Values.Quote(test.Names.Qualify(test.Schema, name))}) IS NOT NULL"
            : Unknown;

    private static string ColumnExists(Element test) =>
        Exists(
            test,
            "information_schema.columns",
            ("table_schema", "schemaName"),
            ("table_name", "tableName"),
            ("column_name", "columnName")
        );

    private static string IndexExists(Element test) =>
        Exists(test, "pg_indexes", ("schemaname", "schemaName"), ("indexname", "indexName"));

    private static string ConstraintExists(Element test, string table, string name) =>
        Exists(
            test,
            "information_schema.table_constraints",
            ("table_schema", "schemaName"),
            ("table_name", table),
            ("constraint_name", name)
        );

    /// <param name="filters">Each field of the view, with the attribute that gives its value.</param>
    private static string Exists(Element test, string view, params (string Field, string Attribute)[] filters)
    {
        var terms = new List<string>();
        foreach (var (field, attribute) in filters)
        {
            if (test[attribute] is { Length: > 0 } name)
            {
                terms.Add($"{field} = {Values.Quote(test.Names.Stored(name))}");
            }
            else if (attribute != "schemaName")
            {
                return Unknown;
            }
        }

        return $"EXISTS (SELECT FROM {view} WHERE {string.Join(" AND ", terms)})";
    }
}
