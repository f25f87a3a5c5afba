using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;

namespace MigrationCheck.Rules.Names;

/// <summary>Knows what PostgreSQL, its extensions and hosted platforms provide without any migration.</summary>
internal sealed class OutsideObjects(Step step)
{
    private static readonly string[] IndexMethods = ["btree", "hash", "gin", "gist", "spgist", "brin", "bloom"];

    private IReadOnlyCatalog Catalog => step.Catalog;

    private IReadOnlySet<(NameKind Kind, string Name)> Provided => step.Database.Names.Provided;

    /// <summary>Such a platform comes with extensions, and its dashboard makes objects too.</summary>
    public bool IsOnSupabase =>
        step.Database.Tool.Layout == "supabase"
        || Provided.Contains((NameKind.Schema, "auth"))
        || Catalog.FindSchema("auth") is { HasOutsideRelations: true };

    public static bool IsPlatformSchema(string name) =>
        name.StartsWith("pg_", StringComparison.Ordinal)
        || name.StartsWith("supabase_", StringComparison.Ordinal)
        || name.StartsWith("_timescaledb", StringComparison.Ordinal)
        || name
            is "information_schema"
                or "auth"
                or "storage"
                or "extensions"
                or "realtime"
                or "graphql"
                or "graphql_public"
                or "vault"
                or "pgsodium"
                or "pgbouncer"
                or "net"
                or "cron"
                or "pgmq"
                or "topology"
                or "tiger"
                or "heroku_ext"
                or "hdb_catalog"
                or "neon_auth";

    /// <summary>What PostgreSQL and its contrib extensions have under this name, installed or not.</summary>
    public static IEnumerable<SystemEntry> EntriesFor(NameKind kind, string name) =>
        kind switch
        {
            NameKind.Type when SystemCatalog.Type(name) is { } type => [type],
            NameKind.Type => SystemCatalog.Relations(name),
            NameKind.Function => SystemCatalog.Functions(name),
            NameKind.OperatorClass => IndexMethods
                .SelectMany(SystemCatalog.OperatorClasses)
                .Where(operatorClass => operatorClass.Name == name),
            _ => [],
        };

    /// <summary>Whether the object most likely exists, though the history does not make it.</summary>
    public bool Has(NameUse use)
    {
        var name = use.Name.Name;
        if (Provided.Contains((use.Kind, name)))
        {
            return true;
        }

        if (use.Name.Schema is { } schema && IsPlatformSchema(schema) && !IsMadeByHistory(schema))
        {
            return true;
        }

        return EntriesFor(use.Kind, name).Any(IsInstalled) || HasUsualName(use);
    }

    private bool IsMadeByHistory(string schema) =>
        Catalog.FindSchema(schema) is { IsAssumed: false, HasOutsideRelations: false }
        && schema is not (Schema.Temporary or "extensions");

    private bool HasUsualName(NameUse use)
    {
        var name = use.Name.Name;
        var isSystemName = name.StartsWith("pg_", StringComparison.Ordinal);
        return use.Kind switch
        {
            NameKind.Type => isSystemName || IsSerial(use.Name) || IsArrayType(use.Name),
            NameKind.Function => isSystemName || MayBeNoCall(use),
            NameKind.Schema => IsPlatformSchema(name),
            NameKind.Collation => isSystemName || MayBeLocale(name),
            NameKind.Publication => name.StartsWith("supabase_", StringComparison.Ordinal),
            NameKind.Extension => name == "plpgsql" || IsOnSupabase,
            NameKind.Trigger => name.StartsWith("RI_ConstraintTrigger", StringComparison.Ordinal),
            _ => false,
        };
    }

    private static bool IsSerial(QualifiedName name) =>
        Builtins.SerialBase(new TypeName(name, Modifiers: [], IsArray: false)) is not null;

    // The array type of int4 is called _int4.
    private bool IsArrayType(QualifiedName name) =>
        name.Name.StartsWith('_') && IsType(name with { Name = name.Name.TrimStart('_') });

    private bool IsType(QualifiedName name) =>
        SystemCatalog.Type(name.Name) is not null
        || Catalog.FindType(name) is not null
        || Catalog.FindRelation(name) is not null
        || Provided.Contains((NameKind.Type, name.Name));

    // PostgreSQL may read mood(x) as a cast, and email(users) as users.email.
    private bool MayBeNoCall(NameUse use)
    {
        if (use is not { Role: NameRole.Calls, ArgumentCount: 1 })
        {
            return false;
        }

        var name = use.Name.Name;
        var tables = Catalog.Schemas.SelectMany(schema => schema.Relations.Values).OfType<Table>();
        var attributes = Catalog.Schemas.SelectMany(schema => schema.Types.Values).SelectMany(type => type.Attributes);
        return IsType(use.Name)
            || IsArrayType(use.Name)
            || tables.Any(table => table.FindColumn(name) is not null)
            || attributes.Any(attribute => attribute.Name == name);
    }

    // A server has a collation for each locale of its system, such as en_US, de-x-icu and C.utf8.
    private static bool MayBeLocale(string name) =>
        name is "default" or "ucs_basic" or "unicode" or "C" or "POSIX"
        || name.AsSpan().IndexOfAny('-', '.', '@') >= 0
        || (name.Contains('_', StringComparison.Ordinal) && name.Any(char.IsAsciiLetterUpper));

    private bool IsInstalled(SystemEntry entry)
    {
        if (Catalog.Extensions.Provide(entry))
        {
            return true;
        }

        if (entry.Extension is "uuid-ossp" or "pgcrypto" or "pg_stat_statements" && IsOnSupabase)
        {
            return true;
        }

        return Provided.Any(used => ShowsExtension(used.Kind, used.Name, entry.Extension));
    }

    /// <summary>Whether the use of this name shows that the extension is there.</summary>
    private static bool ShowsExtension(NameKind kind, string name, string? extension)
    {
        var entries = EntriesFor(kind, name).ToList();
        return entries.Count > 0 && entries.TrueForAll(entry => entry.Extension == extension);
    }
}
