using MigrationCheck.Languages;
using MigrationCheck.Languages.Values;
using MigrationCheck.Parsing;

namespace MigrationCheck.Histories.Frameworks.Alembic;

/// <summary>A table as an operation names it. A part that is not known is a hole.</summary>
internal sealed record TableName(string Name, string? Schema = null)
{
    public string Label => Schema is null ? Name : $"{Schema}_{Name}";

    public static TableName Of(Value? name, Value? schema) =>
        new(Sa.TextOf(name), schema is null || schema.IsNull ? null : Sa.TextOf(schema));

    /// <summary>A name in the same schema.</summary>
    public string Beside(string quotedName) => Schema is null ? quotedName : $"{Sa.Quote(Schema)}.{quotedName}";

    public override string ToString() => Beside(Sa.Quote(Name));
}

/// <summary>Reads the arguments of SQLAlchemy's constructs. What is not known becomes a hole in the SQL.</summary>
internal static class Sa
{
    public static string TextOf(Value? value) => (value?.Resolved as TextValue)?.ToString() ?? TextValue.Hole;

    public static string Quote(string? name) => Identifier.Quote(name ?? TextValue.Hole);

    public static string QuoteAll(IEnumerable<string> names) => string.Join(", ", names.Select(Quote));

    public static List<string> NamesIn(Value? list) => [.. (list?.AsList ?? [Value.Unknown]).Select(NameOf)];

    /// <summary>A column, given by its name or as an object.</summary>
    public static string NameOf(Value column) =>
        TextOf(IsCall(column, "Column", "column") is { } call ? call.Arguments[0, "name"] : column);

    /// <summary>The value, if it is a call with one of these names.</summary>
    public static Invocation? IsCall(Value? value, params ReadOnlySpan<string> names) =>
        value?.Resolved is Invocation call && names.Contains(call.Name) ? call : null;

    /// <summary>Null for an argument that is left out or is <c>None</c>.</summary>
    public static Value? Given(Value? value) => value is null || value.IsNull ? null : value;

    /// <summary>The text if the flag is true, nothing if it is false or left out, and else a hole.</summary>
    public static string If(Value? flag, string text) =>
        Given(flag) is null
            ? ""
            : flag!.AsBool switch
            {
                true => text,
                false => "",
                null => $" {TextValue.Hole} ",
            };

    /// <summary>A clause for an option whose value is SQL, such as <c>ondelete="CASCADE"</c>.</summary>
    public static string Clause(string keywords, Value? option) =>
        Given(option) is null ? "" : $" {keywords} {TextOf(option)}";

    /// <summary>As in <c>postgresql_with={"fillfactor": 70}</c>.</summary>
    public static string StorageOptions(Value? options)
    {
        if (Given(options) is null || options!.AsMap is { Entries.Count: 0 })
        {
            return "";
        }

        var settings = options.AsMap?.Entries.Select(entry =>
            $"{entry.Key} = {Languages.Evaluation.Conversions.Text(entry.Value, Language.Python)}"
        );
        return $" WITH ({string.Join(", ", settings ?? [TextValue.Hole])})";
    }
}
