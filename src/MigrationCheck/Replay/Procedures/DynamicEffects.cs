using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Replay.Procedures;

/// <summary>
/// Gives up the knowledge that a statement with unknown parts could make false, and no more.
/// After <c>EXECUTE 'DROP TABLE log_' || suffix</c>, only tables whose names start with <c>log_</c> are in doubt.
/// </summary>
internal static class DynamicEffects
{
    public static void ApplyDoubt(Database database, Statement statement)
    {
        foreach (var operation in statement.Operations)
        {
            AdmitSideEffects(database.Catalog, operation);
        }

        var reach = StatementReach.Of(statement.Text);
        if (reach == Doubt.None)
        {
            return;
        }

        var mayReachFurther = statement.Operations.Count == 0;
        foreach (var operation in statement.Operations)
        {
            var isConfined = TryConfine(database, operation);
            mayReachFurther |= !isConfined;
        }

        if (mayReachFurther)
        {
            database.ApplyDoubt(reach);
        }
    }

    /// <summary>Admits the effects that leave relations and rows as they are, and so have no reach.</summary>
    private static void AdmitSideEffects(Catalog catalog, Operation operation)
    {
        switch (operation)
        {
            case MaySetSearchPath set:
                AdmitSearchPath(catalog, set.Schemas, set.IsForOneRole);
                break;
            case SetSearchPath { Schemas: { } schemas }:
                AdmitSearchPath(catalog, schemas, isForOneRole: false);
                break;
            case CreateTrigger { OrReplace: true } replace:
                DoubtAttachments(catalog, replace.Table, replace.Name);
                break;
        }
    }

    private static void AdmitSearchPath(Catalog catalog, IReadOnlyList<string> path, bool isForOneRole)
    {
        var knownNames = catalog.Schemas.Select(schema => schema.Name);
        var fitting = path.SelectMany(written => knownNames.Where(name => PartialNames.Fits(written, name)));
        catalog.OutsidePath.NoteSearchPath([.. fitting], isForOneRole);
    }

    /// <summary>Doubts only the objects that the known parts of the operation's names fit.</summary>
    /// <returns>False when the operation may reach further than those.</returns>
    private static bool TryConfine(Database database, Operation operation)
    {
        var catalog = database.Catalog;
        switch (operation)
        {
            case DataOperation write:
                return TryConfineWrite(database, write);
            case CreateTable create:
                AdmitNewRelation(catalog, create.Name.Name);
                return true;
            case CreateView { OrReplace: false } create:
                AdmitNewRelation(catalog, create.Name.Name);
                return true;
            case CreateSequence create:
                AdmitNewRelation(catalog, create.Name.Name);
                return true;
            case CreateIndex create:
                AdmitIndex(catalog, create);
                return true;
            case DropObjects { Cascade: false } drop when drop.Objects[0].Kind != ObjectKind.Schema:
                var candidates = drop.Objects.SelectMany(name => PartialNames.ObjectsFitting(catalog, name));
                new DropPlan(candidates).MarkDoubtful();
                return true;
            case MoveObject { Object.IsRelation: true, NewName: { } newName } move:
                return TryConfineRename(catalog, move.Object, newName);
            case DropNotNull drop:
                DoubtNotNull(catalog, drop);
                return true;
            case AddConstraint { DeclaredIn: CreateTable }:
            case CallRoutine or NewerSyntax or NeedsAutocommit or SessionOperation or UseTable or UseColumn:
                return true;
            case AddColumn add:
                AdmitUnknownParts(catalog, add.Table);
                return true;
            case AddConstraint add:
                AdmitUnknownParts(catalog, add.Table);
                AdmitNewName(catalog, add.Name ?? add.Table.Name.Name);
                return true;
            case DropConstraint { Cascade: false } drop:
                AdmitUnknownParts(catalog, drop.Table);
                DoubtConstraints(catalog, drop);
                return true;
            case ChangeAttachment change:
                DoubtAttachments(catalog, change.Table, change.Name);
                return true;
            default:
                return false;
        }
    }

    private static bool TryConfineWrite(Database database, DataOperation write)
    {
        // A trigger or rule could write to other tables too.
        if (database.Catalog.FindTable(write.Table.Name) is not { Attachments: [] } table)
        {
            return false;
        }

        foreach (var member in table.WithDescendants())
        {
            database.Rows.Forget(member);
            if (write is Update)
            {
                foreach (var column in member.Columns)
                {
                    column.LastBackfill = database.Catalog.Now;
                }
            }
        }

        return true;
    }

    private static bool TryConfineRename(Catalog catalog, ObjectName oldName, string newName)
    {
        foreach (var item in PartialNames.ObjectsFitting(catalog, oldName))
        {
            item.IsDoubtful = true;
        }

        if (oldName.Kind != ObjectKind.Index)
        {
            return false;
        }

        AdmitNewName(catalog, newName);
        return true;
    }

    private static void AdmitNewRelation(Catalog catalog, string name)
    {
        AdmitNewName(catalog, name);
        foreach (var schema in catalog.Schemas)
        {
            schema.DoubtFreedNames(freed => PartialNames.Fits(name, freed));
        }
    }

    private static void AdmitNewName(Catalog catalog, string name) =>
        catalog.UnknownNamePrefixes.Add(PartialNames.KnownPrefix(name));

    private static void AdmitIndex(Catalog catalog, CreateIndex create)
    {
        // A generated name starts with the table's.
        AdmitNewName(catalog, create.Name ?? create.Table.Name.Name);
        if (create.Index.IsUnique)
        {
            AdmitUnknownParts(catalog, create.Table);
        }
    }

    private static void AdmitUnknownParts(Catalog catalog, TableName name)
    {
        foreach (var table in FamiliesFitting(catalog, name))
        {
            table.HasUnknownParts = true;
        }
    }

    private static void DoubtNotNull(Catalog catalog, DropNotNull drop)
    {
        foreach (var column in PartialNames.TablesFitting(catalog, drop.Table).SelectMany(table => table.Columns))
        {
            if (column.NotNull is { } notNull && PartialNames.Fits(drop.Column, column.Name))
            {
                notNull.IsDoubtful = true;
            }
        }
    }

    private static void DoubtConstraints(Catalog catalog, DropConstraint drop)
    {
        foreach (var constraint in FamiliesFitting(catalog, drop.Table).SelectMany(table => table.Constraints))
        {
            if (PartialNames.Fits(drop.Constraint, constraint.Name))
            {
                constraint.IsDoubtful = true;
                constraint.Index?.IsDoubtful = true;
            }
        }
    }

    private static void DoubtAttachments(Catalog catalog, TableName tableName, string name)
    {
        foreach (
            var attachment in PartialNames.TablesFitting(catalog, tableName).SelectMany(table => table.Attachments)
        )
        {
            attachment.IsDoubtful |= PartialNames.Fits(name, attachment.Name);
        }
    }

    private static IEnumerable<Table> FamiliesFitting(Catalog catalog, TableName name) =>
        PartialNames.TablesFitting(catalog, name).SelectMany(table => table.WithDescendants());
}
