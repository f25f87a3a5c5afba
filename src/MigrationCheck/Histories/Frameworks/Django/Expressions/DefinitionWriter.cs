using MigrationCheck.Histories.Frameworks.Django.Models;
using MigrationCheck.Histories.Frameworks.Django.Reading;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Histories.Frameworks.Django.Expressions;

/// <summary>Works out the SQL of one index or constraint.</summary>
internal sealed class DefinitionWriter(ExpressionWriter writer)
{
    private static readonly string[] StorageOptions =
    [
        .. "autosummarize pages_per_range fillfactor deduplicate_items fastupdate gin_pending_list_limit".Split(' '),
        .. "buffering length m ef_construction lists".Split(' '),
    ];

    public static Construction? Read(Value? value) => Construction.Of(value, IsKnownClass);

    public static string? NameOf(Value? value) => Read(value)?["name"]?.AsString;

    /// <summary>Whether it is dropped with DROP INDEX.</summary>
    public static bool IsIndex(Construction made)
    {
        if (made.Name != "UniqueConstraint")
        {
            return !made.Name.EndsWith("Constraint", StringComparison.Ordinal);
        }

        var hasIndexOptions = made["include"]?.AsList is [_, ..] || made["opclasses"]?.AsList is [_, ..];
        return hasIndexOptions || made["condition"] is not null || made.Arguments.Positional.Count > 0;
    }

    /// <summary>Null when any part of it is not understood.</summary>
    public Definition? Write(Value? value)
    {
        if (Read(value) is not { Arguments.IsPartial: false } made || made["name"]?.AsString is not { } name)
        {
            return null;
        }

        var writesOwnSql = made.Local?.Class.Find("create_sql") is not null;
        var definition = made.Name switch
        {
            _ when writesOwnSql => null,
            "CheckConstraint" => Check(name, made),
            "UniqueConstraint" => Unique(name, made),
            "ExclusionConstraint" => Exclusion(name, made),
            _ => MethodOf(made.Name) is { } method ? Index(name, made, method) : null,
        };
        return writer.IsWhole ? definition : null;
    }

    private static bool IsKnownClass(string name) =>
        MethodOf(name) is not null || name is "CheckConstraint" or "UniqueConstraint" or "ExclusionConstraint";

    /// <summary>The access method of an index class, and the empty string for the default one.</summary>
    private static string? MethodOf(string indexClass)
    {
        if (!indexClass.EndsWith("Index", StringComparison.Ordinal))
        {
            return null;
        }

        var method = indexClass[..^"Index".Length].ToLowerInvariant();
        var isBuiltIn = method is "" or "btree" or "gin" or "gist" or "spgist" or "brin" or "hash";
        return isBuiltIn || method is "bloom" or "hnsw" or "ivfflat" ? method : null;
    }

    private static string Deferral(Construction made) =>
        (made["deferrable"] as Reference)?.Name switch
        {
            "DEFERRED" => " DEFERRABLE INITIALLY DEFERRED",
            "IMMEDIATE" => " DEFERRABLE INITIALLY IMMEDIATE",
            _ => "",
        };

    private Definition Check(string name, Construction made) =>
        new(name, IsIndex: false, "CHECK ", Ending: "")
        {
            Keys = [writer.Condition(made["condition"] ?? made["check"])],
        };

    private Definition Unique(string name, Construction made)
    {
        var nulls = made["nulls_distinct"]?.AsBool switch
        {
            true => " NULLS DISTINCT",
            false => " NULLS NOT DISTINCT",
            null => "",
        };
        var definition = IsIndex(made)
            ? new Definition(name, IsIndex: true, Opening: "", Included(made) + nulls + Where(made))
            : new Definition(name, IsIndex: false, $"UNIQUE{nulls} ", Deferral(made));
        return WithKeys(definition with { IsUnique = true }, made);
    }

    private Definition Index(string name, Construction made, string method)
    {
        var opening = method == "" ? "" : $"USING {method} ";
        return WithKeys(
            new Definition(name, IsIndex: true, opening, Included(made) + Storage(made) + Where(made)),
            made
        );
    }

    private Definition Exclusion(string name, Construction made)
    {
        var pairs = made["expressions"]?.AsList ?? [Value.Unknown];
        var method = made["index_type"]?.AsString ?? "gist";
        var condition = made["condition"] is { } test ? $" WHERE ({writer.Condition(test)})" : "";
        return new Definition(
            name,
            IsIndex: false,
            $"EXCLUDE USING {method} ",
            Included(made) + condition + Deferral(made)
        )
        {
            Keys = [.. pairs.Select(KeyOf)],
        };

        string KeyOf(Value pair, int position) =>
            pair.AsList is [var key, var symbol]
                ? $"{Key(key)}{OperatorClass(made, position)} WITH {OperatorOf(symbol)}"
                : writer.GiveUp();
    }

    private string OperatorOf(Value symbol) =>
        (symbol as Reference)?.Name switch
        {
            "EQUAL" => "=",
            "NOT_EQUAL" => "<>",
            "CONTAINS" => "@>",
            "CONTAINED_BY" => "<@",
            "OVERLAPS" => "&&",
            "FULLY_LT" => "<<",
            "FULLY_GT" => ">>",
            "NOT_LT" => "&>",
            "NOT_GT" => "&<",
            "ADJACENT_TO" => "-|-",
            _ => symbol.AsString ?? writer.GiveUp(),
        };

    private Definition WithKeys(Definition definition, Construction made)
    {
        if (made.Arguments.Positional.Count > 0)
        {
            return definition with { Keys = made.Arguments.Positional.ConvertAll(key => Key(key)) };
        }

        var fields = Construction.Strings(made["fields"]) ?? [writer.GiveUp()];
        return definition with
        {
            Columns = fields.ConvertAll(field => ColumnOf(field.TrimStart('-'))),
            Keys = [.. fields.Select((field, i) => OperatorClass(made, i) + (field.StartsWith('-') ? " DESC" : ""))],
        };
    }

    private string OperatorClass(Construction made, int position)
    {
        if (made["opclasses"] is not { } given)
        {
            return "";
        }

        var names = Construction.Strings(given) ?? [writer.GiveUp()];
        return position < names.Count ? $" {names[position]}" : "";
    }

    /// <summary>A key that is an expression, with the ordering, operator class and collation around it.</summary>
    private string Key(Value? value) => writer.Nested(() => KeyByKind(value), pastLimit: "");

    private string KeyByKind(Value? value)
    {
        var made = Construction.Of(value);
        var inner = made?[0, "expression"];
        return made?.Name switch
        {
            "asc" or "desc" => Ordered((value?.Resolved as Invocation)?.Receiver, made, made.Name == "desc"),
            "OrderBy" => Ordered(inner, made, made[1, "descending"]?.AsBool == true),
            "OpClass" => $"{Key(inner)} {made[1, "name"]?.AsString ?? writer.GiveUp()}",
            "Collate" => $"{Key(inner)} COLLATE {DjangoNames.Quote(made[1, "collation"]?.AsString ?? writer.GiveUp())}",
            _ => Wrapped(writer.Argument(value)),
        };

        static string Wrapped(string sql) => sql.Count('"') == 2 && sql is ['"', .., '"'] ? sql : $"({sql})";
    }

    private string Ordered(Value? key, Construction ordering, bool isDescending)
    {
        var nullsLast = ordering.IsTrue("nulls_last") ? " NULLS LAST" : "";
        var nulls = ordering.IsTrue("nulls_first") ? " NULLS FIRST" : nullsLast;
        return Key(key) + (isDescending ? " DESC" : " ASC") + nulls;
    }

    private string ColumnOf(string field) => writer.FindColumn(field)?.Name ?? writer.GiveUp();

    private string Included(Construction made)
    {
        var fields = made["include"] is { } given ? Construction.Strings(given) ?? [writer.GiveUp()] : [];
        return fields.Count == 0 ? "" : $" INCLUDE ({DjangoNames.QuoteAll(fields.ConvertAll(ColumnOf))})";
    }

    private string Where(Construction made) =>
        made["condition"] is { } test && writer.Condition(test) is { Length: > 0 } sql ? $" WHERE {sql}" : "";

    private string Storage(Construction made)
    {
        var options = StorageOptions
            .Where(option => made[option] is not null)
            .Select(option => $"{option} = {SettingOf(made[option]!)}")
            .ToList();
        return options.Count == 0 ? "" : $" WITH ({string.Join(", ", options)})";

        string SettingOf(Value value) =>
            value.AsBool switch
            {
                true => "on",
                false => "off",
                null => writer.Operand(value),
            };
    }
}
