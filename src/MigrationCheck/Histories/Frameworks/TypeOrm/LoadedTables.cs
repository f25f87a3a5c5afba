using MigrationCheck.Languages.Values;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Histories.Frameworks.TypeOrm;

/// <summary>Describes tables and columns as TypeORM does when it reads them from the catalog.</summary>
internal static class LoadedTables
{
    /// <summary>Null when it is not known whether the table exists.</summary>
    public static Value? Load(KnownSchema schema, QualifiedName name)
    {
        if (schema.Table(name) is not { IsSure: true } table)
        {
            return schema.HasTable(name) == false ? Value.Undefined : null;
        }

        return new MapValue
        {
            Entries =
            {
                ["name"] = Value.Of(name.ToString()),
                ["columns"] = ListOf(table.Columns, column => Column(schema, table, column)),
                ["indices"] = ListOf(table.Indexes, Index),
                ["foreignKeys"] = ConstraintsOf(ConstraintKind.ForeignKey),
                ["uniques"] = ConstraintsOf(ConstraintKind.Unique),
                ["checks"] = ConstraintsOf(ConstraintKind.Check),
                ["exclusions"] = ConstraintsOf(ConstraintKind.Exclusion),
            },
            IsPartial = true,
        };

        ListValue ConstraintsOf(ConstraintKind kind) =>
            ListOf(table.Constraints.Where(key => key.Kind == kind), Constraint);

        ListValue ListOf<T>(IEnumerable<T> parts, Func<T, Value> describe)
            where T : KnownPart
        {
            var described = parts.Select(part => part.IsSure ? describe(part) : Value.Unknown);
            return new ListValue(table.IsComplete ? described : described.Append(Value.Unknown));
        }
    }

    public static MapValue Column(KnownSchema schema, KnownTable table, KnownColumn column)
    {
        var isUnique = table.Constraints.Exists(key =>
            key.Kind == ConstraintKind.Unique && key.Columns.SequenceEqual([column.Name])
        );
        var loaded = new MapValue
        {
            Entries =
            {
                ["name"] = Value.Of(column.Name),
                ["type"] = Value.Unknown,
                ["isNullable"] = Value.Of(!column.IsRequired),
                ["isUnique"] = Value.Of(isUnique),
                ["isPrimary"] = Value.Of(table.PrimaryKey is { } key && key.Columns.Contains(column.Name)),
            },
        };
        if (column.Sequence is not null)
        {
            loaded.Entries["isGenerated"] = Value.True;
            loaded.Entries["generationStrategy"] = Value.Of("increment");
        }
        else if (column.Default is { } expression)
        {
            loaded.Entries["default"] = Value.Of(expression);
        }

        if (column.Type is { } type)
        {
            AddType(loaded, type, schema.IsEnum(type.Name.Name));
        }

        return loaded;
    }

    private static void AddType(MapValue column, TypeName type, bool isEnum)
    {
        column.Entries["isArray"] = Value.Of(type.IsArray);
        column.Entries["type"] = Value.Of(isEnum ? "enum" : CatalogName(type.Name.Name));
        if (isEnum)
        {
            column.Entries["enumName"] = Value.Of(type.Name.Name);
            column.Entries["enum"] = Value.Unknown;
        }

        var hasLength = type.Name.Name is "varchar" or "bpchar" or "bit" or "varbit" or "vector" or "halfvec";
        string[] keys = hasLength ? ["length"] : ["precision", "scale"];
        foreach (var (key, modifier) in keys.Zip(type.Modifiers))
        {
            column.Entries[key] = Value.Of(modifier);
        }
    }

    private static string CatalogName(string type) =>
        type switch
        {
            "int2" or "smallserial" or "serial2" => "smallint",
            "int4" or "serial" or "serial4" => "integer",
            "int8" or "bigserial" or "serial8" => "bigint",
            "float4" => "real",
            "float8" => "double precision",
            "bool" => "boolean",
            "varchar" => "character varying",
            "bpchar" => "character",
            "varbit" => "bit varying",
            "timestamp" or "time" => $"{type} without time zone",
            "timestamptz" or "timetz" => $"{type[..^"tz".Length]} with time zone",
            _ => type,
        };

    private static MapValue Index(KnownIndex index)
    {
        var loaded = Part(index.Name, index.Columns);
        loaded.Entries["isUnique"] = Value.Of(index.IsUnique);
        loaded.Entries["where"] = Value.Of(index.Where ?? "");
        return loaded;
    }

    private static MapValue Constraint(KnownConstraint constraint)
    {
        var loaded = Part(constraint.Name, constraint.Columns);
        loaded.Entries["referencedTableName"] = Value.Of(constraint.References?.ToString());
        loaded.IsPartial = true;
        return loaded;
    }

    private static MapValue Part(string name, List<string> columns) =>
        new() { Entries = { ["name"] = Value.Of(name), ["columnNames"] = new ListValue(columns.Select(Value.Of)) } };
}
