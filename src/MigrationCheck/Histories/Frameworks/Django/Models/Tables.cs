namespace MigrationCheck.Histories.Frameworks.Django.Models;

/// <summary>Works out the tables and columns of models as they are now.</summary>
/// <param name="automaticKey">The type of the key that a model without one gets.</param>
/// <param name="notePresumed">Is told of each model in use that no migration creates, and of its table.</param>
internal sealed class Tables(ProjectState state, FieldType automaticKey, Action<ModelKey, string> notePresumed)
{
    /// <summary>How far a key is followed that is itself a foreign key. It only ends a circle.</summary>
    private const int MaxKeyChain = 16;

    public static Field OrderField { get; } = new("_order", FieldType.Integer) { Default = "0" };

    public string NameOf(Model model)
    {
        var concrete = model.ProxyOf is { } parent ? state.Concrete(parent) : model;
        var name = concrete.DbTable ?? DjangoNames.ForTable($"{concrete.Key.App}_{concrete.Key.Name}");
        if (concrete.IsPresumed || concrete.IsUnmanaged)
        {
            notePresumed(concrete.Key, name);
        }

        return name;
    }

    public Column ColumnOf(Model model, Field field) => Resolve(NameOf(model), field, depth: 0);

    /// <summary>The column of a field that an index or constraint names.</summary>
    public Column? Find(Model model, string name)
    {
        var field = name == "pk" ? KeyOf(model) : model.Find(name);
        if (field is null && name == "id" && KeyOf(model) is { Name: "id" } key)
        {
            field = key;
        }

        if (field is null && name == OrderField.Name && model.IsOrdered)
        {
            field = OrderField;
        }

        return field is { HasColumn: true } ? ColumnOf(model, field) : null;
    }

    /// <summary>Whether Django surely finds no field of this name in the model.</summary>
    public bool Lacks(Model model, string name)
    {
        var listsAllFields = state.IsExact && model is { IsPresumed: false, MayInheritFields: false, ProxyOf: null };
        return listsAllFields && model.Find(name) is null && Find(model, name) is null;
    }

    /// <summary>All columns of a new table, in order.</summary>
    public List<Column> ColumnsOf(Model model)
    {
        var fields = model.Fields.Where(field => field.HasColumn).ToList();
        if (!model.Fields.Exists(field => field.IsPrimaryKey))
        {
            fields.Insert(0, KeyOf(model));
        }

        if (model.IsOrdered && model.Find(OrderField.Name) is null)
        {
            fields.Add(OrderField);
        }

        return fields.ConvertAll(field => ColumnOf(model, field));
    }

    public JoinTable? JoinTableOf(Model model, Field field)
    {
        if (!field.HasJoinTable || field.Relation is not { } relation)
        {
            return null;
        }

        var table = relation.JoinTable ?? DjangoNames.ForTable($"{NameOf(model).Trim('"')}_{field.Name}");
        var namesClash = model.Key.Name == relation.Target.Name;
        var source = namesClash ? $"from_{model.Key.Name}" : model.Key.Name;
        var target = namesClash ? $"to_{relation.Target.Name}" : relation.Target.Name;
        var id = new Column(table, Field.AutomaticKey(automaticKey), automaticKey);
        return new JoinTable(id, KeyTo(model.Key, source), KeyTo(relation.Target, target));

        Column KeyTo(ModelKey end, string name)
        {
            var link = new Relation(end) { HasConstraint = relation.HasConstraint, IsHidden = true };
            return Resolve(table, new Field(name, Type: null) { Relation = link, IsIndexed = true }, depth: 0);
        }
    }

    public List<JoinTable> JoinTablesOf(Model model) =>
        [.. model.Fields.Select(field => JoinTableOf(model, field)).OfType<JoinTable>()];

    /// <summary>The foreign keys that point at a field, also those of join tables.</summary>
    public List<Column> ReferencesTo(Model model, string fieldName)
    {
        var columns = JoinTablesOf(model).ConvertAll(table => table.Source);
        foreach (var (owner, field) in state.RelationsTo(model.Key))
        {
            var column = field.IsForeignKey ? ColumnOf(owner, field) : JoinTableOf(owner, field)?.Target;
            if (column is not null && owner.IsMigrated)
            {
                columns.Add(column);
            }
        }

        return columns.FindAll(column => column.Target?.Field.Name == fieldName);
    }

    private Field KeyOf(Model model) =>
        model.Fields.Find(field => field.IsPrimaryKey)
        ?? Field.AutomaticKey(model.IsPresumed ? FieldType.Unknown($"the key of {model.Key}") : automaticKey);

    private Column Resolve(string table, Field field, int depth)
    {
        if (field.Relation is not { } relation || depth > MaxKeyChain)
        {
            return new Column(table, field, field.Type ?? FieldType.Unknown(field.Name));
        }

        var model = state.Concrete(relation.Target);
        var target = Resolve(NameOf(model), TargetField(model, relation.TargetField), depth + 1);
        return new Column(table, field, target.Type.ForReference()) { Target = target };
    }

    private Field TargetField(Model model, string? name)
    {
        var key = KeyOf(model);
        if (name is null || name == key.Name)
        {
            return key;
        }

        return model.Find(name) ?? new Field(name, FieldType.Unknown($"{model.Key}.{name}"));
    }
}
