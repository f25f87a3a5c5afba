using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Replay.Procedures;

/// <summary>Matches names from dynamic SQL, which are known only up to their first hole.</summary>
internal static class PartialNames
{
    private const int MaxNameLength = 63;

    /// <summary>The start of a name that is known; all of it when it has no hole.</summary>
    public static string KnownPrefix(string written)
    {
        var holeStart = written.IndexOf(DynamicText.Hole, StringComparison.Ordinal);
        if (holeStart >= 0)
        {
            return written[..holeStart];
        }

        // PostgreSQL cuts long names, which may leave only the start of a hole at the end.
        var mayEndInCutHole = written.Length >= MaxNameLength;
        return mayEndInCutHole ? written[..(MaxNameLength - DynamicText.Hole.Length)] : written;
    }

    /// <summary>Whether the written name may turn out to be this one.</summary>
    public static bool Fits(string written, string name)
    {
        var prefix = KnownPrefix(written);
        var isFullyKnown = prefix == written;
        return isFullyKnown ? name == written : name.StartsWith(prefix, StringComparison.Ordinal);
    }

    /// <summary>The tables, in any schema, that the name may stand for.</summary>
    public static IEnumerable<Table> TablesFitting(Catalog catalog, TableName table) =>
        ObjectsFitting(catalog, new ObjectName(ObjectKind.Table, table.Name)).OfType<Table>();

    /// <summary>The objects, in any schema, that the name may stand for.</summary>
    public static IEnumerable<CatalogObject> ObjectsFitting(Catalog catalog, ObjectName name) =>
        catalog
            .Schemas.SelectMany(schema => schema.Dependents)
            .Select(member => member.Dependent)
            .Where(item => IsOfKind(item, name.Kind) && Fits(name.Name.Name, item.Name));

    private static bool IsOfKind(CatalogObject item, ObjectKind kind) =>
        kind switch
        {
            ObjectKind.Table => item is Table,
            ObjectKind.View => item is View,
            ObjectKind.Index => item is TableIndex,
            ObjectKind.Sequence => item is Sequence,
            ObjectKind.Type => item is UserType,
            ObjectKind.Routine => item is Routine,
            _ => false,
        };
}
