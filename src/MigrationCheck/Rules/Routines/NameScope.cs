using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Rules.Routines;

/// <summary>The columns of a table, a query or a record, as far as they are known.</summary>
internal sealed class RowShape
{
    /// <summary>The tables all of whose columns it has.</summary>
    public List<Table> Tables { get; init; } = [];

    /// <summary>The columns that it has apart from those of <see cref="Tables"/>.</summary>
    public HashSet<string> Names { get; init; } = [];

    /// <summary>It may have any other column too.</summary>
    public bool IsOpen { get; set; }

    public static RowShape Of(Relation? relation) =>
        relation switch
        {
            Table table => new RowShape { Tables = [table], IsOpen = table.IsAssumed || table.HasUnknownParts },
            View { Columns: { } columns } => new RowShape { Names = [.. columns.Select(column => column.Name)] },
            _ => Unknown(),
        };

    public static RowShape Unknown() => new() { IsOpen = true };

    public bool Has(string column) =>
        Names.Contains(column) || Tables.Exists(table => table.FindColumn(column) is not null);

    /// <summary>The shape under a list of column names, which may hide any of its own.</summary>
    public RowShape Renamed(IReadOnlyList<string> names) =>
        names.Count == 0 ? this : new RowShape { Names = [.. names], IsOpen = true };

    public void Include(RowShape other)
    {
        Tables.AddRange(other.Tables);
        Names.UnionWith(other.Names);
        IsOpen |= other.IsOpen;
    }
}

/// <summary>The names that one level of a query can see.</summary>
internal sealed class NameScope(NameScope? outer)
{
    public NameScope? Outer { get; } = outer;

    public List<(string Name, RowShape Shape)> Sources { get; } = [];

    /// <summary>Rows whose fields are only reached with a qualifier, such as NEW and EXCLUDED.</summary>
    public Dictionary<string, RowShape> Records { get; } = [];

    public Dictionary<string, RowShape> CommonTables { get; } = [];

    public RowShape? FindCommonTable(string name) =>
        CommonTables.GetValueOrDefault(name) ?? Outer?.FindCommonTable(name);

    /// <summary>What the first part of <c>u.name</c> stands for.</summary>
    public RowShape? FindQualifier(string name)
    {
        var source = Sources.Where(source => source.Name == name).Select(source => source.Shape).FirstOrDefault();
        return source ?? Records.GetValueOrDefault(name) ?? Outer?.FindQualifier(name);
    }
}
