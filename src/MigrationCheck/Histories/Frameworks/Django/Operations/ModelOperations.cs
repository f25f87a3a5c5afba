using System.Collections.Immutable;
using MigrationCheck.Histories.Frameworks.Django.Editing;
using MigrationCheck.Histories.Frameworks.Django.Expressions;
using MigrationCheck.Histories.Frameworks.Django.Models;
using MigrationCheck.Histories.Frameworks.Django.Reading;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Histories.Frameworks.Django.Operations;

/// <summary>The operations that create, drop and rename whole models.</summary>
internal sealed class ModelOperations(Workbench bench)
{
    public void Create(ModelKey key, Construction operation)
    {
        var given = operation[2, "options"];
        var options = given?.AsMap ?? new MapValue { IsPartial = given is not null };
        if (options.IsPartial || options["db_table"] is { IsUnknown: true })
        {
            bench.State.Set(new Model(key) { IsPresumed = true });
            bench.Sender.Unknown("a model whose options are only known when it runs", Reach.NewObjects);
            return;
        }

        var fields = (operation[1, "fields"]?.AsList ?? [Value.Unknown]).Select(pair => FieldOf(pair, key)).ToList();
        var uniqueTogether = KeyOperations.Groups(options["unique_together"]);
        var indexTogether = KeyOperations.Groups(options["index_together"]);
        var definitions = Listed(options["indexes"]).Concat(Listed(options["constraints"])).ToList();
        var model = new Model(key)
        {
            Fields = [.. fields.OfType<Field>()],
            DbTable = options["db_table"]?.AsString,
            ProxyOf = options["proxy"]?.AsBool == true ? ParentOf(key, operation) : null,
            IsUnmanaged = options["managed"]?.AsBool == false,
            IsSwapped = options["swappable"]?.AsString is { } setting && bench.Project.Swaps(setting, key),
            MayInheritFields = MayInheritFields(Listed(operation[3, "bases"])),
            IsOrdered = options["order_with_respect_to"]?.AsString is not null,
            UniqueTogether = uniqueTogether ?? [],
            IndexTogether = indexTogether ?? [],
            Definitions = ByName(definitions),
        };
        bench.State.Set(model);
        model.Fields.ForEach(field => bench.Names.RequireTarget(model, field));
        bench.Sender.Database.DeclaredNames.UnionWith(model.Definitions.Keys);
        if (bench.Migrates(model))
        {
            bench.Editor.CreateTable(model, options["db_table_comment"]?.AsString);
        }

        var lacksKeys = uniqueTogether is null || indexTogether is null || model.Definitions.Count < definitions.Count;
        if (fields.Contains(null) || lacksKeys)
        {
            bench.GiveUp(model);
        }
    }

    public void Delete(Model model)
    {
        if (bench.Migrates(model))
        {
            bench.Editor.DropTable(model);
        }

        bench.State.Remove(model.Key);
    }

    public void Rename(Model model, string newName)
    {
        var key = new ModelKey(bench.App, newName);
        var oldTable = bench.Tables.NameOf(model);
        var relations = bench.State.RelationsTo(model.Key).FindAll(IsFollowed);
        var ownJoins = model.Fields.Where(field => field.HasJoinTable && field.Relation?.Target != model.Key);
        relations.AddRange(ownJoins.Select(field => (model, field)));
        var before = relations.ConvertAll(relation => Shape.Of(bench.Tables, relation.Model, relation.Field));

        bench.State.Rename(model.Key, key);
        if (!bench.Migrates(model))
        {
            return;
        }

        bench.Editor.RenameTable(oldTable, bench.Tables.NameOf(bench.State[key]));
        foreach (var ((oldOwner, field), old) in relations.Zip(before))
        {
            var owner = bench.State[oldOwner.Key == model.Key ? key : oldOwner.Key];
            SendChange(old, Shape.Of(bench.Tables, owner, owner.Find(field.Name) ?? field));
        }

        static bool IsFollowed((Model Model, Field Field) relation) =>
            relation.Model.IsMigrated
            && (relation.Field.HasJoinTable || relation.Field.Relation is { IsHidden: false });
    }

    public void ChangeTable(Model model, string? table)
    {
        var changed = model with { DbTable = table };
        bench.State.Set(changed);
        if (!bench.Migrates(model))
        {
            return;
        }

        bench.Editor.RenameTable(bench.Tables.NameOf(model), bench.Tables.NameOf(changed));
        foreach (var (old, join) in bench.Tables.JoinTablesOf(model).Zip(bench.Tables.JoinTablesOf(changed)))
        {
            bench.Editor.RenameTable(old.Name, join.Name);
        }
    }

    /// <summary>Of the options that this operation can change, only <c>managed</c> matters to the database.</summary>
    public void ChangeOptions(Model model, MapValue options) =>
        bench.State.Set(model with { IsUnmanaged = options["managed"]?.AsBool == false });

    public void ChangeComment(Model model, string comment)
    {
        if (bench.Migrates(model))
        {
            bench.Editor.CommentOnTable(bench.Tables.NameOf(model), comment);
        }
    }

    public void ChangeOrdering(Model model, bool isOrdered)
    {
        bench.State.Set(model with { IsOrdered = isOrdered });
        if (!bench.Migrates(model) || isOrdered == model.IsOrdered)
        {
            return;
        }

        if (isOrdered)
        {
            bench.Editor.AddField(model, Tables.OrderField);
        }
        else
        {
            bench.Editor.RemoveField(model, Tables.OrderField);
        }
    }

    private static IReadOnlyList<Value> Listed(Value? list) => list is null ? [] : list.AsList ?? [Value.Unknown];

    // Beside models.Model, makemigrations only writes mixins that have no fields.
    private static bool MayInheritFields(IReadOnlyList<Value> bases) =>
        bases.Count > 0 && !bases.Any(parent => parent.Path == "django.db.models.Model");

    private static ImmutableDictionary<string, Value> ByName(List<Value> definitions)
    {
        var named = ImmutableDictionary.CreateBuilder<string, Value>();
        foreach (var definition in definitions)
        {
            if (DefinitionWriter.NameOf(definition) is { } name)
            {
                named[name] = definition;
            }
        }

        return named.ToImmutable();
    }

    private Field? FieldOf(Value pair, ModelKey owner) =>
        pair.AsList is [{ AsString: { } name }, var field] ? bench.Fields.Read(name, field, owner) : null;

    private ModelKey ParentOf(ModelKey key, Construction operation)
    {
        var parents = Listed(operation[3, "bases"]).Select(parent => bench.Fields.ModelNamed(parent, key));
        return parents.FirstOrDefault(parent => parent is not null) ?? new ModelKey(key.App, $"parent of {key.Name}");
    }

    private void SendChange(Shape before, Shape after)
    {
        if (before.Join is { } oldJoin && after.Join is { } join)
        {
            ColumnChange.Send(bench.Editor, oldJoin, join);
        }
        else if (before.Column is { } oldColumn && after.Column is { } column)
        {
            new ColumnChange(bench.Editor, oldColumn, column).Send();
        }
    }

    /// <summary>What a relation is in the database at one moment.</summary>
    private sealed record Shape(Column? Column, JoinTable? Join)
    {
        public static Shape Of(Tables tables, Model model, Field field) =>
            new(field.HasColumn ? tables.ColumnOf(model, field) : null, tables.JoinTableOf(model, field));
    }
}
