using MigrationCheck.Histories.Frameworks.Django.Models;

namespace MigrationCheck.Histories.Frameworks.Django.Operations;

/// <summary>
/// Looks up the models, fields and indexes that operations name, as Django does before it sends anything. A name that
/// is not found is listed. If it is surely missing, a statement that fails on it is sent too.
/// </summary>
internal sealed class NameLookup(Workbench bench)
{
    /// <summary>For the model that an operation works on, or that a relation points at.</summary>
    public void RequireModel(Model model)
    {
        if (!bench.State.IsComplete || bench.State.Has(model.Key))
        {
            return;
        }

        bench.Sender.NoteRefusal($"no migration creates the model {model.Key}");
        if (bench.State.IsExact && !bench.Sender.Database.Schema.HasBaseline)
        {
            bench.Sender.FailOnTable(bench.Tables.NameOf(model));
        }
    }

    /// <summary>Django only follows a relation when it makes the column or the join table.</summary>
    public void RequireTarget(Model owner, Field field)
    {
        var isFollowed = bench.Migrates(owner) && (field.IsForeignKey || field.HasJoinTable);
        if (!isFollowed || field.Relation?.Target is not { } target || bench.State.Has(target))
        {
            return;
        }

        if (IsFullyKnown(target.App) && !MayExistUnlisted(target))
        {
            RequireModel(bench.State[target]);
        }
    }

    /// <summary>For an operation that may send no SQL with the field's column in it.</summary>
    public void RequireField(Model model, string name)
    {
        if (!bench.Tables.Lacks(model, name))
        {
            return;
        }

        bench.Editor.NoteMissingField(model, name);
        if (model.IsMigrated)
        {
            bench.Sender.FailOnColumn(bench.Tables.NameOf(model), name);
        }
    }

    public void RequireIndex(Model model, string name)
    {
        if (bench.State.IsComplete && !model.IsPresumed && !model.Definitions.ContainsKey(name))
        {
            bench.Sender.NoteRefusal($"the model {model.Key} has no index {name}");
        }
    }

    // Where no dependency orders them, Django may run more of another app's migrations first than we have.
    private bool IsFullyKnown(string app)
    {
        var paths = bench.Project.PathsOf(app);
        return app == bench.App || (paths.Count > 0 && bench.State.AppliedPaths.IsSupersetOf(paths));
    }

    private bool MayExistUnlisted(ModelKey key)
    {
        // Which model stands for users may be a guess, and so may a label that one of Django's own apps has too.
        var isWellKnown = key == bench.Project.UserModel || !OutsideModels.Presume(key).Fields.IsEmpty;
        return isWellKnown || MayBeJoinModel(key);
    }

    // For the many-to-many field "tags" of Item, Django makes a model Item_tags.
    private bool MayBeJoinModel(ModelKey key)
    {
        var separators = Enumerable.Range(0, key.Name.Length).Where(position => key.Name[position] == '_');
        return separators.Any(position => bench.State.Has(new ModelKey(key.App, key.Name[..position])));
    }
}
