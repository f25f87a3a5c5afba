using System.Globalization;
using MigrationCheck.Parsing;

namespace MigrationCheck.Replay.Objects;

/// <summary>A column's type.</summary>
/// <param name="Name">PostgreSQL's internal name, such as <c>int4</c> or <c>varchar</c>.</param>
/// <param name="Definition">Null for a built-in type, and for one that the history does not create.</param>
internal sealed record SqlType(
    string Name,
    IReadOnlyList<string> Modifiers,
    bool IsArray = false,
    UserType? Definition = null
)
{
    /// <summary>The schema written before a type that the history does not create.</summary>
    public string? OutsideSchema { get; init; }

    /// <summary>The type with its domains taken off.</summary>
    public SqlType Base => this is { IsArray: false, Definition: Domain domain } ? domain.BaseType.Base : this;

    public SqlType Element => this with { IsArray = false };

    public EnumType? Enum => Base is { IsArray: false, Definition: EnumType type } ? type : null;

    public bool RejectsNull =>
        this is { IsArray: false, Definition: Domain domain } && (domain.NotNull || domain.BaseType.RejectsNull);

    public bool HasDomainConstraints =>
        this is { IsArray: false, Definition: Domain domain }
        && (domain.NotNull || domain.Checks.Count > 0 || domain.BaseType.HasDomainConstraints);

    public BoundExpr? Default => this is { IsArray: false, Definition: Domain domain } ? domain.Default : null;

    public bool IsInteger => !IsArray && Name is "int2" or "int4" or "int8";

    public bool IsNumeric => IsInteger || (!IsArray && Name is "numeric" or "float4" or "float8");

    public bool IsText => !IsArray && Name is "text" or "varchar" or "bpchar" or "citext" or "name";

    public static SqlType Builtin(string name) => new(name, []);

    /// <summary>A numeric modifier: the length, precision or scale.</summary>
    public int? Modifier(int position) =>
        position < Modifiers.Count && int.TryParse(Modifiers[position], CultureInfo.InvariantCulture, out var value)
            ? value
            : null;

    /// <summary>The same type, whatever the modifiers.</summary>
    public bool IsSameAs(SqlType other) =>
        IsArray == other.IsArray && Definition == other.Definition && (Definition is not null || Name == other.Name);

    /// <summary>As a reader expects it, and as it can be written in SQL.</summary>
    public override string ToString() => Format(qualified: false);

    /// <summary>As <c>format_type</c> prints it; qualified, as with an empty search path.</summary>
    public string Format(bool qualified)
    {
        var modifiers = Modifiers.Count == 0 ? "" : $"({string.Join(',', Modifiers)})";
        var schema =
            Definition is null ? OutsideSchema
            : qualified || !Definition.Schema.IsImplied ? Definition.Schema.Name
            : null;
        var name =
            Definition is null && schema is null
                ? BuiltinName(modifiers)
                : Identifier.Quote(new Parsing.Syntax.QualifiedName(schema, Definition?.Name ?? Name)) + modifiers;
        return IsArray ? $"{name}[]" : name;
    }

    private string BuiltinName(string modifiers) =>
        Name switch
        {
            "int2" => "smallint",
            "int4" => "integer",
            "int8" => "bigint",
            "float4" => "real",
            "float8" => "double precision",
            "bool" => "boolean",
            "char" => "\"char\"",
            "varchar" => $"character varying{modifiers}",
            "bpchar" when modifiers != "" => $"character{modifiers}",
            "varbit" => $"bit varying{modifiers}",
            "bit" => $"bit{modifiers}",
            "numeric" => Modifiers is [var precision] ? $"numeric({precision},0)" : $"numeric{modifiers}",
            "timestamp" or "time" => $"{Name}{modifiers} without time zone",
            "timestamptz" or "timetz" => $"{Name[..^2]}{modifiers} with time zone",
            "interval" => $"interval{IntervalFields()}{(Modifier(1) is { } precision ? $"({precision})" : "")}",
            "json" => Name,
            _ => Identifier.Quote(Name) + modifiers,
        };

    // The first modifier of an interval is a mask of its fields.
    private string IntervalFields()
    {
        (int Bit, string Name)[] units =
        [
            (2, "year"),
            (1, "month"),
            (3, "day"),
            (10, "hour"),
            (11, "minute"),
            (12, "second"),
        ];
        var fields = Modifier(0) is { } mask and not 0x7FFF
            ? units.Where(unit => (mask & (1 << unit.Bit)) != 0).Select(unit => unit.Name).ToList()
            : [];
        return fields switch
        {
            [] => "",
            [var only] => $" {only}",
            _ => $" {fields[0]} to {fields[^1]}",
        };
    }
}
