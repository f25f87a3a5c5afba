using System.Collections.Immutable;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Histories.Frameworks.Django.Models;

/// <summary>Names a model. Django ignores the letter case of model names, so they are kept in lower case.</summary>
internal readonly record struct ModelKey
{
    public ModelKey(string app, string name)
    {
        App = app;
        Name = name.ToLowerInvariant();
    }

    public string App { get; }

    public string Name { get; }

    /// <summary>Reads <c>shop.Order</c>, or <c>Order</c> as a model of the given app.</summary>
    public static ModelKey Parse(string reference, string app)
    {
        var dot = reference.LastIndexOf('.');
        return dot < 0 ? new ModelKey(app, reference) : new ModelKey(reference[..dot], reference[(dot + 1)..]);
    }

    public override string ToString() => $"{App}.{Name}";
}

/// <summary>A model as the migrations so far describe it.</summary>
internal sealed record Model(ModelKey Key)
{
    public ImmutableList<Field> Fields { get; init; } = [];

    public string? DbTable { get; init; }

    /// <summary>For a proxy, the model whose table it uses.</summary>
    public ModelKey? ProxyOf { get; init; }

    public bool IsUnmanaged { get; init; }

    /// <summary>A setting such as <c>AUTH_USER_MODEL</c> puts another model in its place.</summary>
    public bool IsSwapped { get; init; }

    /// <summary>No migration that was read creates it, so it has fields that are not listed.</summary>
    public bool IsPresumed { get; init; }

    /// <summary>It has a base class that may bring fields which are not listed.</summary>
    public bool MayInheritFields { get; init; }

    /// <summary>It has <c>order_with_respect_to</c>, and with that a column <c>_order</c>.</summary>
    public bool IsOrdered { get; init; }

    public IReadOnlyList<IReadOnlyList<string>> UniqueTogether { get; init; } = [];

    public IReadOnlyList<IReadOnlyList<string>> IndexTogether { get; init; } = [];

    /// <summary>The definitions of <c>Meta.indexes</c> and <c>Meta.constraints</c>, by name.</summary>
    public ImmutableDictionary<string, Value> Definitions { get; init; } = ImmutableDictionary<string, Value>.Empty;

    public bool IsMigrated => !IsUnmanaged && !IsSwapped && ProxyOf is null;

    /// <summary>Finds a field by its name, or a foreign key by the name of its attribute, <c>owner_id</c>.</summary>
    public Field? Find(string name) =>
        Fields.Find(field => field.Name == name)
        ?? Fields.Find(field => field.IsForeignKey && field.Name + "_id" == name);

    /// <summary>Puts a field in the place of the one with this name, or else at the end.</summary>
    public Model WithField(string name, Field field)
    {
        var position = Fields.FindIndex(other => other.Name == name);
        return this with { Fields = position < 0 ? Fields.Add(field) : Fields.SetItem(position, field) };
    }

    public Model WithoutField(string name) => this with { Fields = Fields.RemoveAll(field => field.Name == name) };
}
