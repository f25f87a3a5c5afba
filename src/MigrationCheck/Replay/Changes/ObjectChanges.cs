using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Replay.Changes;

/// <summary>Drops objects of any kind, with what depends on them.</summary>
internal static class ObjectChanges
{
    public static void Drop(WritableStep step, DropObjects drop)
    {
        var found = new List<CatalogObject>();
        foreach (var name in drop.Objects)
        {
            if (step.Catalog.Find(name) is not { } item)
            {
                DoubtWhatMayBeMeant(step.Catalog, name);
                continue;
            }

            // Had it not been there, the statement would have failed.
            if (!drop.IfExists && !step.Frame.IsGuarded)
            {
                item.IsDoubtful = false;
            }

            found.Add(OwnerOrSelf(item));
        }

        if (drop.Cascade && MayHaveUnknownDependents(drop, found))
        {
            step.Database.ApplyDoubt(Doubt.Alterations);
        }

        NoteDroppedViews(step, drop, found);
        Remove(step, found);
    }

    /// <summary>
    /// Removes objects with all that depends on them. That is right without CASCADE too,
    /// because PostgreSQL then only succeeds if the dependents were gone already.
    /// </summary>
    public static void Remove(WritableStep step, IReadOnlyList<CatalogObject> objects)
    {
        if (objects.Count == 0)
        {
            return;
        }

        var removed = new DropPlan(objects).All;
        LastingFacts.KeepBeforeDrop(step, removed);
        foreach (var item in removed)
        {
            // An earlier object may have taken this one along, as a column does its default.
            if (!item.IsDropped)
            {
                NoteRemoval(step, item);
                step.Database.Names.NoteRemoval(item, step.Catalog.IsConditional);
                item.Drop();
            }
        }
    }

    /// <summary>Clears a name that a statement takes: if the statement ran, what had that name was gone.</summary>
    public static void MakeRoom(WritableStep step, Schema schema, string name)
    {
        if (schema.Relations.GetValueOrDefault(name) is { } stale)
        {
            Remove(step, [OwnerOrSelf(stale)]);
        }

        schema.NoteTaken(name);
    }

    /// <summary>Notes that a relation gives up its name.</summary>
    public static void FreeName(WritableStep step, Relation relation)
    {
        relation.Schema.NoteFreed(relation.Name, when: step.Catalog.IsConditional ? null : step.Catalog.Now);
        if (relation is Table or View && relation.Schema.Name != Schema.Temporary)
        {
            step.Catalog.RemovedNames.Add(RemovedName.Of(relation, step.Site));
        }
    }

    // An index that belongs to a constraint is removed by removing the constraint.
    private static CatalogObject OwnerOrSelf(CatalogObject item) =>
        item is TableIndex { Constraint: { } owner } ? owner : item;

    /// <summary>A name that was not found may still stand for something that the catalog lists.</summary>
    private static void DoubtWhatMayBeMeant(Catalog catalog, ObjectName name)
    {
        if (name.IsRelation && catalog.OutsidePath.Guess(catalog, name.Name) is { } offSearchPath)
        {
            new DropPlan([offSearchPath]).MarkDoubtful();
        }
        else if (name is { Kind: ObjectKind.Routine, Arguments: { } arguments })
        {
            // The argument types may be spelled in a way that was not matched.
            foreach (var overload in catalog.FindRoutines(name.Name))
            {
                overload.IsDoubtful |= overload.Signature.Count == arguments.Count;
            }
        }
    }

    private static bool MayHaveUnknownDependents(DropObjects drop, List<CatalogObject> found)
    {
        var dropsUnknownObject = found.Count < drop.Objects.Count && !drop.IfExists;
        if (dropsUnknownObject || drop.Objects[0].Kind == ObjectKind.Extension)
        {
            return true;
        }

        // Calls of an overloaded routine cannot always be told apart, so some of its callers may not be recorded.
        return found.Exists(item => item.IsAssumed || IsOverloadedRoutine(item));
    }

    private static bool IsOverloadedRoutine(CatalogObject item) =>
        item is Routine routine && routine.Schema.Routines[routine.Name].Count > 1;

    private static void NoteDroppedViews(WritableStep step, DropObjects drop, List<CatalogObject> found)
    {
        var isInRoutine = step.Frame.Calls.Count > 0;
        if (isInRoutine)
        {
            return;
        }

        // The views that go with a table are named in that table's finding, so they are not noted here.
        var includesDependents = drop.Cascade && found.TrueForAll(item => item is View or Routine);
        var dropped = includesDependents ? new DropPlan(found).All : found;
        foreach (var view in dropped.OfType<View>())
        {
            if (!step.Catalog.IsNew(view))
            {
                step.Database.Deploy.DroppedViews.Add((view, step.Site));
            }
        }
    }

    private static void NoteRemoval(WritableStep step, CatalogObject item)
    {
        switch (item)
        {
            case Relation relation:
                FreeName(step, relation);
                break;
            case Column column:
                NoteColumnRemoval(step, column);
                break;
            case Constraint constraint:
                NoteConstraintRemoval(step, constraint);
                break;
        }
    }

    private static void NoteColumnRemoval(WritableStep step, Column column)
    {
        var deploy = step.Database.Deploy;
        deploy.TablesThatLostColumns.Add(column.Table);
        if (!column.Table.IsTemporary)
        {
            step.Catalog.RemovedNames.Add(RemovedName.Of(column, step.Site));
        }

        if (!step.Catalog.IsConditional)
        {
            return;
        }

        column.Table.HasUnknownParts = true;
        if (!column.IsNeverNull)
        {
            deploy.PerhapsKept.Add((column.Table, column.Name));
        }
    }

    private static void NoteConstraintRemoval(WritableStep step, Constraint constraint)
    {
        constraint.Table.HasUnknownParts |= step.Catalog.IsConditional;
        if (constraint.Kind == ConstraintKind.NotNull)
        {
            constraint.Columns[0].Requirement = null;
        }
    }
}
