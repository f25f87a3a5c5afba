using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay;

/// <summary>A statement about a table or column, with the names that those had there.</summary>
internal sealed record Mention(Site Site, Target Target)
{
    public static Mention Of(Site site, Column column) =>
        new(site, new Target(column.Table.Schema.Name, column.Table.Name, column.Name));
}

/// <summary>What the migrations of one deploy have done so far to the database that the running application knows.</summary>
internal sealed class Deploy(Catalog catalog) : IReadOnlyDeploy
{
    private readonly Dictionary<CatalogObject, QualifiedName> _deployedNames = [];
    private readonly Dictionary<(Table Table, string Column), bool> _wasRequired = [];
    private readonly Dictionary<(Schema Schema, string Name), Table> _vacated = [];

    public RowFacts Rows { get; } = new(catalog);

    public Intentions Intentions { get; } = new();

    public List<(CatalogObject Item, Mention Mention)> Renamed { get; } = [];

    public List<(View View, Site Site)> DroppedViews { get; } = [];

    public HashSet<(EnumType Type, string Label)> AddedLabels { get; } = [];

    public HashSet<Table> Narrowed { get; } = [];

    /// <summary>The nullable columns that were dropped under a condition, and so may still be what answers to their name.</summary>
    public HashSet<(Table Table, string Name)> PerhapsKept { get; } = [];

    public HashSet<Column> Retyped { get; } = [];

    public OrderedDictionary<Column, Mention> Tightened { get; } = [];

    public HashSet<Table> MayPredate { get; } = [];

    IReadOnlyList<(CatalogObject Item, Mention Mention)> IReadOnlyDeploy.Renamed => Renamed;

    IReadOnlyList<(View View, Site Site)> IReadOnlyDeploy.DroppedViews => DroppedViews;

    IReadOnlySet<(EnumType Type, string Label)> IReadOnlyDeploy.AddedLabels => AddedLabels;

    IReadOnlySet<Table> IReadOnlyDeploy.Narrowed => Narrowed;

    IReadOnlySet<Column> IReadOnlyDeploy.Retyped => Retyped;

    IReadOnlyDictionary<Column, Mention> IReadOnlyDeploy.Tightened => Tightened;

    IReadOnlySet<Table> IReadOnlyDeploy.MayPredate => MayPredate;

    public bool WasRenamed(CatalogObject item) => _deployedNames.ContainsKey(item);

    public string DeployedName(Column column) =>
        _deployedNames.TryGetValue(column, out var name) ? name.Name : column.Name;

    public QualifiedName DeployedName(SchemaObject item) =>
        _deployedNames.TryGetValue(item, out var name)
            ? name
            : new QualifiedName(item.Schema.IsImplied ? null : item.Schema.Name, item.Name);

    public bool WasRequired(Column column) =>
        PredecessorOf(column.Table) is { } predecessor
            ? _wasRequired.GetValueOrDefault((predecessor, column.Name))
            : _wasRequired.GetValueOrDefault((column.Table, column.Name))
                || (!catalog.IsNew(column) && _wasRequired.GetValueOrDefault((column.Table, DeployedName(column))));

    public void NoteRename(CatalogObject item, Site site)
    {
        if (
            !catalog.IsNew(item)
            && _deployedNames.TryAdd(
                item,
                item is SchemaObject named ? DeployedName(named) : new QualifiedName(null, item.Name)
            )
        )
        {
            Renamed.Add(
                (
                    item,
                    item is Column column
                        ? Mention.Of(site, column)
                        : new Mention(site, new Target((item as SchemaObject)?.Schema.Name, item.Name))
                )
            );
        }
    }

    public Table? PredecessorOf(Table table) =>
        _vacated.GetValueOrDefault((table.Schema, table.Name)) is { } predecessor && predecessor != table
            ? predecessor
            : null;

    /// <summary>Call before a table is dropped, or gets another name.</summary>
    public void NoteLeaving(Table table)
    {
        if (!catalog.IsNew(table) && !WasRenamed(table) && catalog.KnowsAllParts(table))
        {
            table.Columns.ToList().ForEach(Remember);
            _vacated[(table.Schema, table.Name)] = table;
        }
    }

    /// <summary>Call after a table is made, or got another name.</summary>
    public void NoteArrival(Table table, Site site)
    {
        foreach (var column in PredecessorOf(table) is null ? [] : table.Columns)
        {
            Tightened[column] = Mention.Of(site, column);
        }
    }

    /// <summary>Call before changing a column in any way.</summary>
    public void Remember(Column column)
    {
        if (!catalog.IsNew(column))
        {
            var refusesNull =
                column.RejectsNull
                || column.Constraints.Any(constraint =>
                    constraint.Check is { Columns.Count: 1 } && RefusesNull(constraint, column)
                );
            _wasRequired.TryAdd((column.Table, DeployedName(column)), refusesNull && !column.FillsItself);
        }
    }

    /// <summary>Call before a change after which an INSERT may have to name the column.</summary>
    public void NoteTightening(Column column, Site site)
    {
        if (!catalog.IsNew(column.Table) || PredecessorOf(column.Table) is not null)
        {
            Remember(column);
            Tightened[column] = Mention.Of(site, column);
        }
    }

    private bool RefusesNull(Constraint check, Column column) =>
        !Solver.IsPossible(Rows.Accepts(check, new RowGroup(Rows.Unconstrained).With(column, Constant.Null)), []);
}
