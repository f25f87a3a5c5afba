using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Replay.Rows.Expressions;

/// <summary>The names that an expression can see.</summary>
/// <param name="outer">The scope of the enclosing query, or that of a routine's variables.</param>
internal sealed class Scope(Scope? outer = null)
{
    private Dictionary<string, Source>? _commonTables;

    /// <summary>The items of FROM, in order.</summary>
    public List<Source> Sources { get; } = [];

    /// <summary>The queries of a WITH clause, by name.</summary>
    public Dictionary<string, Source> CommonTables => _commonTables ??= [];

    /// <summary>The columns that <c>JOIN ... USING (id)</c> or NATURAL merged, which <c>*</c> lists once.</summary>
    public List<string> Merged => field ??= [];

    /// <summary>The sources of the enclosing queries.</summary>
    public IEnumerable<Source> OuterSources => outer?.Sources.Concat(outer.OuterSources) ?? [];

    public static Scope Over(Source source, Scope? outer = null) => new(outer) { Sources = { source } };

    /// <summary>What a subquery in FROM or WITH can see: not itself, nor what is added later.</summary>
    /// <param name="withSources">It also sees the earlier items of FROM, as a LATERAL subquery does.</param>
    public Scope SoFar(bool withSources)
    {
        var visible = new Scope(outer);
        if (_commonTables is not null)
        {
            visible._commonTables = new(_commonTables);
        }

        if (withSources)
        {
            visible.Sources.AddRange(Sources);
        }

        return visible;
    }

    /// <summary>A copy of this scope with another source at one index.</summary>
    public Scope Replacing(int place, Source source)
    {
        var changed = SoFar(withSources: true);
        changed.Sources[place] = source;
        return changed;
    }

    public Source? FindCommonTable(string name) =>
        _commonTables?.GetValueOrDefault(name) ?? outer?.FindCommonTable(name);

    /// <summary>
    /// The tables that an unresolved name could only belong to. Returns null when something else could supply it.
    /// </summary>
    public List<Table>? TablesFor(ColumnRef name)
    {
        name = WithoutUnknownSchema(name);
        var candidates = Sources.FindAll(source => source.MayHold(name));

        // A subquery or function may have any field, and in SELECT u FROM users u the name means the whole row.
        if (candidates.Exists(source => source.Table is null || source.Name == name.Name))
        {
            return null;
        }

        var hidesOuterSources = name.Qualifier is not null && candidates.Count > 0;
        var outerTables = outer is null || hidesOuterSources ? [] : outer.TablesFor(name);
        if (outerTables is null)
        {
            return null;
        }

        return [.. candidates.Select(source => source.Table).OfType<Table>(), .. outerTables];
    }

    /// <summary>The field that a name means, or null when that is not sure.</summary>
    public (Source Source, Field Field)? Find(ColumnRef name)
    {
        name = WithoutUnknownSchema(name);
        var hidesOuterSources = false;
        foreach (var source in Sources)
        {
            if (!source.MayHold(name))
            {
                continue;
            }

            if (source.Find(name.Name) is { } field)
            {
                return (source, field);
            }

            // An open source may have the field after all, and u.id never looks past the nearest u.
            hidesOuterSources |= source.IsOpen || name.Qualifier is not null;
        }

        return hidesOuterSources ? null : outer?.Find(name);
    }

    // If no source is known to be app.users, then app.users.id means the nearest users, whose schema is not known.
    private ColumnRef WithoutUnknownSchema(ColumnRef name) =>
        name.Schema is null || HasSourceFor(name) ? name : name with { Schema = null };

    private bool HasSourceFor(ColumnRef name) => Sources.Concat(OuterSources).Any(source => source.MayHold(name));
}
