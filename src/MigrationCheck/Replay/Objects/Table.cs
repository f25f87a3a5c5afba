using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Replay.Objects;

/// <summary>A table with its parts, and its place among parent and child tables.</summary>
internal sealed class Table(Schema schema, string name) : Relation(schema, name)
{
    private readonly Dictionary<string, Column> _columnsByName = [];
    private readonly List<Column> _columns = [];
    private readonly List<Constraint> _constraints = [];
    private readonly List<TableIndex> _indexes = [];
    private readonly List<Attachment> _attachments = [];
    private readonly List<Table> _parents = [];
    private readonly List<Table> _children = [];

    public IReadOnlyList<Column> Columns => _columns;

    /// <summary>All but the NOT NULL constraints, which their columns hold.</summary>
    public IReadOnlyList<Constraint> Constraints => _constraints;

    public IReadOnlyList<TableIndex> Indexes => _indexes;

    public IReadOnlyList<Attachment> Attachments => _attachments;

    public IReadOnlyList<Table> Parents => _parents;

    public IReadOnlyList<Table> Children => _children;

    public bool IsPartitioned { get; init; }

    /// <summary>Null unless the table is partitioned.</summary>
    public PartitionKey? PartitionKey { get; set; }

    /// <summary>For a partition, the rows of its parent that it takes.</summary>
    public PartitionBound? Bound { get; set; }

    /// <summary>It was attached or detached under a condition, so its parents may not be those listed.</summary>
    public bool HasDoubtfulParents { get; set; }

    /// <summary>For a typed table, the composite type that gives it its columns.</summary>
    public UserType? RowType { get; set; }

    /// <summary>Its columns and their types were worked out from a query.</summary>
    public bool IsFromQuery { get; set; }

    public Table? DefaultPartition => _children.Find(child => child.Bound is DefaultBound);

    /// <summary>After DISABLE TRIGGER ALL, writes to the table queue no checks of constraints.</summary>
    public bool SkipsConstraintTriggers { get; set; }

    public bool IsForeign { get; init; }

    /// <summary>Null when a statement under a condition may have changed it.</summary>
    public bool? IsUnlogged { get; set; }

    /// <summary>It may have columns or constraints that are not listed here.</summary>
    public bool HasUnknownParts { get; set; }

    public bool IsPartition => Parents is [{ IsPartitioned: true }];

    public bool IsTemporary => Schema.Name == Schema.Temporary;

    public IEnumerable<Constraint> AllConstraints =>
        Constraints.Concat(_columns.Select(column => column.NotNull).OfType<Constraint>());

    public Constraint? PrimaryKey => _constraints.Find(constraint => constraint.Kind == ConstraintKind.PrimaryKey);

    /// <summary>The foreign keys that point to this table.</summary>
    public IEnumerable<Constraint> ReferencingKeys
    {
        get
        {
            // The keys from the table to itself come first.
            var ownKeys = _constraints.FindAll(PointsHere);
            var allKeys = DependentsOfKind<Constraint>().FindAll(PointsHere);
            return ownKeys.Count == 0 ? allKeys : ownKeys.Union(allKeys);

            bool PointsHere(Constraint key) => key.References?.Table == this;
        }
    }

    public override string Description => $"table {DisplayName}";

    public override IEnumerable<Dependency> Dependents
    {
        get
        {
            var parts = _columns.Concat<CatalogObject>(Constraints).Concat(Indexes).Concat(Attachments);
            var ofParts = parts.Select(part => new Dependency(part, IsAutomatic: true));

            // Partitions go with their parent, whereas a table that inherits from it blocks the DROP.
            var ofChildren = Children.Select(child => new Dependency(child, IsAutomatic: IsPartitioned));
            return ofParts.Concat(ofChildren).Concat(base.Dependents).Concat(KeysToTablesAbove);
        }
    }

    // A foreign key to a partitioned table needs each of its partitions.
    private IEnumerable<Dependency> KeysToTablesAbove =>
        IsPartition && !HasDoubtfulParents ? Parents[0].KeysToItsRows : [];

    private IEnumerable<Dependency> KeysToItsRows =>
        base.Dependents.Where(dependency => dependency.Dependent is Constraint).Concat(KeysToTablesAbove);

    public Column? FindColumn(string name) => _columnsByName.GetValueOrDefault(name);

    public Constraint? FindConstraint(string name)
    {
        if (!Schema.ConstraintNames.ContainsKey(name))
        {
            return null;
        }

        return _constraints.Find(constraint => constraint.Name == name)
            ?? _columns.Find(column => column.NotNull?.Name == name)?.NotNull;
    }

    /// <summary>The table and, unless <paramref name="only"/> is set, everything that inherits from it.</summary>
    public IReadOnlyList<Table> WithDescendants(bool only = false)
    {
        if (only || Children.Count == 0)
        {
            return [this];
        }

        List<Table> family = [this];
        HashSet<Table> seen = [this];
        for (var next = 0; next < family.Count; next++)
        {
            foreach (var child in family[next].Children)
            {
                if (seen.Add(child))
                {
                    family.Add(child);
                }
            }
        }

        return family;
    }

    public void Add(Column column)
    {
        _columns.Add(column);
        _columnsByName[column.Name] = column;
    }

    public void Remove(Column column)
    {
        if (!IsDropped)
        {
            _columns.Remove(column);
            _columnsByName.Remove(column.Name);
        }
    }

    public void Add(Constraint constraint) => _constraints.Add(constraint);

    public void Remove(Constraint constraint) => _constraints.Remove(constraint);

    public void Add(TableIndex index) => _indexes.Add(index);

    public void Remove(TableIndex index) => _indexes.Remove(index);

    public void Add(Attachment attachment) => _attachments.Add(attachment);

    public void Remove(Attachment attachment) => _attachments.Remove(attachment);

    public void AddChild(Table child)
    {
        _children.Add(child);
        child._parents.Add(this);
    }

    public void RemoveChild(Table child)
    {
        _children.Remove(child);
        child._parents.Remove(this);
    }

    public void Rename(Column column, string name)
    {
        _columnsByName.Remove(column.Name);
        column.Name = name;
        _columnsByName[name] = column;
    }

    protected override void Unlink()
    {
        base.Unlink();
        foreach (var parent in _parents)
        {
            parent._children.Remove(this);
        }
    }
}
