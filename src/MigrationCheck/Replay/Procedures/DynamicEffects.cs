using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Replay.Procedures;

/// <summary>Gives up the knowledge that a statement with unknown parts could make false, and no more.</summary>
internal static class DynamicEffects
{
    public static void Admit(Database database, Statement statement)
    {
        foreach (var operation in statement.Operations)
        {
            AdmitSideEffects(database.Catalog, operation);
        }

        var reach = DynamicText.Reach(statement.Text);
        if (
            reach != Doubt.None
            && (
                statement.Operations.Count == 0
                || !statement.Operations.Aggregate(true, (soFar, operation) => Confine(database, operation) & soFar)
            )
        )
        {
            database.Admit(reach);
        }
    }

    // These leave relations and rows as they are, so they have no reach.
    private static void AdmitSideEffects(Catalog catalog, Operation operation)
    {
        if (((operation as MaySetSearchPath)?.Schemas ?? (operation as SetSearchPath)?.Schemas) is { } path)
        {
            var schemas = path.SelectMany(written =>
                catalog.Schemas.Select(schema => schema.Name).Where(name => Fits(written, name))
            );
            catalog.OutsidePath.Admit([.. schemas], operation is MaySetSearchPath { IsForOneRole: true });
        }
        else if (operation is CreateTrigger { OrReplace: true } replace)
        {
            DoubtAttachments(catalog, replace.Table.Name.Name, replace.Name);
        }
    }

    private static void DoubtAttachments(Catalog catalog, string table, string name) =>
        Tables(catalog, table)
            .SelectMany(each => each.Attachments)
            .ToList()
            .ForEach(part => part.IsDoubtful |= Fits(name, part.Name));

    /// <summary>Doubts only the objects that the known parts of the names fit. False when the operation may reach further.</summary>
    private static bool Confine(Database database, Operation operation)
    {
        var catalog = database.Catalog;
        switch (operation)
        {
            case DataOperation write when catalog.FindTable(write.Table.Name) is { Attachments: [] } written:
                foreach (var table in written.Family())
                {
                    database.Rows.Forget(table);
                    table
                        .Columns.ToList()
                        .ForEach(column => column.LastBackfill = write is Update ? catalog.Now : column.LastBackfill);
                }

                return true;
            case CreateTable create:
                return MayCreate(catalog, create.Name.Name);
            case CreateView { OrReplace: false } create:
                return MayCreate(catalog, create.Name.Name);
            case CreateSequence create:
                return MayCreate(catalog, create.Name.Name);
            case CreateIndex create:
                return MayCreate(catalog, create.Name ?? create.Table.Name.Name)
                    && (!create.Index.IsUnique || MayChange(catalog, create.Table.Name.Name, static _ => []));
            case DropObjects { Cascade: false } drop when drop.Objects[0].Kind != ObjectKind.Schema:
                new DropPlan(drop.Objects.SelectMany(name => Fitting(catalog, name))).MayHaveRun();
                return true;
            case MoveObject { Object.IsRelation: true, NewName: { } name } move:
                Fitting(catalog, move.Object).ToList().ForEach(item => item.IsDoubtful = true);
                return move.Object.Kind == ObjectKind.Index && MayCreate(catalog, name);
            case DropNotNull relax:
                Tables(catalog, relax.Table.Name.Name)
                    .SelectMany(table => table.Columns)
                    .Where(column => Fits(relax.Column, column.Name))
                    .ToList()
                    .ForEach(column => column.NotNull?.IsDoubtful = true);
                return true;
            case AddConstraint { DeclaredIn: CreateTable }
            or CallRoutine
            or NewerSyntax
            or NeedsAutocommit
            or UseTable
            or UseColumn:
                return true;
            case AddColumn or AddConstraint:
                return operation is TableOperation add
                    && MayChange(catalog, add.Table.Name.Name, static _ => [])
                    && (add is AddColumn || MayCreate(catalog, (add as AddConstraint)?.Name ?? add.Table.Name.Name));
            case DropConstraint { Cascade: false } drop:
                return MayChange(catalog, drop.Table.Name.Name, table =>
                    table.Constraints.Where(constraint => Fits(drop.Constraint, constraint.Name))
                );
            case ChangeAttachment change:
                DoubtAttachments(catalog, change.Table.Name.Name, change.Name);
                return true;
            default:
                return false;
        }
    }

    private static bool MayCreate(Catalog catalog, string name)
    {
        catalog.UnknownNamePrefixes.Add(Prefix(name));
        return true;
    }

    private static bool MayChange(Catalog catalog, string name, Func<Table, IEnumerable<Constraint>> mayDrop)
    {
        foreach (var table in Tables(catalog, name).SelectMany(table => table.Family()))
        {
            table.HasUnknownParts = true;
            foreach (var constraint in mayDrop(table))
            {
                constraint.IsDoubtful = true;
                constraint.Index?.IsDoubtful = true;
            }
        }

        return true;
    }

    private static IEnumerable<Table> Tables(Catalog catalog, string name) =>
        Fitting(catalog, new ObjectName(ObjectKind.Table, new QualifiedName(null, name))).OfType<Table>();

    private static IEnumerable<CatalogObject> Fitting(Catalog catalog, ObjectName name) =>
        catalog
            .Schemas.SelectMany(schema => schema.Dependents)
            .Select(member => member.Dependent)
            .Where(item =>
                Fits(name.Name.Name, item.Name)
                && (name.Kind, item) switch
                {

                    (ObjectKind.Table, Table)
                    or
                    (ObjectKind.View, View)
                    or
                    (ObjectKind.Index, TableIndex)
                    or (ObjectKind.Sequence, Sequence) => true,
                    (ObjectKind.Type, UserType) or (ObjectKind.Routine, Routine) => true,
                    _ => false,
                }
            );

    // PostgreSQL cuts names to 63 bytes, which may leave only the start of the stand-in.
    private static string Prefix(string written) =>
        written.IndexOf(DynamicText.Hole, StringComparison.Ordinal) is >= 0 and var hole ? written[..hole]
        : written.Length >= 63 ? written[..(63 - DynamicText.Hole.Length)]
        : written;

    private static bool Fits(string written, string name) =>
        Prefix(written) is var prefix && prefix == written
            ? name == written
            : name.StartsWith(prefix, StringComparison.Ordinal);
}
