using MigrationCheck.Languages.Values;
using MigrationCheck.Parsing;

namespace MigrationCheck.Histories.Frameworks.EfCore;

/// <summary>Writes an index with the options that its annotations give.</summary>
internal static class IndexSql
{
    public static bool IsConcurrent(Operation index) => index.Truth(index.Annotation("CreatedConcurrently")) == true;

    public static string Create(Operation index, KnownSchema schema)
    {
        var unique = index.Flag("unique") ? "UNIQUE " : "";
        var concurrently = IsConcurrent(index) ? "CONCURRENTLY " : "";
        var method = EfValues.Text(index.Annotation("IndexMethod"))?.ToLowerInvariant();
        var access = string.IsNullOrEmpty(method) ? "" : $" USING {method}";
        var names = index.Names("column");
        var keys = EfValues.Text(index.Annotation("TsVectorConfig")) is { } configuration
            ? TextSearch.Vector(configuration, names, name => TextSearch.Source.In(schema.Table(index.TableName), name))
            : string.Join(", ", names.Select((name, position) => Key(index, name, position, method)));
        var filter = index.Text("filter") is { Length: > 0 } condition ? $" WHERE {condition}" : "";
        return $"CREATE {unique}INDEX {concurrently}{index.Name} ON {index.Table}{access} ({keys}){Options(index)}{filter}";
    }

    public static string Options(Operation index)
    {
        var included = EfValues.Texts(index.Annotation("IndexInclude"));
        var include = included.Count > 0 ? $" INCLUDE ({Identifier.QuoteAll(included)})" : "";
        var nulls = index.Truth(index.Annotation("NullsDistinct")) == false ? " NULLS NOT DISTINCT" : "";
        return include + nulls + With(index);
    }

    public static string With(Operation operation) =>
        Parameters(operation) is { Length: > 0 } parameters ? $" WITH ({parameters})" : "";

    public static string Parameters(Operation operation) =>
        string.Join(
            ", ",
            operation.Family("StorageParameter").Select(entry => $"{entry.Key}={EfValues.Literal(entry.Value)}")
        );

    private static string Key(Operation index, string name, int position, string? method)
    {
        var key = Identifier.Quote(name);
        var collations = index.Annotation("Relational:Collation") ?? index.Annotation("IndexCollation");
        if (EfValues.Text(ItemOf(collations)) is { Length: > 0 } collation)
        {
            key += $" COLLATE {Identifier.Quote(collation)}";
        }

        if (EfValues.Text(ItemOf(index.Annotation("IndexOperators"))) is { Length: > 0 } operators)
        {
            key += $" {string.Join('.', operators.Split('.', 2).Select(Identifier.Quote))}";
        }

        // An empty list makes every column descending.
        var descending = index["descending"];
        var oldOrder = EfValues.Member(ItemOf(index.Annotation("IndexSortOrder")));
        var isDescending = descending?.AsList is [] || ItemOf(descending)?.AsBool == true || oldOrder == "Descending";
        var nulls = EfValues.Member(ItemOf(index.Annotation("IndexNullSortOrder"))) switch
        {
            "NullsFirst" => " NULLS FIRST",
            "NullsLast" => " NULLS LAST",
            _ => "",
        };
        var order = (isDescending ? " DESC" : "") + nulls;
        return method is null or "btree" ? key + order : key;

        Value? ItemOf(Value? list) => list?.AsList?.ElementAtOrDefault(position);
    }
}
