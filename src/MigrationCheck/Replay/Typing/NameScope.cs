using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Replay.Typing;

/// <summary>A table, subquery, function or join as a query sees it.</summary>
/// <param name="Name">Null when it has none, or it is not known.</param>
internal sealed record RowSource(string? Name, TypedColumn[] Columns)
{
    /// <summary>There may be more columns than those listed, and in another order.</summary>
    public bool IsOpen { get; init; }

    /// <summary>It is a relation that may have changed unseen.</summary>
    public bool IsDoubtful { get; init; }

    /// <summary>The schema of a relation that goes by its own name, if that is known.</summary>
    public string? Schema { get; init; }

    /// <summary>For a function that returns single values, their type. Its name then stands for the value.</summary>
    public SqlType? ValueType { get; init; }

    public bool MayHaveOtherNames => IsOpen || Array.Exists(Columns, column => column.Name is null);

    /// <param name="columns">Null when they are not known.</param>
    public static RowSource Of(string? name, IReadOnlyList<TypedColumn>? columns) =>
        new(name, AsArray(columns)) { IsOpen = columns is null };

    /// <param name="relation">Null for one that the catalog does not list.</param>
    public static RowSource Of(string name, Relation? relation, IReadOnlyCatalog catalog)
    {
        if (relation is not (Table or View) || relation.IsAssumed)
        {
            return Of(name, columns: null);
        }

        var isDoubtful = !catalog.IsCertain(relation);
        var columns = relation is Table table ? ColumnsOf(table) : ((View)relation).TypedColumns;
        if (isDoubtful)
        {
            columns = columns?.Select(column => column with { IsDoubtful = true }).ToArray();
        }

        return new RowSource(name, AsArray(columns))
        {
            IsOpen = columns is null || relation is Table { HasUnknownParts: true },
            IsDoubtful = isDoubtful,
            Schema = relation.Schema.Name,
        };
    }

    /// <summary>Gives the first columns other names.</summary>
    public RowSource WithColumnNames(IReadOnlyList<string> names)
    {
        if (names.Count == 0)
        {
            return this;
        }

        if (IsOpen)
        {
            return this with { Columns = [.. names.Select(name => new TypedColumn(name, Type: null))] };
        }

        var renamed = Columns.Select((column, at) => at < names.Count ? column with { Name = names[at] } : column);
        return this with { Columns = [.. renamed] };
    }

    public RowSource As(Alias? alias) =>
        alias is null ? this : WithColumnNames(alias.Columns) with { Name = alias.Name, Schema = null };

    private static TypedColumn[] AsArray(IReadOnlyList<TypedColumn>? columns) =>
        columns as TypedColumn[] ?? [.. columns ?? []];

    private static TypedColumn[] ColumnsOf(Table table)
    {
        var typed = new TypedColumn[table.Columns.Count];
        for (var position = 0; position < typed.Length; position++)
        {
            var column = table.Columns[position];
            typed[position] = new TypedColumn(column.Name, Types.Known(column.Type), column.IsDoubtful);
        }

        return typed;
    }
}

/// <summary>The names that one level of a query can use, inside those of the levels around it.</summary>
internal sealed record NameScope
{
    public NameScope? Outer { get; init; }

    /// <summary>What a qualifier can name.</summary>
    public IReadOnlyList<RowSource> Named { get; init; } = [];

    /// <summary>
    /// Where a bare column is looked for. A join stands here for its sides, so USING gives one column.
    /// </summary>
    public IReadOnlyList<RowSource> Searched { get; init; } = [];

    /// <summary>The result of one WITH query.</summary>
    public RowSource? CommonTable { get; init; }

    /// <summary>The PL/pgSQL variables. Others, such as FOUND, may exist too. Null outside PL/pgSQL.</summary>
    public IReadOnlyCollection<string>? Variables { get; init; }

    /// <summary>This level and those around it, innermost first.</summary>
    public IEnumerable<NameScope> Levels
    {
        get
        {
            for (var level = this; level is not null; level = level.Outer)
            {
                yield return level;
            }
        }
    }

    /// <summary>A level inside this one in which the sources can be read, with and without their names.</summary>
    public NameScope With(params IReadOnlyList<RowSource> sources) =>
        new()
        {
            Outer = this,
            Variables = Variables,
            Named = sources,
            Searched = sources,
        };

    public RowSource? FindCommonTable(string name) =>
        CommonTable?.Name == name ? CommonTable : Outer?.FindCommonTable(name);
}
