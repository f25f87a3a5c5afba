using MigrationCheck.Histories.Frameworks.Scripts;
using MigrationCheck.Languages;
using MigrationCheck.Languages.Values;
using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Histories.Frameworks.TypeOrm;

/// <summary>Writes the parts of one table as SQL, and sends the statements of one call.</summary>
internal sealed class TableSql(TypeOrmFrontEnd migration, Place place, QualifiedName name)
{
    public QualifiedName Name { get; } = name;

    public string Quoted { get; } = Identifier.Quote(name);

    public GeneratedNames Names { get; } = new(name.Name);

    public KnownSchema Schema => migration.Schema;

    public KnownTable? Known => Schema.Table(Name);

    public string UuidFunction => migration.History.UuidFunction;

    public static bool IsEnum(OptionsObject column) => column.Text("type") is "enum" or "simple-enum";

    public static string NameOf(OptionsObject column) => column.Text("name") ?? TextValue.Hole;

    public static string Constraint(string name, string definition) =>
        $"CONSTRAINT {Identifier.Quote(name)} {definition}";

    public void Send(string sql) => migration.Send(place, sql);

    public void Alter(string action) => Send($"ALTER TABLE {Quoted} {action}");

    public void DropConstraint(string constraint, bool ifExists = false) =>
        Alter($"DROP CONSTRAINT {(ifExists ? "IF EXISTS " : "")}{Identifier.Quote(constraint)}");

    /// <summary>The quoted name of an object in the table's schema.</summary>
    public string Beside(string other) => Identifier.Quote(Name with { Name = other });

    public string EnumNameOf(OptionsObject column) => column.Text("enumName") ?? Names.Enum(NameOf(column));

    public void CreateEnumIfMissing(OptionsObject column)
    {
        if (!IsEnum(column))
        {
            return;
        }

        var type = EnumNameOf(column);
        var exists = Schema.Has(ObjectKind.Type, type);
        if (exists == false)
        {
            Send(EnumTypes.Create(Beside(type), column.Texts("enum")));
        }
        else if (exists is null || (Name.Schema is not null && column["enum"]?.AsList is not null))
        {
            Send(EnumTypes.CreateIfMissing(Beside(type), column.Texts("enum")));
        }
    }

    public void CommentOn(OptionsObject column)
    {
        if (column.Text("comment") is { } comment)
        {
            Send(
                $"COMMENT ON COLUMN {Quoted}.{Identifier.Quote(NameOf(column))} IS {Identifier.QuoteLiteral(comment)}"
            );
        }
    }

    public string Column(OptionsObject column)
    {
        var isRandom = column.Flag("isGenerated") && column.Text("generationStrategy") == "uuid";
        var stored = column.Text("generatedType") == "STORED" ? column.Text("asExpression") : null;
        var value = column["default"] is { } given ? ScriptLiterals.Text(given) : null;
        value ??= isRandom ? UuidFunction : null;
        var type = column.Flag("isGenerated") && !isRandom ? CountingType(column) : Type(column);
        return $"{Identifier.Quote(NameOf(column))} {type}"
            + (stored is null ? "" : $" GENERATED ALWAYS AS ({stored}) STORED")
            + (column.Text("collation") is { } collation ? $" COLLATE {Identifier.Quote(collation)}" : "")
            + (column.Flag("isNullable") ? "" : " NOT NULL")
            + (value is null ? "" : $" DEFAULT {value}");
    }

    public string Type(OptionsObject column)
    {
        var array = column.Flag("isArray") ? "[]" : "";
        if (IsEnum(column))
        {
            return Beside(EnumNameOf(column)) + array;
        }

        var type = column.Text("type");
        if (type is null || TextValue.HasHole(type))
        {
            return MigrationScript.UnknownType;
        }

        // The precision of "timestamp with time zone" goes after its first word.
        var zone = type.StartsWith("time", StringComparison.Ordinal)
            ? type.IndexOf(" with", StringComparison.Ordinal)
            : -1;
        return type.Insert(zone < 0 ? type.Length : zone, ModifiersOf(column)) + array;
    }

    public string PrimaryKey(List<string> columns, string? given) =>
        Constraint(given ?? Names.PrimaryKey(columns), $"PRIMARY KEY ({Identifier.QuoteAll(columns)})");

    public string Unique(string column) => Constraint(Names.Unique([column]), $"UNIQUE ({Identifier.Quote(column)})");

    public string NameOf(ConstraintKind kind, OptionsObject key) =>
        key.Text("name")
        ?? kind switch
        {
            ConstraintKind.Check => Names.Check(ExpressionOf(key)),
            ConstraintKind.Exclusion => Names.Exclusion(ExpressionOf(key)),
            ConstraintKind.Unique => Names.Unique(key.Texts("columnNames")),
            _ => Names.ForeignKey(key.Texts("columnNames")),
        };

    public string Constraint(ConstraintKind kind, OptionsObject key)
    {
        var columns = Identifier.QuoteAll(key.Texts("columnNames"));
        var definition = kind switch
        {
            ConstraintKind.Check => $"CHECK ({ExpressionOf(key)})",
            ConstraintKind.Exclusion => $"EXCLUDE {ExpressionOf(key)}",
            ConstraintKind.Unique => $"UNIQUE ({columns})",
            _ => $"FOREIGN KEY ({columns}) {References(key)}",
        };
        return Constraint(NameOf(kind, key), definition + key.Clause("DEFERRABLE", "deferrable"));
    }

    public string IndexName(OptionsObject index) =>
        index.Text("name") ?? Names.Index(index.Texts("columnNames"), index.Text("where"));

    public void CreateIndex(OptionsObject index)
    {
        var method = index.Flag("isSpatial") ? " USING gist" : index.Clause("USING", "type");
        Send(
            $"CREATE{index.Keyword("UNIQUE", "isUnique")} INDEX{index.Keyword("CONCURRENTLY", "isConcurrent")} "
                + $"{Identifier.Quote(IndexName(index))} ON {Quoted}{method} "
                + $"({Identifier.QuoteAll(index.Texts("columnNames"))}){index.Clause("WHERE", "where")}"
        );
    }

    private static string ExpressionOf(OptionsObject key) => key.Text("expression") ?? TextValue.Hole;

    private static string References(OptionsObject key)
    {
        var target = TableObjects.NameOf(key["referencedTableName"]);
        var qualified = Identifier.Quote(target with { Schema = key.Text("referencedSchema") ?? target.Schema });
        return $"REFERENCES {qualified} ({Identifier.QuoteAll(key.Texts("referencedColumnNames"))})"
            + key.Clause("ON DELETE", "onDelete")
            + key.Clause("ON UPDATE", "onUpdate");
    }

    private static string ModifiersOf(OptionsObject column)
    {
        if (column.Text("length") is { } length)
        {
            return $"({length})";
        }

        var isSpatial = column.Text("type") is "geometry" or "geography";
        var first = column.Text(isSpatial ? "spatialFeatureType" : "precision");
        var second = column.Text(isSpatial ? "srid" : "scale");
        if (first is null)
        {
            return "";
        }

        return second is null ? $"({first})" : $"({first},{second})";
    }

    private string CountingType(OptionsObject column)
    {
        if (column.Text("generationStrategy") == "identity")
        {
            return $"{column.Text("type")} GENERATED {column.Text("generatedIdentity") ?? "BY DEFAULT"} AS IDENTITY";
        }

        return column.Text("type") switch
        {
            "integer" or "int" or "int4" => "serial",
            "smallint" or "int2" => "smallserial",
            "bigint" or "int8" => "bigserial",
            _ => Type(column),
        };
    }
}
