using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Replay.Changes;

/// <summary>Applies RENAME TO and SET SCHEMA to objects of any kind.</summary>
internal static class ObjectMoves
{
    public static void Apply(WritableStep step, MoveObject move)
    {
        switch (step.Catalog.Find(move.Object))
        {
            case Schema schema:
                schema.Name = move.NewName ?? schema.Name;
                break;
            case TableIndex { Constraint: { } constraint } index when move.NewName is { } name:
                // An index and its constraint share one name.
                ObjectChanges.FreeName(step, index);
                constraint.Rename(name);
                break;
            case SchemaObject item:
                Move(step, item, SchemaAfter(step.Catalog, move, item), move.NewName ?? item.Name);
                break;
            case null when move.Object.IsRelation:
                MoveUnknownRelation(step.Catalog, move);
                break;
        }
    }

    private static Schema SchemaAfter(Catalog catalog, MoveObject move, SchemaObject item) =>
        move.NewSchema is null ? item.Schema : catalog.EnsureSchemaFor(new QualifiedName(move.NewSchema, Name: ""));

    private static void Move(WritableStep step, SchemaObject item, Schema schema, string name)
    {
        var changesPlace = schema != item.Schema || name != item.Name;
        if (item is Relation relation && changesPlace)
        {
            ObjectChanges.MakeRoom(step, schema, name);
            ObjectChanges.FreeName(step, relation);
        }

        var deploy = step.Database.Deploy;
        var table = item as Table;
        if (table is not null)
        {
            deploy.NoteLeaving(table);
        }

        if (item is Table or View or EnumType)
        {
            deploy.NoteRename(item, step.Site);
        }

        if (table is not null && schema != table.Schema)
        {
            MoveParts(table, schema);
        }

        item.IsDoubtful |= step.Catalog.IsConditional;
        item.Move(schema, name);
        if (table is not null)
        {
            deploy.NoteArrival(table, step.Site);
        }
    }

    /// <summary>A table takes its constraints, its indexes and its columns' sequences along to a new schema.</summary>
    private static void MoveParts(Table table, Schema schema)
    {
        foreach (var constraint in table.AllConstraints)
        {
            table.Schema.CountConstraintName(constraint.Name, change: -1);
            schema.CountConstraintName(constraint.Name, change: 1);
        }

        var sequences = table
            .Columns.SelectMany(column => column.Dependents)
            .Select(dependency => dependency.Dependent)
            .OfType<Sequence>();
        foreach (var owned in table.Indexes.Concat<Relation>(sequences))
        {
            owned.Move(schema, owned.Name);
        }
    }

    private static void MoveUnknownRelation(Catalog catalog, MoveObject move)
    {
        var oldName = move.Object.Name;
        if (move.IfExists && catalog.IsSurelyAbsent(oldName))
        {
            return;
        }

        // Something unknown now has the new name. A name that was freed at no known time is never called missing.
        var newName = new QualifiedName(move.NewSchema ?? oldName.Schema, move.NewName ?? oldName.Name);
        catalog.EnsureSchemaFor(newName).NoteFreed(newName.Name, when: null);
    }
}
