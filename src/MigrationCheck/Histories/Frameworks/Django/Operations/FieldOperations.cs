using MigrationCheck.Histories.Frameworks.Django.Editing;
using MigrationCheck.Histories.Frameworks.Django.Models;
using MigrationCheck.Histories.Frameworks.Django.Reading;

namespace MigrationCheck.Histories.Frameworks.Django.Operations;

/// <summary>AddField, RemoveField, AlterField and RenameField.</summary>
internal sealed class FieldOperations(Workbench bench)
{
    public void Add(Model model, string name, Construction operation)
    {
        if (bench.Fields.Read(name, operation[2, "field"], model.Key) is not { } field)
        {
            bench.GiveUp(model);
            return;
        }

        bench.Names.RequireTarget(model, field);
        bench.State.Set(model.WithField(name, field));
        if (bench.Migrates(model))
        {
            bench.Editor.AddField(bench.State[model.Key], field);
        }

        ForgetDefaultIfAsked(model.Key, field, operation);
    }

    public void Remove(Model model, string name)
    {
        if (Require(model, name) is not { } field)
        {
            return;
        }

        if (bench.Migrates(model))
        {
            bench.Editor.RemoveField(model, field);
        }

        bench.State.Set(model.WithoutField(name));
    }

    public void Alter(Model model, string name, Construction operation)
    {
        if (bench.Fields.Read(name, operation[2, "field"], model.Key) is not { } field)
        {
            bench.State.Set(model.WithoutField(name));
            bench.GiveUp(model);
            return;
        }

        bench.Names.RequireTarget(model, field);
        if (bench.Migrates(model) && bench.Tables.Lacks(model, name))
        {
            bench.Names.RequireField(model, name);
            return;
        }

        if (FindOrAssume(model, name) is { } old)
        {
            Change(model, old, field, model.WithField(name, field));
        }
        else
        {
            bench.State.Set(bench.State[model.Key].WithField(name, field));
        }

        ForgetDefaultIfAsked(model.Key, field, operation);
    }

    public void Rename(Model model, string name, string newName)
    {
        if (Require(model, name) is not { } old)
        {
            return;
        }

        var field = old with { Name = newName };
        var renamed = model.WithField(name, field) with
        {
            UniqueTogether = Renamed(model.UniqueTogether),
            IndexTogether = Renamed(model.IndexTogether),
        };
        Change(model, old, field, renamed);
        if (old.IsUnique)
        {
            FollowRenamedTarget(model.Key, name, newName);
        }

        List<IReadOnlyList<string>> Renamed(IEnumerable<IReadOnlyList<string>> groups) =>
            [.. groups.Select(group => group.Select(member => member == name ? newName : member).ToList())];
    }

    /// <summary>Puts the new version of a model in place, and sends what that means for one field.</summary>
    public void Change(Model model, Field old, Field field, Model changed)
    {
        var tables = bench.Tables;
        var oldJoin = tables.JoinTableOf(model, old);
        var oldColumn = old.HasColumn ? tables.ColumnOf(model, old) : null;
        bench.State.Set(changed);
        if (!bench.Migrates(model))
        {
            return;
        }

        if (oldJoin is not null && tables.JoinTableOf(changed, field) is { } join)
        {
            ColumnChange.Send(bench.Editor, oldJoin, join);
        }
        else if (oldColumn is not null && field.HasColumn)
        {
            new ColumnChange(bench.Editor, oldColumn, tables.ColumnOf(changed, field))
            {
                References = () => ReferencesAcross(model, changed, field.Name),
            }.Send();
        }
        else if (old.HasColumn != field.HasColumn || old.HasJoinTable != field.HasJoinTable)
        {
            bench.Sender.Unknown(
                $"Django refuses to alter {field.Name} to or from a many-to-many field",
                Reach.Nothing
            );
        }
    }

    /// <summary>The foreign keys that point at a field, as they were and as they are.</summary>
    private List<(Column Before, Column After)> ReferencesAcross(Model before, Model after, string fieldName)
    {
        bench.State.Set(before);
        var old = bench.Tables.ReferencesTo(before, fieldName).ToLookup(column => (column.Table, column.Name));
        bench.State.Set(after);
        var references = bench.Tables.ReferencesTo(after, fieldName);
        return [.. references.SelectMany(now => old[(now.Table, now.Name)].Take(1).Select(was => (was, now)))];
    }

    /// <summary>For the operations that need their field even when they only change the models.</summary>
    private Field? Require(Model model, string name)
    {
        if (!bench.Migrates(model))
        {
            bench.Names.RequireField(model, name);
        }
        else if (bench.Tables.Lacks(model, name))
        {
            bench.Editor.NoteMissingField(model, name);
        }

        return FindOrAssume(model, name);
    }

    /// <summary>
    /// The field of this name. If a model that is fully known lacks it, the migration fails, and a stand-in makes the
    /// SQL fail likewise. Null when the field may exist but is not known.
    /// </summary>
    private Field? FindOrAssume(Model model, string name)
    {
        if (model.Find(name) is { } field)
        {
            return field;
        }

        if (model.IsPresumed || !bench.State.IsComplete || !bench.Migrates(model))
        {
            bench.GiveUp(model);
            return null;
        }

        return bench.Tables.Find(model, name)?.Field ?? new Field(name, new FieldType("text")) { IsNullable = true };
    }

    private void ForgetDefaultIfAsked(ModelKey key, Field field, Construction operation)
    {
        if (operation[3, "preserve_default"]?.AsBool == false)
        {
            bench.State.Set(bench.State[key].WithField(field.Name, field with { Default = null }));
        }
    }

    private void FollowRenamedTarget(ModelKey target, string name, string newName)
    {
        foreach (var (owner, field) in bench.State.RelationsTo(target))
        {
            if (field.Relation is { } relation && relation.TargetField == name)
            {
                var following = field with { Relation = relation with { TargetField = newName } };
                bench.State.Set(bench.State[owner.Key].WithField(field.Name, following));
            }
        }
    }
}
