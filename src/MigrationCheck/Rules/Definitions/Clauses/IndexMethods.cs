using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Clauses;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;
using MigrationCheck.Replay.Typing;

namespace MigrationCheck.Rules.Definitions.Clauses;

/// <summary>Judges an index by what its access method can do, and by the operator classes of its keys.</summary>
internal static class IndexMethods
{
    public static IEnumerable<Objection> ObjectionsTo(IndexClause index, Subject subject)
    {
        var extensions = subject.Catalog.Extensions;
        var method = SystemCatalog.AccessMethod(index.Method);
        if (method is null || !extensions.Provide(method))
        {
            // An extension that is not from contrib may bring a method, as pgvector brings hnsw.
            var mayBeThere = extensions.HasUnlisted || subject.HasRun || KeysIndexedWith(index.Method, subject).Any();
            return mayBeThere ? [] : [UnknownMethod(index.Method)];
        }

        if (!method.IsForIndexes)
        {
            return [];
        }

        if (UnsupportedFeature(index, method, subject.Version) is { } feature)
        {
            var message = $"The index method {method.Name} does not support {feature}.";
            return [new Objection(SqlStates.FeatureNotSupported, message, "Use btree, or do without that.")];
        }

        return index.Keys.Select(key => ObjectionTo(key, method.Name, subject)).OfType<Objection>();
    }

    public static Objection? ObjectionToVirtualColumn(ColumnRef column, Subject subject)
    {
        if (!subject.IsVirtual(column.Name))
        {
            return null;
        }

        var message = $"Column {column.Name} is virtual, and so cannot be in a key or an index.";
        var objection = new Objection(SqlStates.FeatureNotSupported, message, "Make the column STORED.");
        return objection.Given(subject.ColumnsReadBy(column));
    }

    private static Objection UnknownMethod(string name) =>
        new(
            SqlStates.UndefinedObject,
            $"There is no index method {name}, unless an extension that no migration creates brings it.",
            "Correct the name, or create the extension first."
        )
        {
            IsDoubtful = true,
        };

    private static string? UnsupportedFeature(IndexClause index, SystemAccessMethod method, int version)
    {
        var canInclude = method.CanInclude && (method.Name != "spgist" || version >= 14);
        return index switch
        {
            { IsUnique: true } when !method.CanBeUnique => "unique indexes",
            { HasIncludedColumns: true } when !canInclude => "INCLUDE",
            { Keys.Count: > 1 } when !method.CanHaveSeveralKeys => "several columns",
            { IsExclusion: true } when !method.CanExclude => "exclusion constraints",
            _ when !method.CanOrder && index.Keys.Any(key => key.IsSorted) => "ASC, DESC, NULLS FIRST or NULLS LAST",
            _ => null,
        };
    }

    private static Objection? ObjectionTo(IndexElement key, string method, Subject subject)
    {
        if (key.Value is ColumnRef column && ObjectionToVirtualColumn(column, subject) is { } isVirtual)
        {
            return isVirtual;
        }

        if (subject.NewTypeCheck().TypeOf(key.Value) is not { IsUntyped: false } type)
        {
            return null;
        }

        var objection = key.HasCollation ? DeclaredTypes.ObjectionToCollation(type) : null;
        objection ??= key.OperatorClass is { } name
            ? ObjectionToNamedClass(name, method, type, subject.Catalog)
            : ObjectionToDefaultClass(method, type, subject);
        return objection?.Given(subject.ColumnsReadBy(key.Value)).Given(subject.Existing, type.Definition);
    }

    private static Objection? ObjectionToNamedClass(
        QualifiedName name,
        string method,
        SqlType type,
        IReadOnlyCatalog catalog
    )
    {
        var named = SystemCatalog
            .OperatorClasses(method)
            .Where(entry => entry.Name == name.Name && catalog.Extensions.Provide(entry))
            .ToList();
        if (named.Count == 0 || catalog.HasCustomCasts || named.Exists(entry => Accepts(entry, type, catalog)))
        {
            return null;
        }

        var message = $"The operator class {name.Name} does not accept the type {type}.";
        var help = $"Cast the key to {Types.Named(named[0].Type)}, or use another class.";
        return new Objection(SqlStates.DatatypeMismatch, message, help);
    }

    private static Objection? ObjectionToDefaultClass(string method, SqlType type, Subject subject)
    {
        var catalog = subject.Catalog;

        // A history that defines operators may also define classes for them.
        var mayHaveOwnClass =
            catalog.UnlistedNames.Count > 0 || catalog.HasCustomCasts || catalog.Extensions.HasUnknown;
        if (mayHaveOwnClass || HasBuiltInClassOfItsOwn(method, type))
        {
            return null;
        }

        var fitting = DefaultClasses(method, type, catalog);
        if (fitting.Exists(catalog.Extensions.Provide))
        {
            return null;
        }

        var message = $"The type {type} has no default operator class for the index method {method}";
        if (fitting is [{ Extension: { } extension }, ..])
        {
            if (subject.HasRun || IsShownByIndex(extension, method, subject))
            {
                return null;
            }

            var condition = $", unless the extension {extension} is there, which no migration creates.";
            var remedy = $"Add CREATE EXTENSION IF NOT EXISTS {extension} before it.";
            return new Objection(SqlStates.UndefinedObject, message + condition, remedy) { IsDoubtful = true };
        }

        var help = type.Is("json") ? "Use jsonb, or index one of its fields." : "Name a class, or use another method.";
        return new Objection(SqlStates.UndefinedObject, $"{message}.", help);
    }

    /// <summary>This is the usual case, and it needs no search for casts.</summary>
    private static bool HasBuiltInClassOfItsOwn(string method, SqlType type)
    {
        var name = type.Underlying.SystemName;
        return SystemCatalog
            .OperatorClasses(method)
            .Any(entry => entry is { IsDefault: true, Extension: null } && entry.Type == name);
    }

    private static List<SystemOperatorClass> DefaultClasses(string method, SqlType type, IReadOnlyCatalog catalog) =>
        [.. SystemCatalog.OperatorClasses(method).Where(entry => entry.IsDefault && Accepts(entry, type, catalog))];

    /// <summary>Whether an existing index could only be built with the extension, which is therefore there.</summary>
    private static bool IsShownByIndex(string extension, string method, Subject subject)
    {
        var keys = KeysIndexedWith(method, subject).Where(key => key.OperatorClass is null);
        var types = keys.Select(key => Types.Known(key.Column?.Type)).OfType<SqlType>();
        return types
            .Select(type => DefaultClasses(method, type, subject.Catalog))
            .Any(classes => classes.Count > 0 && classes.TrueForAll(entry => entry.Extension == extension));
    }

    private static IEnumerable<BoundKey> KeysIndexedWith(string method, Subject subject) =>
        subject
            .Catalog.Schemas.SelectMany(schema => schema.Relations.Values)
            .OfType<TableIndex>()
            .Where(index => index.Shape.Method == method)
            .SelectMany(index => index.Shape.Keys);

    /// <summary>A class takes its own type, and those that become it without any conversion.</summary>
    private static bool Accepts(SystemOperatorClass entry, SqlType type, IReadOnlyCatalog catalog)
    {
        var key = type.Underlying;
        return entry.Type switch
        {
            "any" or "anyelement" => true,
            "anyarray" => key.ArrayElement is not null,
            "anyenum" => key.Enum is not null,
            "anyrange" => key.InnerOf(TypeKind.Range) is not null,
            "anymultirange" => key.InnerOf(TypeKind.Multirange) is not null,
            "record" => key.Category == 'C',
            _ => new Casts(catalog).Find(key, Types.Named(entry.Type), CastContext.Implicit)
                is { Method: CastMethod.Binary },
        };
    }
}
