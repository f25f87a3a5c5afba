using MigrationCheck.Languages;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Histories.Frameworks.Alembic;

/// <summary>The operations that create a table, and that add or alter a column.</summary>
internal sealed class TableOperations(AlembicFrontEnd frontEnd, AlembicHistory history, EnumOperations enums)
{
    /// <summary>Also for <c>Table(...).create()</c>, whose metadata is left out by the caller.</summary>
    public void CreateTable(Place place, TableName table, IEnumerable<Value> items, Arguments options)
    {
        var parts = items.Select(item => item.Resolved as Invocation).ToList();
        var columns = parts.Where(part => part?.Name == "Column").Select(part => new SaColumn(part!)).ToList();
        var constraints = new SaConstraints(table, history.Names);
        var declaredKey = parts.Find(part => part?.Name == "PrimaryKeyConstraint")?.Arguments;
        var key = declaredKey is { Positional.Count: > 0 }
            ? declaredKey.Positional.ConvertAll(Sa.NameOf)
            : columns.Where(column => column.IsPrimaryKey).Select(column => column.Name).ToList();

        var lines = columns.ConvertAll(column => DefinitionOf(column, key, parts));
        if (key.Count > 0)
        {
            lines.Add(constraints.PrimaryKey(declaredKey?["name"], key));
        }

        lines.AddRange(
            parts.Where(part => !IsWrittenElsewhere(part)).Select(part => ConstraintOrHole(constraints, part))
        );
        lines.AddRange(columns.SelectMany(column => ConstraintsOf(column, constraints)));
        enums.CreateForTable(place, columns);
        frontEnd.Output.Send(
            place,
            $"CREATE{Prefixes(options)} TABLE{Sa.If(options["if_not_exists"], " IF NOT EXISTS")} {table} "
                + $"(\n  {string.Join(",\n  ", lines)}\n){TableOptions(options)}"
        );

        foreach (var index in parts.Where(part => part?.Name == "Index").Select(part => part!.Arguments))
        {
            frontEnd.Output.Send(place, constraints.Index(index[0, "name"], [.. index.Positional.Skip(1)], index));
        }

        columns.ForEach(column => SendIndexAndComment(place, table, column, constraints));
        if (Sa.Given(options["comment"]) is { } comment)
        {
            frontEnd.Output.Send(place, $"COMMENT ON TABLE {table} IS {SaExpressions.Of(comment)}");
        }
    }

    /// <summary>Unlike <c>create_table</c>, this creates neither the column's enum nor its primary key.</summary>
    public void AddColumn(Place place, TableName table, Value? written, Arguments options)
    {
        if (Sa.IsCall(written, "Column") is not { } call)
        {
            frontEnd.Output.Send(place, $"ALTER TABLE {table} ADD COLUMN {TextValue.Hole} {TextValue.Hole}");
            return;
        }

        var column = new SaColumn(call);
        var isSerial = column.IsPrimaryKey && column.IsSerial(isWholeKey: true, column.ForeignKeys.Any());
        var inlineKey = column.IsPrimaryKey ? Sa.If(options["inline_primary_key"], " PRIMARY KEY") : "";
        var definition = column.Definition(column.IsPrimaryKey, isSerial) + inlineKey;
        frontEnd.Output.Send(
            place,
            $"ALTER TABLE {table} ADD COLUMN{Sa.If(options["if_not_exists"], " IF NOT EXISTS")} {definition}"
        );

        var constraints = new SaConstraints(table, history.Names);
        foreach (var constraint in ConstraintsOf(column, constraints))
        {
            frontEnd.Output.Send(place, $"ALTER TABLE {table} ADD {constraint}");
        }

        SendIndexAndComment(place, table, column, constraints);
    }

    /// <summary>
    /// Each change is a statement of its own, in this order. The <c>existing_</c> options change nothing.
    /// </summary>
    public void AlterColumn(Place place, TableName table, Arguments arguments)
    {
        var column = Sa.Quote(Sa.TextOf(arguments[1, "column_name"]));
        var alter = $"ALTER TABLE {table} ALTER COLUMN {column}";
        if (Sa.Given(arguments["type_"]) is { } type)
        {
            frontEnd.Output.Send(
                place,
                $"{alter} TYPE {SaTypes.Read(type).Sql}{Sa.Clause("USING", arguments["postgresql_using"])}"
            );
        }

        if (Sa.Given(arguments[2, "nullable"]) is { } nullable)
        {
            SetNullable(place, alter, nullable.AsBool);
        }

        if (arguments["server_default"] is { AsBool: not false } serverDefault)
        {
            frontEnd.Output.Send(
                place,
                $"{alter} {DefaultChange(serverDefault, arguments["existing_server_default"])}"
            );
        }

        if (arguments["comment"] is { AsBool: not false } comment)
        {
            frontEnd.Output.Send(place, $"COMMENT ON COLUMN {table}.{column} IS {SaExpressions.Of(comment)}");
        }

        if (Sa.Given(arguments["new_column_name"] ?? arguments["name"]) is { } newName)
        {
            frontEnd.Output.Send(place, $"ALTER TABLE {table} RENAME {column} TO {Sa.Quote(Sa.TextOf(newName))}");
        }
    }

    private static bool IsWrittenElsewhere(Invocation? part) =>
        part?.Name is "Column" or "PrimaryKeyConstraint" or "Index";

    private static string ConstraintOrHole(SaConstraints constraints, Invocation? part) =>
        (part is null ? null : constraints.Of(part)) ?? $"{TextValue.Hole} {TextValue.Hole}";

    private static string DefinitionOf(SaColumn column, List<string> key, List<Invocation?> parts)
    {
        var isInKey = key.Contains(column.Name);
        var hasForeignKey =
            column.ForeignKeys.Any()
            || parts.Exists(part =>
                part?.Name == "ForeignKeyConstraint" && Sa.NamesIn(part.Arguments[0, "columns"]).Contains(column.Name)
            );
        return column.Definition(isInKey, isInKey && column.IsSerial(isWholeKey: key.Count == 1, hasForeignKey));
    }

    private static IEnumerable<string> ConstraintsOf(SaColumn column, SaConstraints constraints)
    {
        foreach (var key in column.ForeignKeys.Select(key => key.Arguments))
        {
            yield return constraints.ForeignKeyTo([Sa.TextOf(key[0, "column"])], [column.Name], key["name"], key);
        }

        foreach (var check in column.Checks)
        {
            yield return constraints.Of(check)!;
        }

        // With index=True as well, the index is the unique one.
        if (column.IsUnique && !column.IsIndexed)
        {
            yield return constraints.Unique(name: null, [column.Name], new Arguments());
        }
    }

    private static string Prefixes(Arguments options) =>
        Sa.Given(options["prefixes"]) is { } prefixes ? $" {string.Join(' ', Sa.NamesIn(prefixes))}" : "";

    private static string TableOptions(Arguments options)
    {
        var parents = Sa.Given(options["postgresql_inherits"]);
        var inherits = parents is null
            ? ""
            : $" INHERITS ({Sa.QuoteAll((parents.AsList ?? [parents]).Select(Sa.NameOf))})";
        return inherits
            + Sa.Clause("PARTITION BY", options["postgresql_partition_by"])
            + Sa.Clause("USING", options["postgresql_using"])
            + Sa.StorageOptions(options["postgresql_with"])
            + Sa.Clause("ON COMMIT", options["postgresql_on_commit"])
            + Sa.Clause("TABLESPACE", options["postgresql_tablespace"]);
    }

    private static string DefaultChange(Value serverDefault, Value? existing)
    {
        var wasIdentity = Sa.IsCall(existing, "Identity") is not null;
        if (serverDefault.IsNull)
        {
            return wasIdentity ? "DROP IDENTITY" : "DROP DEFAULT";
        }

        if (Sa.IsCall(serverDefault, "Identity") is not { } identity)
        {
            return $"SET DEFAULT {SaExpressions.Of(serverDefault)}";
        }

        var when = identity.Arguments[0, "always"]?.AsBool == true ? "ALWAYS" : "BY DEFAULT";
        return wasIdentity ? $"SET GENERATED {when}" : $"ADD {SaColumn.IdentityOf(identity)}";
    }

    private void SetNullable(Place place, string alter, bool? isNullable)
    {
        if (isNullable is { } known)
        {
            frontEnd.Output.Send(place, $"{alter} {(known ? "DROP" : "SET")} NOT NULL");
            return;
        }

        frontEnd.Code.Branches.Perhaps(() => SetNullable(place, alter, isNullable: false));
        frontEnd.Code.Branches.Perhaps(() => SetNullable(place, alter, isNullable: true));
    }

    private void SendIndexAndComment(Place place, TableName table, SaColumn column, SaConstraints constraints)
    {
        if (column.IsIndexed)
        {
            var options = new Arguments { Named = { Entries = { ["unique"] = Value.Of(column.IsUnique) } } };
            frontEnd.Output.Send(place, constraints.Index(name: null, [Value.Of(column.Name)], options));
        }

        if (column.Comment is { } comment)
        {
            frontEnd.Output.Send(
                place,
                $"COMMENT ON COLUMN {table}.{Sa.Quote(column.Name)} IS {SaExpressions.Of(comment)}"
            );
        }
    }
}
