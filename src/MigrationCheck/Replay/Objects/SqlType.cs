using System.Globalization;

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
    public SqlType Base => Domain?.BaseType.Base ?? this;

    /// <summary>The type of an array's elements. For any other type, the type itself.</summary>
    public SqlType Element => this with { IsArray = false };

    public EnumType? Enum => Base is { IsArray: false, Definition: EnumType type } ? type : null;

    public bool RejectsNull => Domain is { } domain && (domain.NotNull || domain.BaseType.RejectsNull);

    public bool HasDomainConstraints =>
        Domain is { } domain && (domain.NotNull || domain.Checks.Count > 0 || domain.BaseType.HasDomainConstraints);

    public BoundExpr? Default => Domain?.Default;

    public bool IsInteger => !IsArray && Name is "int2" or "int4" or "int8";

    public bool IsNumeric => IsInteger || (!IsArray && Name is "numeric" or "float4" or "float8");

    public bool IsText => !IsArray && Name is "text" or "varchar" or "bpchar" or "citext" or "name";

    // An array of a domain is not itself a domain.
    private Domain? Domain => IsArray ? null : Definition as Domain;

    public static SqlType Builtin(string name) => new(name, []);

    /// <summary>
    /// A numeric modifier. In <c>numeric(10, 2)</c>, position 0 is the precision and position 1 the scale.
    /// </summary>
    public int? Modifier(int position)
    {
        if (position >= Modifiers.Count)
        {
            return null;
        }

        return int.TryParse(Modifiers[position], CultureInfo.InvariantCulture, out var value) ? value : null;
    }

    /// <summary>Whether it is the same type, whatever the modifiers.</summary>
    public bool IsSameAs(SqlType other)
    {
        if (IsArray != other.IsArray || Definition != other.Definition)
        {
            return false;
        }

        // A type that the history creates may have been renamed, so only other types are compared by name.
        return Definition is not null || Name == other.Name;
    }

    /// <summary>The type as a reader expects it, and as it can be written in SQL.</summary>
    public override string ToString() => Format(qualified: false);

    /// <summary>The type as <c>format_type</c> prints it.</summary>
    /// <param name="qualified">Write even the usual schema, as PostgreSQL does when the search path is empty.</param>
    public string Format(bool qualified) => SqlTypeFormatter.Format(this, qualified);
}
