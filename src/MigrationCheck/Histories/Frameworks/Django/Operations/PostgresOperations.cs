using MigrationCheck.Histories.Frameworks.Django.Reading;
using static MigrationCheck.Histories.Frameworks.Django.Models.DjangoNames;

namespace MigrationCheck.Histories.Frameworks.Django.Operations;

/// <summary>The operations of <c>django.contrib.postgres</c> for extensions and collations.</summary>
internal static class PostgresOperations
{
    /// <summary>Null when the operation is not one of these, or its arguments are not known.</summary>
    public static string? SqlOf(Construction operation)
    {
        var name = operation[0, "name"]?.AsString ?? operation.Setting("name")?.AsString;
        if (ExtensionOf(operation.Name, name) is { } extension)
        {
            return $"CREATE EXTENSION IF NOT EXISTS {Quote(extension)}";
        }

        return operation.Name switch
        {
            _ when name is null => null,
            "CreateCollation" when operation[1, "locale"]?.AsString is { } locale => Collation(name, locale, operation),
            "RemoveCollation" => $"DROP COLLATION {Quote(name)}",
            _ => null,
        };
    }

    private static string? ExtensionOf(string operation, string? name) =>
        operation switch
        {
            "CreateExtension" => name,
            "BloomExtension" => "bloom",
            "BtreeGinExtension" => "btree_gin",
            "BtreeGistExtension" => "btree_gist",
            "CITextExtension" => "citext",
            "CryptoExtension" => "pgcrypto",
            "HStoreExtension" => "hstore",
            "TrigramExtension" => "pg_trgm",
            "UnaccentExtension" => "unaccent",
            "VectorExtension" => "vector",
            _ => null,
        };

    private static string Collation(string name, string locale, Construction operation)
    {
        var provider = operation["provider"]?.AsString is { } given and not "libc" ? $", provider={Quote(given)}" : "";
        var determinism = operation["deterministic"]?.AsBool == false ? ", deterministic=false" : "";
        return $"CREATE COLLATION {Quote(name)} (locale={Quote(locale)}{provider}{determinism})";
    }
}
