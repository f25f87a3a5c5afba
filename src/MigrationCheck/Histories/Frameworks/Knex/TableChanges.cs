using MigrationCheck.Histories.Frameworks.Scripts;
using MigrationCheck.Languages.Values;
using static MigrationCheck.Histories.Frameworks.Scripts.QueryParts;
using static MigrationCheck.Histories.Frameworks.Scripts.ScriptLiterals;

namespace MigrationCheck.Histories.Frameworks.Knex;

/// <summary>Writes the keys, indexes, renames and drops of a table block, with the names that Knex makes up.</summary>
internal sealed class TableChanges(KnexFrontEnd knex, TableBuilder table)
{
    /// <summary>The quoted name of the table.</summary>
    public string Table => Qualified(table.Opening[0]);

    private string WrittenName => Text(table.Opening[0]);

    public string Qualified(Value name) =>
        table.Schema is null ? knex.Name(name) : knex.Quote($"{table.Schema}.{Text(name)}");

    /// <summary>Null when Knex sends nothing for the change.</summary>
    public string? Statement(TableChange change)
    {
        var call = change.Call;
        if (change.ForeignKey is { } key)
        {
            return key is { Table: not null, References: not null } ? $"alter table {Table} add {Foreign(key)}" : null;
        }

        return call.Name switch
        {
            "index" => Index(call),
            "unique" => Unique(call),
            "dropIndex" => $"drop index {SchemaPrefix()}{KeyName(call[1], call[0], "index")}",
            "comment" => $"comment on table {Table} is '{Text(call[0])}'",
            _ => $"alter table {Table} {Action(call)}",
        };
    }

    /// <summary>A primary key or a CHECK.</summary>
    public string Constraint(ChainCall call)
    {
        if (call.Name == "check")
        {
            var condition = new RawQuery(knex, call[0], call[1]).AsPart();
            return new ColumnCheck(condition, call[2].IsNull ? null : Text(call[2])).Constraint;
        }

        var name = PrimaryKeyName(NameIn(call[1], "constraintName"));
        return Words($"constraint {name} primary key ({knex.Names(call[0])})", Deferrable(call[1]));
    }

    // Such an argument is either the name itself or an object of options.
    private static Value NameIn(Value given, string option) => given.AsMap?.Read(option) ?? given;

    private static string Deferrable(Value options) =>
        options.AsMap?["deferrable"] is { IsNull: false } time ? $"deferrable initially {Text(time)}" : "";

    private string Predicate(Value options) =>
        ColumnTypes.Option(options, "predicate") switch
        {
            QueryBuilder query => Where(query),
            NullValue => "",
            _ => TextValue.Hole,
        };

    private string Where(QueryBuilder predicate)
    {
        var countBefore = knex.ParameterCount;
        var conditions = predicate.Conditions();
        if (knex.ParameterCount > countBefore)
        {
            knex.NoteRefusedParameter(predicate.Place);
        }

        return Clause("where", conditions);
    }

    private string SchemaPrefix() => table.Schema is null ? "" : $"{knex.Quote(table.Schema)}.";

    private string Action(ChainCall call)
    {
        var drop = call.Name.EndsWith("IfExists", StringComparison.Ordinal)
            ? "drop constraint if exists"
            : "drop constraint";
        return call.Name switch
        {
            "primary" or "check" => $"add {Constraint(call)}",
            "renameColumn" => $"rename {knex.Name(call[0])} to {knex.Name(call[1])}",
            "setNullable" => $"alter column {knex.Name(call[0])} drop not null",
            "dropNullable" => $"alter column {knex.Name(call[0])} set not null",
            "dropColumn" or "dropColumns" => DropColumns(call.Flattened.Select(knex.Name)),
            "dropTimestamps" => ColumnTypes.Choose(
                call[0],
                fallback: false,
                DropColumns([knex.Quote("createdAt"), knex.Quote("updatedAt")]),
                DropColumns([knex.Quote("created_at"), knex.Quote("updated_at")])
            ),
            "dropPrimary" or "dropPrimaryIfExists" => $"{drop} {PrimaryKeyName(call[0])}",
            "dropUnique" or "dropUniqueIfExists" => $"{drop} {KeyName(call[1], call[0], "unique")}",
            "dropForeign" or "dropForeignIfExists" => $"{drop} {KeyName(call[1], call[0], "foreign")}",
            "dropChecks" => Commas(call.Flattened.Select(name => $"{drop} {Text(name)}")),
            _ => TextValue.Hole,
        };
    }

    private static string DropColumns(IEnumerable<string> columns) =>
        Commas(columns.Select(column => $"drop column {column}"));

    private string PrimaryKeyName(Value given) =>
        IsLeftOut(given) ? knex.Quote($"{WrittenName}_pkey") : knex.Name(given);

    private static bool IsLeftOut(Value name) => BuilderFrontEnd.Flag(name, fallback: false) == false;

    /// <summary>The given name, or else one such as <c>orders_shop_id_foreign</c>.</summary>
    private string KeyName(Value given, Value columns, string kind)
    {
        if (!IsLeftOut(given))
        {
            return knex.Name(given);
        }

        var prefix = WrittenName.Replace('.', '_').Replace('-', '_');
        var names = Items(columns).Select(column => column is Thenable raw ? raw.AsPart() : Text(column));
        return knex.Quote($"{prefix}_{string.Join('_', names)}_{kind}".ToLowerInvariant());
    }

    private string Foreign(ForeignKey key) =>
        Words(
            $"constraint {KeyName(key.KeyName, key.Columns, "foreign")} foreign key ({knex.Names(key.Columns)})",
            $"references {knex.Name(key.Table!)} ({knex.Names(key.References!)})",
            Clause("on update", key.Options.GetValueOrDefault("onUpdate", "")),
            Clause("on delete", key.Options.GetValueOrDefault("onDelete", "")),
            Clause("deferrable initially", key.Options.GetValueOrDefault("deferrable", ""))
        );

    private string Index(ChainCall call)
    {
        var options = call[2];
        var method = options.AsMap is null ? options : ColumnTypes.Option(options, "storageEngineIndexType");
        var isUnique = string.Equals(
            options.AsMap?["indexType"]?.AsString,
            "unique",
            StringComparison.OrdinalIgnoreCase
        );
        return Words(
            isUnique ? "create unique index" : "create index",
            $"{KeyName(call[1], call[0], "index")} on {Table}",
            method.IsNull ? null : $"using {Text(method)}",
            $"({knex.Names(call[0])})",
            Predicate(options)
        );
    }

    private string Unique(ChainCall call)
    {
        var options = call[1];
        var name = KeyName(NameIn(options, "indexName"), call[0], "unique");
        var columns = knex.Names(call[0]);
        var predicate = Predicate(options);
        var isConstraint = BuilderFrontEnd.Flag(ColumnTypes.Option(options, "useConstraint"), predicate == "");
        return isConstraint switch
        {
            true => Words($"alter table {Table} add constraint {name} unique ({columns})", Deferrable(options)),
            false => Words($"create unique index {name} on {Table} ({columns})", predicate),
            null => $"alter table {Table} add {TextValue.Hole}",
        };
    }
}
