using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;

namespace MigrationCheck.Replay.Typing;

/// <summary>Which types PostgreSQL converts to which. It is only asked about types that are known.</summary>
internal sealed class Casts
{
    private readonly IReadOnlyCatalog? _catalog;

    public Casts(IReadOnlyCatalog catalog) => _catalog = catalog;

    private Casts() { }

    /// <summary>The casts of a database that has every contrib extension.</summary>
    public static Casts WithAllExtensions { get; } = new();

    public bool IsImplicit(SqlType from, SqlType to) => Find(from, to, CastContext.Implicit) is not null;

    /// <summary>How one type becomes another; null when the context allows no such cast.</summary>
    public (CastMethod Method, Volatility Volatility)? Find(SqlType from, SqlType to, CastContext context)
    {
        var source = from.Underlying;
        var target = to.Underlying;
        if (source.IsUntyped || source.Matches(target))
        {
            return (CastMethod.Binary, Volatility.Immutable);
        }

        if (Listed(source, target) is { } listed)
        {
            if (listed.Context > context)
            {
                return null;
            }

            return listed.Method == CastMethod.ThroughText
                ? ThroughText(source, target)
                : (listed.Method, listed.Volatility);
        }

        if (target.IsArray && source.ArrayElement is { } element && Find(element, target.Element, context) is { } each)
        {
            return (CastMethod.Function, each.Volatility);
        }

        // Anything can be stored as a string, and a string can be read as anything on request.
        var isWrittenAsString = context >= CastContext.Assignment && target.Category == Types.StringCategory;
        var isReadFromString = context == CastContext.Explicit && source.Category == Types.StringCategory;
        return isWrittenAsString || isReadFromString ? ThroughText(source, target) : null;
    }

    /// <summary>The type to which UNION, CASE and the like convert their inputs, which may yet fail.</summary>
    /// <param name="clash">When there is none, the two types that are of different categories.</param>
    public SqlType? CommonType(IReadOnlyList<SqlType> types, out (SqlType First, SqlType Second) clash)
    {
        clash = default;

        // Only this way does a domain stay one.
        if (!types[0].IsUntyped && types.All(types[0].Matches))
        {
            var haveSameModifiers = types.All(type => type.Modifiers.SequenceEqual(types[0].Modifiers));
            return haveSameModifiers ? types[0] : types[0].WithoutModifiers;
        }

        SqlType? common = null;
        foreach (var next in types.Where(type => !type.IsUntyped).Select(type => type.Underlying))
        {
            common ??= next;
            if (common.Category != next.Category)
            {
                clash = (common, next);
                return null;
            }

            if (!common.IsPreferred && IsImplicit(common, next) && !IsImplicit(next, common))
            {
                common = next;
            }
        }

        return common?.WithoutModifiers ?? Types.Text;
    }

    // Arrays, enums and composite types are read and written by stable functions.
    private static (CastMethod, Volatility) ThroughText(SqlType source, SqlType target)
    {
        var output = source is { IsArray: false, Entry: { } written } ? written.Output : Volatility.Stable;
        var input = target is { IsArray: false, Entry: { } read } ? read.Input : Volatility.Stable;
        return (CastMethod.ThroughText, output > input ? output : input);
    }

    private SystemCast? Listed(SqlType source, SqlType target)
    {
        if (source.SystemName is not { } sourceName || target.SystemName is not { } targetName)
        {
            return null;
        }

        return SystemCatalog
            .CastsFrom(sourceName)
            .FirstOrDefault(cast => cast.Target == targetName && IsInstalled(cast));
    }

    private bool IsInstalled(SystemCast cast) => _catalog is null || _catalog.Extensions.Provide(cast);
}
