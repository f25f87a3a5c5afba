using MigrationCheck.Histories;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;
using MigrationCheck.Replay.Procedures;

namespace MigrationCheck.Replay.Changes;

/// <summary>Resolves an operation's names, shows it to the observer, and makes it take effect.</summary>
internal sealed class Applier(Database database, IReplayObserver observer)
{
    // The CREATE TABLE and ADD COLUMN operations that did nothing, and so neither do the constraints written in them.
    private readonly HashSet<Operation> _skipped = new(ReferenceEqualityComparer.Instance);

    private Catalog Catalog => database.Catalog;

    /// <returns>The table that the operation took effect on, if any.</returns>
    public Table? Apply(Operation operation, Site site, Frame frame)
    {
        var step = operation is TableOperation change
            ? Resolve(change, site, frame)
            : new WritableStep(database, site, operation, frame);
        if (
            step is null
            || Redundancy.DoesNothing(step)
            || (operation is AddConstraint { DeclaredIn: { } owner } && _skipped.Contains(owner))
        )
        {
            if (operation is CreateTable or AddColumn)
            {
                _skipped.Add(operation);
            }

            return null;
        }

        _skipped.Remove(operation);
        observer.Before(step);
        if (site.Migration.State != ChangeState.Merged)
        {
            Typos.DoubtWhatWasMeant(step);
        }

        if (step.Table is { } table)
        {
            Register(step, table);
            ApplyToTable(step, table);
        }
        else
        {
            ApplyToDatabase(step);
        }

        return step.Table;
    }

    private WritableStep? Resolve(TableOperation operation, Site site, Frame frame)
    {
        var (name, ifExists, _) = operation.Table;
        var mayBeSkipped = ifExists || frame.IsGuarded;
        var relation = Catalog.FindRelation(name) ?? (mayBeSkipped ? null : FindOffPath(name, site));
        if (relation is View view)
        {
            ViewChanges.Apply(new WritableStep(database, site, operation, frame), view);
        }

        if (
            relation is not (null or Table)
            || (
                relation is null
                && (Catalog.FindType(name) is not null || (mayBeSkipped && !Catalog.MayComeFromOutside(name)))
            )
        )
        {
            return null;
        }

        var table = relation as Table ?? new Table(Catalog.EnsureSchemaFor(name), name.Name) { IsAssumed = true };
        return new WritableStep(database, site, operation, frame)
        {
            Table = table,
            Column = operation is ColumnOperation change ? Step.ColumnOf(table, change.Column) : null,
            TableIsMissing = relation is null && Step.IsMissing(Catalog, site, name),
        };
    }

    /// <summary>What a name means if the search path is not the one that the replay knows.</summary>
    private Relation? FindOffPath(QualifiedName name, Site site)
    {
        var learned = site.Migration.State == ChangeState.Merged ? Catalog.LearnSearchPath(name) : null;
        return learned ?? (Catalog.WasRemoved(name) ? null : Catalog.OutsidePath.Guess(Catalog, name));
    }

    /// <summary>Lists what the operation showed to exist.</summary>
    private void Register(WritableStep step, Table table)
    {
        if (
            table.IsAssumed
            && !table.Name.StartsWith("pg_", StringComparison.Ordinal)
            && step is { Operation: TableOperation { Table.IfExists: false }, Frame.IsGuarded: false }
            && table.Schema.TryAdd(table)
        )
        {
            table.Schema.HasOutsideRelations |=
                !step.TableIsMissing
                && !Builtins.IsSystemOrBookkeeping(table.Name)
                && !Catalog.MayHaveBeenMadeUnseen(table.Name);
        }

        if (step.Column is { IsAssumed: true } column && table.FindColumn(column.Name) is null)
        {
            table.Add(column);
            table.HasUnknownParts |= step.Site.Migration.State == ChangeState.Merged;
        }
    }

    private void ApplyToTable(WritableStep step, Table table)
    {
        if (
            step.Operation
            is not (
                DataOperation
                or ValidateConstraint
                or UseColumn
                or UseTable { BlocksWrites: false }
                or CreateIndex { Concurrently: true }
            )
        )
        {
            database.Transaction.Locked.Add(table);
        }

        switch (step.Operation)
        {
            // PostgreSQL has no command to drop an enum's value, so migrations edit its catalog.
            case DataOperation when table is { Name: "pg_enum", IsAssumed: true }:
                Catalog
                    .Schemas.SelectMany(schema => schema.Types.Values)
                    .OfType<EnumType>()
                    .ToList()
                    .ForEach(type => type.IsDoubtful = true);
                break;
            case DataOperation
                when table is { Name: "pg_attribute" or "pg_constraint" or "pg_type" or "pg_depend", IsAssumed: true }:
                database.Admit(Doubt.Alterations);
                break;
            case DataOperation write:
                DataChanges.Apply(step, table, write);
                break;
            case AddColumn add:
                ColumnChanges.Add(step, table, add.Definition);
                break;
            case ColumnOperation when step.Column is { } column:
                ColumnChanges.Apply(step, column);
                break;
            case AddConstraint add:
                ConstraintChanges.Add(step, table, add);
                break;
            case ConstraintOperation change:
                ConstraintChanges.Apply(step, table, change);
                break;
            case CreateIndex create:
                IndexChanges.Create(step, table, create);
                break;
            case SetParent link:
                Inheritance.Apply(step, table, link);
                break;
            case SetPolicy or CreateTrigger or EnableTrigger or ChangeAttachment:
                AttachmentChanges.Apply(step, table);
                break;
        }
    }

    private void ApplyToDatabase(WritableStep step)
    {
        switch (step.Operation)
        {
            case CreateTable create:
                TableCreation.Apply(step, create);
                break;
            case CreateView create:
                ViewChanges.Create(step, create);
                break;
            case AttachIndex attach
                when (Catalog.FindRelation(attach.Parent), Catalog.FindRelation(attach.Partition))
                    is (TableIndex parent, TableIndex partition):
                Inheritance.AttachIndex(parent, partition);
                break;
            case DropObjects drop:
                ObjectChanges.Drop(step, drop);
                break;
            case MoveObject move:
                ObjectChanges.Move(step, move);
                break;
            case SetSearchPath or MaySetSearchPath or TransactionControl:
                SessionChanges.Apply(step, observer);
                break;
            case SyntaxError
                when step.Site.Migration.State == ChangeState.Merged
                    || step.Frame.Calls.Count > 0
                    || step.Site.Script.HasUnresolvedPlaceholders:
                database.Admit(DynamicText.Reach(step.Site.Statement.Text));
                break;
            case SyntaxError:
                // It will be mended into something unknown. The rows stay as they are, so that it hides no finding.
                database.Admit(DynamicText.Reach(step.Site.Statement.Text) & ~Doubt.Rows);
                break;
            default:
                DefinitionChanges.Apply(step);
                break;
        }
    }
}
