using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Changes;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Projections;
using MigrationCheck.Replay.Rows;
using MigrationCheck.Replay.Rows.Seeds;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay;

/// <summary>A statement about a table or column, with the names that they had at that point.</summary>
internal sealed record Mention(Site Site, Target Target)
{
    public static Mention Of(Site site, Column column) =>
        new(site, new Target(column.Table.Schema.Name, column.Table.Name, column.Name));
}

/// <summary>
/// What the migrations of one deploy have done so far to the database that the running application knows.
/// </summary>
internal sealed class Deploy(Catalog catalog, SeededRows seeds) : IReadOnlyDeploy
{
    private readonly Dictionary<CatalogObject, QualifiedName> _deployedNames = [];
    private readonly Dictionary<(Table Table, string Column), bool> _wasRequired = [];

    // The deployed tables that were dropped or renamed, by the name that they gave up.
    private readonly Dictionary<(Schema Schema, string Name), Table> _formerNameHolders = [];

    public RowFacts Rows { get; } = new(catalog, seeds);

    /// <summary>False when no rule looks at the deploy, so that what ends with it need not be worked out.</summary>
    public bool IsChecked => Rows.AreFollowed;

    public Intentions Intentions { get; } = new();

    public DeployProjection Projection { get; } = new(catalog.Now);

    public List<(CatalogObject Item, Mention Mention)> Renamed { get; } = [];

    public List<(View View, Site Site)> DroppedViews { get; } = [];

    public HashSet<(int Migration, string Schema, string Name)> DroppedIndexes { get; } = [];

    public List<CascadeLoss> CascadeLosses { get; } = [];

    public HashSet<(EnumType Type, string Label)> AddedLabels { get; } = [];

    public HashSet<Table> TablesThatLostColumns { get; } = [];

    /// <summary>The nullable columns that were dropped under a condition, and so may still exist.</summary>
    public HashSet<(Table Table, string Name)> PerhapsKept { get; } = [];

    public HashSet<Column> Retyped { get; } = [];

    public OrderedDictionary<Column, Mention> Tightened { get; } = [];

    public HashSet<Table> MayPredate { get; } = [];

    IReadOnlyList<(CatalogObject Item, Mention Mention)> IReadOnlyDeploy.Renamed => Renamed;

    IReadOnlyList<(View View, Site Site)> IReadOnlyDeploy.DroppedViews => DroppedViews;

    IReadOnlySet<(int Migration, string Schema, string Name)> IReadOnlyDeploy.DroppedIndexes => DroppedIndexes;

    IReadOnlyList<CascadeLoss> IReadOnlyDeploy.CascadeLosses => CascadeLosses;

    IReadOnlySet<(EnumType Type, string Label)> IReadOnlyDeploy.AddedLabels => AddedLabels;

    IReadOnlySet<Table> IReadOnlyDeploy.TablesThatLostColumns => TablesThatLostColumns;

    IReadOnlySet<Column> IReadOnlyDeploy.Retyped => Retyped;

    IReadOnlyDictionary<Column, Mention> IReadOnlyDeploy.Tightened => Tightened;

    IReadOnlySet<Table> IReadOnlyDeploy.MayPredate => MayPredate;

    public bool WasRenamed(CatalogObject item) => _deployedNames.ContainsKey(item);

    public string DeployedName(Column column) =>
        _deployedNames.TryGetValue(column, out var name) ? name.Name : column.Name;

    public QualifiedName DeployedName(SchemaObject item)
    {
        if (_deployedNames.TryGetValue(item, out var name))
        {
            return name;
        }

        var schema = item.Schema.IsImplied ? null : item.Schema.Name;
        return new QualifiedName(schema, item.Name);
    }

    public bool WasRequired(Column column)
    {
        if (PredecessorOf(column.Table) is { } predecessor)
        {
            return WasRequired(predecessor, column.Name);
        }

        if (WasRequired(column.Table, column.Name))
        {
            return true;
        }

        return !catalog.IsNew(column) && WasRequired(column.Table, DeployedName(column));
    }

    public Table? PredecessorOf(Table table)
    {
        var formerHolder = _formerNameHolders.GetValueOrDefault((table.Schema, table.Name));
        return formerHolder == table ? null : formerHolder;
    }

    /// <summary>Call this before an object is renamed. Only a deployed object's first rename is kept.</summary>
    public void NoteRename(CatalogObject item, Site site)
    {
        if (catalog.IsNew(item) || WasRenamed(item))
        {
            return;
        }

        var deployedName = item is SchemaObject member ? DeployedName(member) : new QualifiedName(null, item.Name);
        _deployedNames.Add(item, deployedName);
        Renamed.Add((item, MentionOf(item, site)));
    }

    /// <summary>Call this before a table is dropped or renamed.</summary>
    public void NoteLeaving(Table table)
    {
        if (!IsChecked || catalog.IsNew(table) || WasRenamed(table) || !catalog.KnowsAllParts(table))
        {
            return;
        }

        foreach (var column in table.Columns)
        {
            RememberWhetherRequired(column);
        }

        _formerNameHolders[(table.Schema, table.Name)] = table;
    }

    /// <summary>Call this after a table is created or renamed.</summary>
    public void NoteArrival(Table table, Site site)
    {
        if (PredecessorOf(table) is null)
        {
            return;
        }

        // The running application's INSERTs now reach this table, and any of its columns may refuse them.
        foreach (var column in table.Columns)
        {
            Tightened[column] = Mention.Of(site, column);
        }
    }

    /// <summary>
    /// Records whether the running application has to give a value for the column. Call this before changing the column
    /// in any way.
    /// </summary>
    public void RememberWhetherRequired(Column column)
    {
        if (!IsChecked || catalog.IsNew(column))
        {
            return;
        }

        var refusesNull = column.RejectsNull || column.Constraints.Any(constraint => RefusesNull(constraint, column));
        var isRequired = refusesNull && !column.FillsItself;
        _wasRequired.TryAdd((column.Table, DeployedName(column)), isRequired);
    }

    /// <summary>Call this before a change after which an INSERT may have to name the column.</summary>
    public void NoteTightening(Column column, Site site)
    {
        var applicationUsesTable = !catalog.IsNew(column.Table) || PredecessorOf(column.Table) is not null;
        if (applicationUsesTable)
        {
            RememberWhetherRequired(column);
            Tightened[column] = Mention.Of(site, column);
        }
    }

    private static Mention MentionOf(CatalogObject item, Site site) =>
        item switch
        {
            Column column => Mention.Of(site, column),
            SchemaObject member => new Mention(site, new Target(member.Schema.Name, member.Name)),
            _ => new Mention(site, new Target(null, item.Name)),
        };

    private bool WasRequired(Table table, string columnName) => _wasRequired.GetValueOrDefault((table, columnName));

    /// <summary>
    /// Whether the constraint reads this column alone and fails for NULL, as <c>CHECK (a IS NOT NULL)</c> does.
    /// </summary>
    private bool RefusesNull(Constraint constraint, Column column)
    {
        if (constraint.Check is not { Columns.Count: 1 })
        {
            return false;
        }

        var rowsWithNull = new RowGroup(Rows.Unconstrained).With(column, Constant.Null);
        return !Solver.IsPossible(Rows.Accepts(constraint, rowsWithNull), []);
    }
}
