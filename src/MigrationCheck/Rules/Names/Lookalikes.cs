using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Rules.Names;

/// <summary>
/// Lists names that a typo may have been meant as, but that an object from outside may also resemble on purpose: an
/// administrator may well make a type <c>user_role</c> beside the table <c>user_roles</c>. They only support a warning.
/// </summary>
internal static class Lookalikes
{
    /// <summary>The usual types as people write them, which is often not what the catalog calls them.</summary>
    private static readonly string[] UsualTypes =
    [
        "bigint",
        "bigserial",
        "boolean",
        "bytea",
        "date",
        "decimal",
        "integer",
        "interval",
        "json",
        "jsonb",
        "numeric",
        "serial",
        "smallint",
        "text",
        "timestamp",
        "timestamptz",
        "uuid",
        "varchar",
    ];

    /// <summary>PostgreSQL has so many functions that a likeness to any but the commonest would mean little.</summary>
    private static readonly string[] UsualFunctions =
    [
        "clock_timestamp",
        "coalesce",
        "current_setting",
        "date_trunc",
        "gen_random_uuid",
        "jsonb_build_object",
        "nextval",
        "now",
        "to_tsvector",
    ];

    public static IEnumerable<string> Of(IReadOnlyCatalog catalog, NameUse use) =>
        use.Kind switch
        {
            NameKind.Type when IsNamedByExtension(catalog, use.Name.Name) => [],

            // A table's name is also the type of its rows.
            NameKind.Type => catalog.TableNamesBeside(use.Name).Concat(UsualTypes),
            NameKind.Function => UsualFunctions,
            NameKind.Schema => catalog.Schemas.Select(schema => schema.Name),
            _ => [],
        };

    // The extension pgx_ulid brings the type ulid, which is no misspelt uuid.
    private static bool IsNamedByExtension(IReadOnlyCatalog catalog, string type) =>
        catalog.Extensions.All.Any(extension =>
            extension.IsUnknown && extension.Name.Contains(type, StringComparison.Ordinal)
        );
}
