using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;

namespace MigrationCheck.Replay.Typing;

/// <summary>What typing needs to know of a type, whether PostgreSQL, an extension or the history defines it.</summary>
internal static class Types
{
    public const char ArrayCategory = 'A';
    public const char StringCategory = 'S';

    /// <summary>The type of NULL and of a quoted constant, until their context gives them one.</summary>
    public static SqlType Untyped { get; } = SqlType.Builtin("unknown");

    public static SqlType Boolean { get; } = SqlType.Builtin("bool");

    public static SqlType Text { get; } = SqlType.Builtin("text");

    /// <summary>The type that <see cref="SystemCatalog"/> calls by this name, such as <c>text[]</c>.</summary>
    public static SqlType Named(string name) =>
        name.EndsWith(']') ? new SqlType(name[..^2], [], IsArray: true) : SqlType.Builtin(name);

    /// <summary>The type of a value if all its casts and operators are known, and otherwise null.</summary>
    public static SqlType? Known(SqlType? type)
    {
        var isKnown = type?.Definition switch
        {
            null => type is { OutsideSchema: null } && type.Entry is { Extension: null, IsForValues: true },
            ExtensionType => type.Entry is { IsForValues: true },
            Domain domain => Known(domain.BaseType) is not null,
            var definition => definition is EnumType || definition.Attributes.Count > 0,
        };
        return isKnown ? type : null;
    }

    extension(SystemType entry)
    {
        // Rows are not typed, and no value has a pseudo-type.
        private bool IsForValues => entry.Kind is not (TypeKind.Pseudo or TypeKind.Composite);
    }

    extension(SqlType type)
    {
        /// <summary>Null for a type that the history defines. For an array, the entry of its elements.</summary>
        public SystemType? Entry => type.OwnDefinition is null ? SystemCatalog.Type(type.Name) : null;

        /// <summary>What <see cref="SystemCatalog"/> calls it; null for a type that the history defines.</summary>
        public string? SystemName
        {
            get
            {
                if (type.OwnDefinition is not null)
                {
                    return null;
                }

                return type.IsArray ? $"{type.Name}[]" : type.Name;
            }
        }

        public bool IsUntyped => type.Is("unknown");

        /// <summary>The type with all its domains taken off, those of extensions too.</summary>
        public SqlType Underlying =>
            type.Base is { IsArray: false, Entry: { Kind: TypeKind.Domain, Inner: { } inner } }
                ? Named(inner)
                : type.Base;

        public SqlType WithoutModifiers => type.Modifiers.Count == 0 ? type : type with { Modifiers = [] };

        /// <summary>The letter of <c>pg_type.typcategory</c>.</summary>
        public char Category =>
            type.Base switch
            {
                { IsArray: true } => ArrayCategory,
                { Definition: EnumType } => 'E',
                var other => other.Entry?.Category ?? 'C',
            };

        public bool IsPreferred => type is { IsArray: false, Entry.IsPreferred: true };

        /// <summary>Null unless it is an array. <c>int2vector</c> and <c>oidvector</c> count as arrays.</summary>
        public SqlType? ArrayElement =>
            type.Underlying switch
            {
                { IsArray: true } array => array.Element,
                { Entry: { Category: ArrayCategory, Inner: { } inner } } => Named(inner),
                _ => null,
            };

        /// <summary>The type of an array of such values. An array of arrays has the type of its elements.</summary>
        public SqlType AsArray => type with { IsArray = true };

        private UserType? OwnDefinition => type.Definition is ExtensionType ? null : type.Definition;

        public bool Is(string systemName) => !type.IsArray && type.Name == systemName && type.OwnDefinition is null;

        /// <summary>
        /// Whether it is the same type, whatever the modifiers and whichever schema an extension is in.
        /// </summary>
        public bool Matches(SqlType other) =>
            type.IsArray == other.IsArray
            && type.OwnDefinition == other.OwnDefinition
            && (type.OwnDefinition is not null || type.Name == other.Name);

        /// <summary>A range's subtype or a multirange's range, if the type is of that kind.</summary>
        public SqlType? InnerOf(TypeKind kind) =>
            type.Underlying is { IsArray: false, Entry: { Inner: { } inner } entry } && entry.Kind == kind
                ? Named(inner)
                : null;
    }
}
