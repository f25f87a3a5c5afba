using MigrationCheck.Languages.Values;

namespace MigrationCheck.Histories.Frameworks.EfCore;

/// <summary>A column as an operation describes it.</summary>
/// <param name="owner">The <c>CreateTable</c> that it is a part of, or else the operation itself.</param>
/// <param name="old">Reads the column as it was before <c>AlterColumn</c>.</param>
internal sealed class Column(Operation operation, Operation owner, EfCoreHistory history, bool old = false)
{
    public const string Serial = "SerialColumn";

    public string Name => operation.Name;

    public string Table => owner == operation ? owner.Table : owner.InSchema(owner.Text("name"));

    public string Type => Text("type") ?? EfTypes.Of(ClrType, Facets);

    public bool IsNullable => operation.Flag(Parameter("nullable"));

    public bool IsStored => operation.Flag(Parameter("stored")) || Annotation("TsVectorConfig") is not null;

    public string? Comment => Text("comment") ?? Annotation("Comment");

    public string? Collation => Text("collation") ?? Annotation("DefaultColumnCollation");

    public string? Compression => Annotation("Compression:");

    public IdentityOptions Options => IdentityOptions.Parse(Annotation("IdentitySequenceOptions"));

    /// <summary>How its values are numbered: <see cref="Serial"/>, one of the two identities, or null.</summary>
    public string? Strategy
    {
        get
        {
            var strategy = EfValues.Member(operation.Annotation("ValueGenerationStrategy", old));
            operation.IsInDoubt |= strategy == TextValue.Hole;
            return strategy is Serial or "IdentityAlwaysColumn" or "IdentityByDefaultColumn" ? strategy : null;
        }
    }

    /// <summary><c>ALWAYS</c> or <c>BY DEFAULT</c>. Null when it is no identity column.</summary>
    public string? Identity =>
        Strategy switch
        {
            "IdentityAlwaysColumn" => "ALWAYS",
            "IdentityByDefaultColumn" => "BY DEFAULT",
            _ => null,
        };

    public string? Computed =>
        Annotation("TsVectorConfig") is { } configuration
            ? TextSearch.Vector(configuration, EfValues.Texts(operation.Annotation("TsVectorProperties", old)), Sibling)
            : Text("computedColumnSql");

    /// <summary>What fills the rows that are NULL when the column becomes required.</summary>
    public string? Filler =>
        Text("defaultValueSql")
        ?? (operation[Parameter("defaultValue")] is { } value ? EfValues.Literal(value, Type, history.Enums) : null);

    // EF Core gives each required string an empty default, which is not valid JSON.
    public string? Default => Filler == "''" && Type is "json" or "jsonb" ? "'{}'" : Filler;

    private string ClrType
    {
        get
        {
            var typed = old && operation["oldClrType"] is Invocation oldType ? oldType : operation.Source;
            return typed.Arguments.TypeArguments is [var only] ? only : "";
        }
    }

    private TypeFacets Facets =>
        new(Text("maxLength"), operation.Flag(Parameter("fixedLength")), Text("precision"), Text("scale"));

    /// <summary>Npgsql maps properties to these columns of PostgreSQL's own, and never touches them.</summary>
    public static bool IsSystem(Operation column) =>
        column.Text("name") is "tableoid" or "xmin" or "cmin" or "xmax" or "cmax" or "ctid";

    public List<string> Add()
    {
        var add = $"ALTER TABLE {Table} ADD {Definition()}";
        return Comment is null ? [add] : [add, SetComment()];
    }

    public string SetComment() => OperationSql.Comment($"COLUMN {Table}.{Name}", Comment);

    public string Definition()
    {
        var type = Strategy == Serial ? EfTypes.SerialFor(Type) : Type;
        var compression = Compression is null ? "" : $" COMPRESSION {Operation.Quote(Compression)}";
        var collation = Collation is null ? "" : $" COLLATE {Operation.Quote(Collation)}";
        return $"{Name} {type}{compression}{collation}{Constraints()}";
    }

    public string IdentityClause() => $"GENERATED {Identity} AS IDENTITY{Options.Clause()}";

    private string Constraints()
    {
        var required = IsNullable ? "" : " NOT NULL";
        if (Computed is { } expression)
        {
            return $" GENERATED ALWAYS AS ({expression}){(IsStored ? " STORED" : "")}{required}";
        }

        if (Identity is not null)
        {
            return $" {IdentityClause()}";
        }

        return Strategy is null && Default is { } value ? $"{required} DEFAULT {value}" : required;
    }

    private TextSearch.Source Sibling(string name)
    {
        if (owner.Columns.Values.FirstOrDefault(column => column.Text("name") == name) is not { } sibling)
        {
            return TextSearch.Source.In(history.Schema.Table(owner.TableName), name);
        }

        return new TextSearch.Source(name, sibling.Text("type"), IsRequired: !sibling.Flag("nullable"));
    }

    private string Parameter(string name) => old ? $"old{char.ToUpperInvariant(name[0])}{name[1..]}" : name;

    private string? Text(string parameter) => operation.Text(Parameter(parameter));

    private string? Annotation(string name) => EfValues.Text(operation.Annotation(name, old));
}
