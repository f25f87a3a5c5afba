using MigrationCheck.Languages.Evaluation;
using MigrationCheck.Languages.Values;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Histories.Frameworks.Alembic;

/// <summary>
/// SQLAlchemy's inspector, answered from the SQL that the history has sent. In a list, an unknown item stands for
/// whatever else the database may have.
/// </summary>
internal sealed class Inspector(KnownSchema schema) : HostValue("inspector")
{
    private const string VersionTable = "alembic_version";
    private const string DefaultSchema = "public";

    private readonly Dictionary<string, string> _firstAnswers = [];

    public override bool ReachesDatabase => false;

    /// <summary>A history that has made no table yet may start on a database that something else has set up.</summary>
    private bool ListsAllTables => schema.IsComplete && schema.Tables.Any(table => table.IsSure);

    public override Value Call(Invocation call)
    {
        if (call.Name == "clear_cache")
        {
            _firstAnswers.Clear();
            return Null;
        }

        // The inspector remembers most answers, and which ones depends on its version. So a changed one is not known.
        var answer = call.Arguments.IsPartial ? Unknown : Answer(call.Name, call.Arguments);
        var question =
            $"{call.Name} {string.Join(' ', call.Arguments.All.Select(value => value.AsString).OfType<string>())}";
        _firstAnswers.TryAdd(question, Summary(answer));
        return _firstAnswers[question] == Summary(answer) ? answer : Unknown;
    }

    /// <summary>Also for the dialect's own <c>has_table</c>.</summary>
    public bool? HasTable(Value? name, Value? schemaName)
    {
        if (NameOf(name, schemaName) is not { Name: not VersionTable } table)
        {
            return null;
        }

        var exists = schema.HasTable(table);
        var mayBeView = schema.Has(ObjectKind.View, table.Name) is not false;
        return exists == false && (mayBeView || !ListsAllTables) ? null : exists;
    }

    private static QualifiedName? NameOf(Value? name, Value? schemaName)
    {
        var given = Sa.Given(schemaName);
        var isSchemaKnown = given is null || given.AsString is not null;
        return isSchemaKnown && name?.AsString is { } table ? new QualifiedName(given?.AsString, table) : null;
    }

    private static string Summary(Value value) =>
        value switch
        {
            ListValue list => $"[{string.Join(',', list.Items.Select(Summary))}]",
            MapValue map => Summary(new ListValue(map.Entries.Values)),
            _ => value.AsString ?? value.AsBool?.ToString() ?? "?",
        };

    private static ListValue Listing(KnownTable table, IEnumerable<Value> items) =>
        new(table.IsComplete ? items : items.Append(Unknown));

    private static Value Describe(KnownPart part, params (string Key, Value Value)[] details)
    {
        var description = new MapValue { IsPartial = true, Entries = { ["name"] = Of(part.Name) } };
        foreach (var (key, value) in details)
        {
            description.Entries[key] = value;
        }

        return part.IsSure ? description : Unknown;
    }

    private static ListValue Names(List<string> names) => new(names.Select(name => Of(name)));

    private static Value DescribeColumn(KnownColumn column) => Describe(column, ("nullable", Of(!column.IsRequired)));

    private static Value DescribeIndex(KnownIndex index)
    {
        // SQLAlchemy 1 leaves out an index on an expression. A partial one may have gone with a column that it tests.
        if (index.HasExpression || index.Where is not null)
        {
            return Unknown;
        }

        return Describe(index, ("column_names", Names(index.Columns)), ("unique", Of(index.IsUnique)));
    }

    private static Value DescribeKey(KnownConstraint key) =>
        key.Kind switch
        {
            ConstraintKind.Unique => Describe(key, ("column_names", Names(key.Columns))),
            ConstraintKind.ForeignKey => Describe(
                key,
                ("constrained_columns", Names(key.Columns)),
                ("referred_table", Of(key.References?.Name))
            ),
            _ => Unknown,
        };

    private static IEnumerable<Value> Keys(KnownTable table, params ConstraintKind[] kinds) =>
        table.Constraints.Where(key => kinds.Contains(key.Kind)).Select(DescribeKey);

    // The indexes behind constraints are listed too, except that of the primary key.
    private static ListValue Indexes(KnownTable table) =>
        Listing(
            table,
            table.Indexes.Select(DescribeIndex).Concat(Keys(table, ConstraintKind.Unique, ConstraintKind.Exclusion))
        );

    private static bool? HasIndex(KnownTable table, Value? name)
    {
        var names = Indexes(table).Items.Select(index => index.AsMap?["name"] ?? Unknown);
        return Operators.Contains(new ListValue(names), name ?? Unknown);
    }

    private Value Answer(string method, Arguments arguments)
    {
        var tableName = arguments[0, "table_name"];
        var schemaName = arguments[method == "has_index" ? 2 : 1, "schema"];
        if (method == "get_table_names")
        {
            return TableNames(Sa.Given(arguments[0, "schema"]));
        }

        if (method == "has_table")
        {
            return Of(HasTable(tableName, schemaName));
        }

        if (NameOf(tableName, schemaName) is not { } name || schema.Table(name) is not { IsSure: true } table)
        {
            return Unknown;
        }

        return method switch
        {
            "get_columns" => Listing(table, table.Columns.Select(DescribeColumn)),
            "get_indexes" => Indexes(table),
            "get_unique_constraints" => Listing(table, Keys(table, ConstraintKind.Unique)),
            "get_foreign_keys" => Listing(table, Keys(table, ConstraintKind.ForeignKey)),
            "has_index" => Of(HasIndex(table, arguments[1, "index_name"])),
            _ => Unknown,
        };
    }

    private Value TableNames(Value? schemaName)
    {
        if ((schemaName is null ? DefaultSchema : schemaName.AsString) is not { } wanted)
        {
            return Unknown;
        }

        // The search path is not followed, so a table that seems to be in another schema may be in this one.
        var names = schema.Tables.Select(table => IsSurelyListed(table) ? Of(table.Name.Name) : Unknown).Distinct();
        return new ListValue([.. names, ListsAllTables && wanted == DefaultSchema ? Of(VersionTable) : Unknown]);

        bool IsSurelyListed(KnownTable table) => table.IsSure && (table.Name.Schema ?? DefaultSchema) == wanted;
    }
}
