using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Replay.Typing;

/// <summary>Works out the columns that the items of a FROM clause offer.</summary>
internal sealed class FromTyper(Typer typer)
{
    /// <summary>Adds the items to a level, one after another, since a lateral item sees those before it.</summary>
    public NameScope Add(IReadOnlyList<FromItem> items, NameScope level)
    {
        foreach (var item in items)
        {
            level = Extend(level, Describe(item, level));
        }

        return level;
    }

    public RowSource OfRelation(QualifiedName name) =>
        RowSource.Of(name.Name, typer.Catalog.FindRelation(name), typer.Catalog);

    private static NameScope Extend(NameScope level, Item item) =>
        level with
        {
            Named = [.. level.Named, .. item.Named],
            Searched = [.. level.Searched, item.Row],
        };

    private static Item Single(RowSource source) => new([source], source);

    /// <param name="level">Holds the items before this one.</param>
    private Item Describe(FromItem item, NameScope level) =>
        item switch
        {
            FromTable table => Single(OfTable(table.Table.Name, level).As(table.Alias)),
            FromQuery query => Single(OfQuery(query, level).As(query.Alias)),
            FromJoin join => OfJoin(join, level),
            FromOther { Function: { } call } other => Single(OfFunction(call, other, level).As(other.Alias)),
            FromOther other => Single(OfOther(other, level).As(other.Alias)),
            _ => Single(RowSource.Of(name: null, columns: null)),
        };

    private RowSource OfTable(QualifiedName name, NameScope level)
    {
        var commonTable = name.Schema is null ? level.FindCommonTable(name.Name) : null;
        return commonTable ?? OfRelation(name);
    }

    private RowSource OfQuery(FromQuery item, NameScope level)
    {
        // A join with an alias is given as a query without outputs.
        if (item.Query is { Outputs: [], From: [FromJoin join], With: [] })
        {
            return OfJoin(join, level).Row;
        }

        var outer = item.IsLateral ? level : level with { Named = [], Searched = [] };

        // The empty name is one that no qualifier can have, and tells that the name is not merely unknown.
        return RowSource.Of(name: "", typer.Queries.ColumnsOf(item.Query, outer));
    }

    // The expressions of XMLTABLE, JSON_TABLE and TABLESAMPLE are only roughly kept, so they are not looked at.
    private RowSource OfOther(FromOther item, NameScope level)
    {
        var unknown = RowSource.Of(name: null, columns: null);
        typer.TypeAll(
            item.Expressions.OfType<Call>().Where(call => call.Function.Name != "unnest"),
            level.With(unknown)
        );
        return unknown;
    }

    private RowSource OfFunction(Call call, FromOther item, NameScope level)
    {
        var name = call.Function.Name;
        var doubtsBefore = typer.Log.DoubtfulReads;
        var resolution = typer.Calls.Resolve(call, level);
        var isDoubtful = typer.Log.DoubtfulReads > doubtsBefore;

        List<TypedColumn> columns;
        SqlType? valueType = null;
        if (resolution is { Outputs.Count: > 1 })
        {
            columns = [.. resolution.Outputs.Select(output => output with { IsDoubtful = isDoubtful })];
        }
        else if (resolution?.Result is { Category: not 'C' } result)
        {
            var outputName = resolution.Outputs is [var output] ? output.Name : null;
            columns = [new TypedColumn(outputName ?? item.Alias?.Name ?? name, result, isDoubtful)];
            valueType = item.WithOrdinality ? null : result;
        }
        else
        {
            return RowSource.Of(name, columns: null);
        }

        if (item.WithOrdinality)
        {
            columns.Add(new TypedColumn("ordinality", Types.Named("int8")));
        }

        return new RowSource(name, [.. columns]) { ValueType = valueType, IsDoubtful = isDoubtful };
    }

    private Item OfJoin(FromJoin join, NameScope level)
    {
        var left = Describe(join.Left, level);
        var right = Describe(join.Right, Extend(level, left));

        // ON sees the two sides, but not the other items of the FROM clause.
        var sides = level with { Named = [.. left.Named, .. right.Named], Searched = [left.Row, right.Row] };
        typer.Condition(join.On, sides, "ON");

        var row = Merge(left.Row, right.Row, join.Using);
        return new Item(join.UsingAlias is { } alias ? [.. sides.Named, row with { Name = alias }] : sides.Named, row);
    }

    /// <summary>
    /// The columns of a join: first those that it joins by, once each, and then the rest of both sides.
    /// </summary>
    /// <param name="written">The names in USING; null for a NATURAL join.</param>
    private RowSource Merge(RowSource left, RowSource right, IReadOnlyList<string>? written)
    {
        if (written is null && (left.MayHaveOtherNames || right.MayHaveOtherNames))
        {
            return RowSource.Of(name: null, columns: null);
        }

        var shared = written ?? [.. NamesOf(left).Intersect(NamesOf(right))];
        var merged = shared.Select(name => MergeColumn(name, left, right)).ToList();
        TypedColumn[] both = [.. left.Columns, .. right.Columns];
        var rest = both.Where(column => !shared.Contains(column.Name));
        var hasUnnamedColumns = shared.Count > 0 && (left.MayHaveOtherNames || right.MayHaveOtherNames);
        return new RowSource(Name: null, shared.Count == 0 ? both : [.. merged, .. rest])
        {
            IsOpen = left.IsOpen || right.IsOpen || hasUnnamedColumns,
            IsDoubtful = left.IsDoubtful || right.IsDoubtful,
        };

        static IEnumerable<string> NamesOf(RowSource side) =>
            side.Columns.Select(column => column.Name).OfType<string>();
    }

    private TypedColumn MergeColumn(string name, RowSource left, RowSource right)
    {
        var reference = new ColumnRef(Qualifier: null, name);
        var nothing = new NameScope();
        var leftColumn = typer.Type(reference, nothing.With(left));
        var rightColumn = typer.Type(reference, nothing.With(right));
        var isDoubtful = leftColumn.IsDoubtful || rightColumn.IsDoubtful;
        var canCompare = typer.Operators.Apply("=", leftColumn, rightColumn) is not null;
        var type = canCompare ? typer.Conversions.Unify([leftColumn, rightColumn], "USING") : null;
        return new TypedColumn(name, type, isDoubtful);
    }

    /// <summary>What one item adds: the sources that a qualifier can name, and all its columns as one row.</summary>
    private sealed record Item(IReadOnlyList<RowSource> Named, RowSource Row);
}
