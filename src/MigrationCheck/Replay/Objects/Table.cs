namespace MigrationCheck.Replay.Objects;

internal sealed class Table(Schema schema, string name) : Relation(schema, name)
{
    private readonly Dictionary<string, Column> _columnsByName = [];
    private readonly List<Column> _columns = [];

    public IReadOnlyList<Column> Columns => _columns;

    /// <summary>All but the NOT NULL constraints, which their columns hold.</summary>
    public List<Constraint> Constraints { get; } = [];

    public List<TableIndex> Indexes { get; } = [];

    public List<Attachment> Attachments { get; } = [];

    public List<Table> Parents { get; } = [];

    public List<Table> Children { get; } = [];

    public bool IsPartitioned { get; init; }

    public bool IsForeign { get; init; }

    /// <summary>It may have columns or constraints that are not listed here.</summary>
    public bool HasUnknownParts { get; set; }

    public bool IsPartition => Parents is [{ IsPartitioned: true }];

    public bool IsTemporary => Schema.Name == Schema.Temporary;

    public IEnumerable<Constraint> AllConstraints => Constraints.Concat(_columns.Select(column => column.NotNull).OfType<Constraint>());

    public Constraint? PrimaryKey => Constraints.Find(constraint => constraint.Kind == Parsing.Syntax.ConstraintKind.PrimaryKey);

    public IEnumerable<Constraint> ReferencingKeys =>
        Dependents.Select(dependency => dependency.Dependent).OfType<Constraint>().Where(key => key.References?.Table == this).Distinct();

    public override string Description => $"table {DisplayName}";

    public override IEnumerable<Dependency> Dependents =>
        _columns.Concat<CatalogObject>(Constraints).Concat(Indexes).Concat(Attachments).Select(part => new Dependency(part, IsAutomatic: true))
            .Concat(Children.Select(child => new Dependency(child, IsPartitioned)))
            .Concat(base.Dependents);

    public Column? FindColumn(string name) => _columnsByName.GetValueOrDefault(name);

    public Constraint? FindConstraint(string name) =>
        Schema.ConstraintNames.ContainsKey(name) ? Constraints.Find(constraint => constraint.Name == name) ?? _columns.Find(column => column.NotNull?.Name == name)?.NotNull : null;

    /// <summary>The table and, unless <paramref name="only"/> is set, everything that inherits from it.</summary>
    public IReadOnlyList<Table> Family(bool only = false)
    {
        if (only || Children.Count == 0)
        {
            return [this];
        }

        List<Table> family = [this];
        HashSet<Table> seen = [this];
        for (var next = 0; next < family.Count; next++)
        {
            family.AddRange(family[next].Children.Where(seen.Add));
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

    public void Rename(Column column, string name)
    {
        _columnsByName.Remove(column.Name);
        _columnsByName[column.Name = name] = column;
    }

    protected override void Unlink()
    {
        base.Unlink();
        Parents.ForEach(parent => parent.Children.Remove(this));
    }
}
