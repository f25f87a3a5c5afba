using MigrationCheck.Languages.Values;

namespace MigrationCheck.Histories.Frameworks.Alembic;

/// <summary>Writes the constraints and indexes of one table.</summary>
internal sealed class SaConstraints(TableName table, ConstraintNames names)
{
    /// <summary>A constraint object among the arguments of <c>create_table</c>. Null for anything else.</summary>
    public string? Of(Invocation call)
    {
        var arguments = call.Arguments;
        return call.Name switch
        {
            "UniqueConstraint" => Unique(arguments["name"], arguments.Positional.ConvertAll(Sa.NameOf), arguments),
            "CheckConstraint" => Check(arguments[1, "name"], arguments[0, "sqltext"], arguments),
            "ExcludeConstraint" => Exclusion(arguments["name"], arguments.Positional, arguments),
            "ForeignKeyConstraint" => ForeignKeyTo(
                Sa.NamesIn(arguments[1, "refcolumns"]),
                Sa.NamesIn(arguments[0, "columns"]),
                arguments[2, "name"],
                arguments
            ),
            _ => null,
        };
    }

    public string PrimaryKey(Value? name, List<string> columns) =>
        $"{Prefix(new NamedThing("pk", table, columns), name)}PRIMARY KEY ({Sa.QuoteAll(columns)})";

    public string Unique(Value? name, List<string> columns, Arguments options) =>
        $"{Prefix(new NamedThing("uq", table, columns), name)}UNIQUE{NullsNotDistinct(options)} ({Sa.QuoteAll(columns)})"
        + Included(options)
        + Deferral(options);

    public string Check(Value? name, Value? condition, Arguments options) =>
        $"{Prefix(new NamedThing("ck", table, []), name)}CHECK ({SaExpressions.OfClause(condition)}){NotValid(options)}";

    /// <param name="targets">Each is written as <c>table.column</c> or <c>schema.table.column</c>.</param>
    public string ForeignKeyTo(List<string> targets, List<string> columns, Value? name, Arguments options)
    {
        var referred = targets.FirstOrDefault()?.Split('.') switch
        {
            [var schema, var referredTable, _] => new TableName(referredTable, schema),
            [var referredTable, _] => new TableName(referredTable),
            _ => new TableName(TextValue.Hole),
        };
        return ForeignKey(name, columns, referred, targets.ConvertAll(target => target.Split('.')[^1]), options);
    }

    public string ForeignKey(
        Value? name,
        List<string> columns,
        TableName referred,
        List<string> referredColumns,
        Arguments options
    )
    {
        var thing = new NamedThing("fk", table, columns)
        {
            ReferredTable = referred.Name,
            ReferredColumns = referredColumns,
        };
        return $"{Prefix(thing, name)}FOREIGN KEY ({Sa.QuoteAll(columns)}) "
            + $"REFERENCES {referred} ({Sa.QuoteAll(referredColumns)})"
            + Sa.Clause("MATCH", options["match"])
            + Sa.Clause("ON DELETE", options["ondelete"])
            + Sa.Clause("ON UPDATE", options["onupdate"])
            + Deferral(options)
            + NotValid(options);
    }

    public string Exclusion(Value? name, IEnumerable<Value> pairs, Arguments options)
    {
        var elements = pairs.Select(pair =>
            pair.AsList is [var element, var comparison]
                ? $"{SaExpressions.OfColumn(element)} WITH {Sa.TextOf(comparison)}"
                : TextValue.Hole
        );
        var where = Sa.Given(options["where"]) is { } condition ? $" WHERE ({SaExpressions.OfClause(condition)})" : "";
        return $"{Prefix(new NamedThing("exclude", table, []), name)}EXCLUDE USING {options["using"]?.AsString ?? "gist"} "
            + $"({string.Join(", ", elements)}){where}{Deferral(options)}";
    }

    /// <summary>The whole CREATE INDEX statement.</summary>
    public string Index(Value? name, IReadOnlyList<Value> elements, Arguments options)
    {
        var columns = elements.Select(Sa.NameOf).Where(column => column != TextValue.Hole).ToList();
        var where = Sa.Given(options["postgresql_where"]) is { } condition
            ? $" WHERE {SaExpressions.OfClause(condition)}"
            : "";
        return $"CREATE{Sa.If(options["unique"], " UNIQUE")} INDEX{Sa.If(options["postgresql_concurrently"], " CONCURRENTLY")}"
            + $"{Sa.If(options["if_not_exists"], " IF NOT EXISTS")} {names.For(new NamedThing("ix", table, columns), name)}"
            + $" ON {table}{Sa.Clause("USING", options["postgresql_using"])}"
            + $" ({string.Join(", ", elements.Select(element => IndexElement(element, options)))})"
            + Included(options)
            + NullsNotDistinct(options)
            + Sa.StorageOptions(options["postgresql_with"])
            + Sa.Clause("TABLESPACE", options["postgresql_tablespace"])
            + where;
    }

    private static string IndexElement(Value element, Arguments options)
    {
        var sql = SaExpressions.OfColumn(element);
        var needsParentheses = element.Resolved is OperatorValue;
        var label = Sa.IsCall(element, "label", "literal_column") is { } named
            ? Sa.TextOf(named.Arguments[0])
            : Sa.NameOf(element);
        var operatorClass = options["postgresql_ops"]?.AsMap?[label]?.AsString;
        return (needsParentheses ? $"({sql})" : sql) + (operatorClass is null ? "" : $" {operatorClass}");
    }

    private static string Included(Arguments options) =>
        Sa.Given(options["postgresql_include"]) is { AsList: not [] } columns
            ? $" INCLUDE ({Sa.QuoteAll(Sa.NamesIn(columns))})"
            : "";

    private static string NullsNotDistinct(Arguments options) =>
        Sa.If(options["postgresql_nulls_not_distinct"], " NULLS NOT DISTINCT");

    private static string NotValid(Arguments options) => Sa.If(options["postgresql_not_valid"], " NOT VALID");

    private static string Deferral(Arguments options) =>
        Sa.If(options["deferrable"], " DEFERRABLE") + Sa.Clause("INITIALLY", options["initially"]);

    private string Prefix(NamedThing thing, Value? name) =>
        names.For(thing, name) is { } sql ? $"CONSTRAINT {sql} " : "";
}
