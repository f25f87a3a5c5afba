using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows.Partners;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Rows.Expressions;

/// <summary>A column as a query sees it.</summary>
/// <param name="Value">Worked out only when needed.</param>
internal sealed record Field(string Name, SqlType? Type, LazyTerm Value)
{
    /// <summary>The table column that it reads directly.</summary>
    public Column? Column { get; init; }

    /// <summary>The table column whose values it passes on unchanged, also through subqueries and views.</summary>
    public Column? Origin { get; init; }

    /// <summary>A table column of which it yields every value.</summary>
    public Column? Covers { get; init; }

    public static Field Of(string name, SqlType? type, Func<Term> value) => new(name, type, new LazyTerm(value));
}

/// <summary>One item of a FROM clause.</summary>
/// <param name="IsOpen">It may have fields beyond those listed.</param>
internal sealed record Source(string Name, FieldList Fields, bool IsOpen)
{
    public static Lazy<IReadOnlyList<Derivation>> NotDerived { get; } = new([]);

    public Table? Table { get; init; }

    /// <summary>Which of its rows are known to exist for the rows of some table.</summary>
    public Lazy<IReadOnlyList<Derivation>> Derivations { get; init; } = NotDerived;

    /// <summary>The table is known to be empty.</summary>
    public bool IsEmpty { get; init; }

    /// <summary>For a subquery, false when its conditions rule out every row.</summary>
    public LazyTerm? MayHaveRow { get; init; }

    /// <summary>It is on the side of an outer join that may have no match.</summary>
    public bool IsOptional { get; init; }

    /// <summary>It has at least one row, whatever the data: a VALUES list, or an aggregate.</summary>
    public bool HasRow { get; init; }

    /// <summary>Some of a table's rows, as a statement on that table sees them.</summary>
    public static Source Of(Table table, RowGroup group, string? alias = null) =>
        Of(table, alias ?? table.Name, column => new Field(column.Name, column.Type, new LazyTerm(() => group[column]))
        {
            Column = column,
        });

    public static Source Of(Table table, string name, Func<Column, Field> field) =>
        new(
            name,
            new FieldList(
                table.Columns.Count,
                index => table.Columns[index].Name,
                index => field(table.Columns[index])
            ),
            table.IsAssumed || table.HasUnknownParts
        )
        {
            Table = table,
        };

    /// <summary>A source of which nothing is known.</summary>
    public static Source Open(string name) => new(name, FieldList.Empty, IsOpen: true);

    public Field? Find(string name) => Fields.Find(name);

    /// <summary>One particular row.</summary>
    /// <param name="value">Gives the value at a position; null leaves it arbitrary.</param>
    public Source Holding(Func<int, Term?> value) =>
        this with
        {
            Fields = new FieldList(Fields.Count, Fields.NameAt, index =>
                Fields[index] with
                {
                    Value = new LazyTerm(() => value(index) ?? Fields[index].Value.Value),
                }
            ),
        };
}

/// <summary>The names that an expression can see.</summary>
internal sealed class Scope(Scope? outer = null)
{
    private Dictionary<string, Source>? _commonTables;

    public List<Source> Sources { get; } = [];

    public Dictionary<string, Source> CommonTables => _commonTables ??= [];

    /// <summary>The columns that USING or NATURAL merged, which <c>*</c> lists only once.</summary>
    public List<string> Merged => field ??= [];

    /// <summary>The sources of the enclosing queries.</summary>
    public IEnumerable<Source> OuterSources => outer?.Sources.Concat(outer.OuterSources) ?? [];

    public static Scope Over(Source source, Scope? outer = null) => new(outer) { Sources = { source } };

    /// <summary>What a subquery in FROM or WITH can see: not itself, nor what is added later.</summary>
    public Scope SoFar(bool withSources)
    {
        var visible = new Scope(outer) { _commonTables = _commonTables is null ? null : new(_commonTables) };
        visible.Sources.AddRange(withSources ? Sources : []);
        return visible;
    }

    public Scope Replacing(int place, Source source)
    {
        var changed = SoFar(withSources: true);
        changed.Sources[place] = source;
        return changed;
    }

    public Source? FindCommonTable(string name) =>
        _commonTables?.GetValueOrDefault(name) ?? outer?.FindCommonTable(name);

    /// <summary>The tables that an unresolved name could only belong to; null when something else could supply it.</summary>
    public List<Table>? TablesFor(ColumnRef name)
    {
        var candidates = Sources.FindAll(source => name.Qualifier is null || name.Qualifier == source.Name);
        var outside =
            outer is null || (name.Qualifier is not null && candidates.Count > 0) ? [] : outer.TablesFor(name);
        return outside is null || candidates.Exists(source => source.Table is null || source.Name == name.Name)
            ? null
            : [.. candidates.Select(source => source.Table).OfType<Table>(), .. outside];
    }

    /// <summary>The field that a name means; null when that is not sure.</summary>
    public (Source Source, Field Field)? Find(ColumnRef name)
    {
        var mayBeHere = false;
        foreach (var source in Sources)
        {
            if (name.Qualifier is null || name.Qualifier == source.Name)
            {
                if (source.Find(name.Name) is { } field)
                {
                    return (source, field);
                }

                mayBeHere |= source.IsOpen || name.Qualifier is not null;
            }
        }

        return mayBeHere ? null : outer?.Find(name);
    }
}
