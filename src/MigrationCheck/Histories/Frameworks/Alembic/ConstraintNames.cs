using MigrationCheck.Languages;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Histories.Frameworks.Alembic;

/// <summary>A constraint or index, as far as its name may depend on it.</summary>
/// <param name="Kind">The key of a naming convention: <c>pk</c>, <c>fk</c>, <c>uq</c>, <c>ck</c> or <c>ix</c>.</param>
internal sealed record NamedThing(string Kind, TableName Table, IReadOnlyList<string> Columns)
{
    public string ReferredTable { get; init; } = "";

    public IReadOnlyList<string> ReferredColumns { get; init; } = [];
}

/// <summary>Applies SQLAlchemy's naming conventions.</summary>
/// <param name="convention">Null when it is not known whether the project has one.</param>
internal sealed class ConstraintNames(MapValue? convention)
{
    private const int MaxLength = 63;
    private const string DefaultIndexName = "ix_%(column_0_label)s";

    private static readonly string[] PostgresEndings = ["_pkey", "_fkey", "_key", "_check", "_excl"];

    private readonly HashSet<string> _given = [];
    private readonly HashSet<string> _tablesWithGuessedNames = [];

    /// <summary>The name in SQL. Null when PostgreSQL is left to choose it.</summary>
    public string? For(NamedThing thing, Value? written)
    {
        if (written?.Resolved is Invocation { Name: "f" or "conv" } final)
        {
            return Remember(Shortened(final.Arguments[0, "name"]?.AsString));
        }

        var isUnnamed = written is null || written.IsNull;
        var template = convention?[thing.Kind] ?? (thing.Kind == "ix" ? Value.Of(DefaultIndexName) : null);
        var usesWrittenName = template?.AsString?.Contains("constraint_name", StringComparison.Ordinal) == true;
        if (template is not null && isUnnamed != usesWrittenName)
        {
            return Remember(Shortened(Fill(template, thing, written)));
        }

        if (convention is null && (isUnnamed || thing.Kind == "ck"))
        {
            _tablesWithGuessedNames.Add(thing.Table.Name);
        }

        return isUnnamed ? null : Remember(written!.AsString);
    }

    /// <summary>The name of a constraint to drop, or a hole if an unknown convention may have given it.</summary>
    public string ToDrop(NamedThing thing, Value? written)
    {
        var name = Sa.IsCall(written, "f", "conv") is { } final ? final.Arguments[0]?.AsString : written?.AsString;
        var looksConventional =
            name is not null
            && !_given.Contains(Shortened(name)!)
            && !PostgresEndings.Any(ending => name.Contains(ending, StringComparison.Ordinal));
        if (looksConventional && _tablesWithGuessedNames.Contains(thing.Table.Name))
        {
            return TextValue.Hole;
        }

        return For(thing, written) ?? TextValue.Hole;
    }

    private static string? Fill(Value template, NamedThing thing, Value? written)
    {
        if (template.Resolved is not TextValue format)
        {
            return null;
        }

        var labels = thing.Columns.Select(column => thing.Table.Label + "_" + column).ToList();
        var tokens = new MapValue();
        tokens.Entries["table_name"] = Value.Of(thing.Table.Name);
        tokens.Entries["constraint_name"] = written ?? Value.Unknown;
        tokens.Entries["referred_table_name"] = Value.Of(thing.ReferredTable);
        AddColumnTokens(tokens, "column_{0}_name", thing.Columns);
        AddColumnTokens(tokens, "column_{0}_key", thing.Columns);
        AddColumnTokens(tokens, "column_{0}_label", labels);
        AddColumnTokens(tokens, "referred_column_{0}_name", thing.ReferredColumns);
        return Languages.Evaluation.Builtins.TextFormats.Percent(format, tokens, Language.Python).AsString;
    }

    private static void AddColumnTokens(MapValue tokens, string pattern, IReadOnlyList<string> names)
    {
        Add("0", "");
        Add("0N", string.Concat(names));
        Add("0_N", string.Join('_', names));
        foreach (var (index, name) in names.Index())
        {
            Add($"{index}", name);
        }

        void Add(string position, string text) =>
            tokens.Entries[pattern.Replace("{0}", position, StringComparison.Ordinal)] = Value.Of(text);
    }

    // SQLAlchemy ends a long generated name with the last four digits of its MD5.
    private static string? Shortened(string? name)
    {
        if (name is null || name.Length <= MaxLength)
        {
            return name;
        }

        return $"{name[..(MaxLength - 8)]}_{NameHash.Md5(name)[^4..]}";
    }

    private string Remember(string? name)
    {
        _given.Add(name ?? "");
        return Sa.Quote(name);
    }
}
