using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows;
using MigrationCheck.Reporting;

namespace MigrationCheck.Replay;

/// <summary>A statement about a table or column, with the names that those had there.</summary>
internal sealed record Mention(Site Site, Target Target)
{
    public static Mention Of(Site site, Column column) => new(site, new Target(column.Table.Schema.Name, column.Table.Name, column.Name));
}

/// <summary>What the migrations of one deploy have done so far to the database that the running application knows.</summary>
internal sealed class Deploy(Catalog catalog)
{
    private readonly Dictionary<CatalogObject, QualifiedName> _deployedNames = [];
    private readonly Dictionary<(Table Table, string Column), bool> _wasRequired = [];
    private readonly Dictionary<(Schema Schema, string Name), Table> _vacated = [];

    public RowFacts Rows { get; } = new(catalog);

    public Intentions Intentions { get; } = new();

    /// <summary>The deployed tables, views, enums and columns that got another name, each with its first rename.</summary>
    public List<(CatalogObject Item, Mention Mention)> Renamed { get; } = [];

    /// <summary>The deployed views that a DROP of views or routines takes; many come back before the deploy ends.</summary>
    public List<(View View, Site Site)> DroppedViews { get; } = [];

    public HashSet<(EnumType Type, string Label)> AddedLabels { get; } = [];

    /// <summary>The tables that lost a column.</summary>
    public HashSet<Table> Narrowed { get; } = [];

    /// <summary>The nullable columns that were dropped under a condition, and so may still be what answers to their name.</summary>
    public HashSet<(Table Table, string Name)> PerhapsKept { get; } = [];

    public HashSet<Column> Retyped { get; } = [];

    /// <summary>For each column of a deployed table, the last step that may have stopped INSERTs from leaving it out.</summary>
    public OrderedDictionary<Column, Mention> Tightened { get; } = [];

    /// <summary>Tables from CREATE TABLE IF NOT EXISTS that an unknown step may have made and filled before.</summary>
    public HashSet<Table> MayPredate { get; } = [];

    public bool WasRenamed(CatalogObject item) => _deployedNames.ContainsKey(item);

    public string DeployedName(Column column) => _deployedNames.TryGetValue(column, out var name) ? name.Name : column.Name;

    /// <summary>The name before this deploy, without its schema if that is the usual one.</summary>
    public QualifiedName DeployedName(SchemaObject item) =>
        _deployedNames.TryGetValue(item, out var name) ? name : new QualifiedName(item.Schema.IsImplied ? null : item.Schema.Name, item.Name);

    /// <summary>Whether the running application already has to give a value for a column of this name.</summary>
    public bool WasRequired(Column column) => PredecessorOf(column.Table) is { } predecessor
        ? _wasRequired.GetValueOrDefault((predecessor, column.Name))
        : _wasRequired.GetValueOrDefault((column.Table, column.Name)) || (!catalog.IsNew(column) && _wasRequired.GetValueOrDefault((column.Table, DeployedName(column))));

    public void NoteRename(CatalogObject item, Site site)
    {
        if (!catalog.IsNew(item) && _deployedNames.TryAdd(item, item is SchemaObject named ? DeployedName(named) : new QualifiedName(null, item.Name)))
        {
            Renamed.Add((item, item is Column column ? Mention.Of(site, column) : new Mention(site, new Target((item as SchemaObject)?.Schema.Name, item.Name))));
        }
    }

    /// <summary>The deployed table whose name this one now has, so that the running application's INSERTs come here.</summary>
    public Table? PredecessorOf(Table table) => _vacated.GetValueOrDefault((table.Schema, table.Name)) is { } predecessor && predecessor != table ? predecessor : null;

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
            var refusesNull = column.RejectsNull || column.Constraints.Any(constraint => constraint.Check is { Columns.Count: 1 } && RefusesNull(constraint, column));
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
