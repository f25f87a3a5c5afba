using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows.Keys;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Changes;

/// <summary>Drops, renames and moves objects of any kind.</summary>
internal static class ObjectChanges
{
    public static void Drop(WritableStep step, DropObjects drop)
    {
        var found = new List<CatalogObject>();
        foreach (var name in drop.Objects)
        {
            if (step.Catalog.Find(name) is { } item)
            {
                // Had it not been there, the statement would have failed.
                item.IsDoubtful &= drop.IfExists || step.Frame.IsGuarded;
                found.Add(item is TableIndex { Constraint: { } owner } ? owner : item);
            }
            else if (name.IsRelation && step.Catalog.OutsidePath.Guess(step.Catalog, name.Name) is { } meant)
            {
                new DropPlan([meant]).MayHaveRun();
            }
            else if (name.Kind == ObjectKind.Routine)
            {
                // The argument types may be spelled in a way that was not matched.
                step.Catalog.FindRoutines(name.Name)
                    .ToList()
                    .ForEach(routine => routine.IsDoubtful |= routine.Signature.Count == name.Arguments?.Count);
            }
        }

        // What CASCADE takes along is unknown when the object is, or when calls of a routine could not be told apart.
        if (
            drop.Cascade
            && (
                (found.Count < drop.Objects.Count && !drop.IfExists)
                || drop.Objects[0].Kind == ObjectKind.Extension
                || found.Exists(item =>
                    item.IsAssumed || (item is Routine routine && routine.Schema.Routines[routine.Name].Count > 1)
                )
            )
        )
        {
            step.Database.Admit(Doubt.Alterations);
        }

        // What goes with a table is named in that table's finding.
        var gone = drop.Cascade && found.TrueForAll(item => item is View or Routine) ? new DropPlan(found).All : found;
        step.Database.Deploy.DroppedViews.AddRange(
            gone.OfType<View>()
                .Where(view => !step.Catalog.IsNew(view) && step.Frame.Calls.Count == 0)
                .Select(view => (view, step.Site))
        );
        Remove(step, found);
    }

    /// <summary>Removes objects with all that depends on them. Without CASCADE, PostgreSQL only succeeds if those were gone already.</summary>
    public static void Remove(WritableStep step, IReadOnlyList<CatalogObject> objects)
    {
        if (objects.Count == 0)
        {
            return;
        }

        var all = new DropPlan(objects).All;
        var tables = all.OfType<Table>().ToHashSet();
        foreach (var item in all)
        {
            KeepWhatItProved(step, item, tables);
        }

        foreach (var item in all.Where(item => !item.IsDropped))
        {
            NoteRemoval(step, item);
            item.Drop();
        }
    }

    /// <summary>Clears a name that a statement takes: if the statement ran, what was listed under it was gone.</summary>
    public static void MakeRoom(WritableStep step, Schema schema, string name)
    {
        if (schema.Relations.GetValueOrDefault(name) is { } stale)
        {
            Remove(step, [stale is TableIndex { Constraint: { } owner } ? owner : stale]);
        }

        schema.NoteTaken(name);
    }

    public static void Move(WritableStep step, MoveObject move)
    {
        switch (step.Catalog.Find(move.Object))
        {
            case Schema schema:
                schema.Name = move.NewName ?? schema.Name;
                break;
            case TableIndex { Constraint: { } constraint } index when move.NewName is { } name:
                FreeName(step, index);
                constraint.Rename(name);
                break;
            case SchemaObject item:
                Move(
                    step,
                    item,
                    move.NewSchema is null
                        ? item.Schema
                        : step.Catalog.EnsureSchemaFor(new QualifiedName(move.NewSchema, "")),
                    move.NewName ?? item.Name
                );
                break;
            case null when move.Object.IsRelation && !(move.IfExists && step.Catalog.IsSurelyAbsent(move.Object.Name)):
                // Something unknown now has the new name.
                var target = new QualifiedName(
                    move.NewSchema ?? move.Object.Name.Schema,
                    move.NewName ?? move.Object.Name.Name
                );
                step.Catalog.EnsureSchemaFor(target).NoteFreed(target.Name, when: null);
                break;
        }
    }

    private static void Move(WritableStep step, SchemaObject item, Schema schema, string name)
    {
        if (item is Relation relation && (schema != item.Schema || name != item.Name))
        {
            MakeRoom(step, schema, name);
            FreeName(step, relation);
        }

        if (item is Table leaving)
        {
            step.Database.Deploy.NoteLeaving(leaving);
        }

        if (item is Table or View or EnumType)
        {
            step.Database.Deploy.NoteRename(item, step.Site);
        }

        if (item is Table table && schema != table.Schema)
        {
            foreach (var constraint in table.AllConstraints)
            {
                table.Schema.CountConstraintName(constraint.Name, -1);
                schema.CountConstraintName(constraint.Name, 1);
            }

            var sequences = table
                .Columns.SelectMany(column => column.Dependents)
                .Select(dependency => dependency.Dependent)
                .OfType<Sequence>();
            table.Indexes.Concat<Relation>(sequences).ToList().ForEach(owned => owned.Move(schema, owned.Name));
        }

        item.IsDoubtful |= step.Catalog.IsConditional;
        item.Move(schema, name);
        if (item is Table arrived)
        {
            step.Database.Deploy.NoteArrival(arrived, step.Site);
        }
    }

    private static void FreeName(WritableStep step, Relation relation) =>
        relation.Schema.NoteFreed(relation.Name, step.Catalog.IsConditional ? null : step.Catalog.Now);

    private static void NoteRemoval(WritableStep step, CatalogObject item)
    {
        switch (item)
        {
            case Relation relation:
                FreeName(step, relation);
                break;
            case Column column:
                step.Database.Deploy.Narrowed.Add(column.Table);
                step.Database.Deploy.PerhapsKept.UnionWith(
                    step.Catalog.IsConditional && !column.IsNeverNull ? [(column.Table, column.Name)] : []
                );
                column.Table.HasUnknownParts |= step.Catalog.IsConditional;
                break;
            case Constraint constraint:
                constraint.Table.HasUnknownParts |= step.Catalog.IsConditional;
                if (constraint.Kind == ConstraintKind.NotNull)
                {
                    constraint.Columns[0].Requirement = null;
                }

                break;
        }
    }

    /// <summary>Until the deploy ends or the rows change, they still satisfy a constraint that was just dropped.</summary>
    private static void KeepWhatItProved(WritableStep step, CatalogObject item, HashSet<Table> droppedTables)
    {
        switch (item)
        {
            case Table dropped:
                step.Database.Deploy.NoteLeaving(dropped);
                break;
            case Column column when !droppedTables.Contains(column.Table):
                step.Database.Deploy.Remember(column);
                break;
            case Constraint { Index: null } constraint when !droppedTables.Contains(constraint.Table):
                constraint.Columns.ToList().ForEach(step.Database.Deploy.Remember);
                step.Rows.Note(constraint.Table, group =>
                    (
                        constraint.Holds && step.Rows.Accepts(constraint, group) is not Constant and var accepts
                            ? group.Assuming(accepts)
                            : group
                    ) with
                    {
                        IsArbitrary = false,
                    }
                );
                break;
            case TableIndex { Table: { } table, Shape.IsUnique: true, IsDoubtful: false } index
                when !droppedTables.Contains(table):
                step.Rows.Note(table, group =>
                    group with
                    {
                        Keys = [.. group.Keys, Uniqueness.KeyOf(step.Rows, index.Shape, group)],
                    }
                );
                break;
        }
    }
}
