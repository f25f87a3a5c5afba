using MigrationCheck.Histories;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Procedures;
using MigrationCheck.Replay.Transactions;

namespace MigrationCheck.Replay.Changes;

/// <summary>Resolves an operation's names, shows it to the observer, and makes it take effect.</summary>
internal sealed class Applier(Database database, IReplayObserver observer)
{
    // When CREATE TABLE or ADD COLUMN does nothing, the constraints that are written in it do nothing either.
    private readonly HashSet<Operation> _skippedDeclarations = new(ReferenceEqualityComparer.Instance);

    private Catalog Catalog => database.Catalog;

    /// <returns>The table that the operation took effect on, if any.</returns>
    public Table? Apply(Operation operation, Site site, Frame frame)
    {
        if (frame.CodeGuard != CodeGuard.None && !IsInSkippedDeclaration(operation))
        {
            IfItRuns.Show(new Step(database, site, operation, frame), observer);
        }

        var step = Resolve(operation, site, frame);
        if (step is null || Redundancy.DoesNothing(step) || IsInSkippedDeclaration(operation))
        {
            if (operation is CreateTable or AddColumn)
            {
                _skippedDeclarations.Add(operation);
            }

            if (step is not null && TransactionEffects.RemainderOf(step) is { } remainder)
            {
                Apply(remainder, site, frame);
            }

            return null;
        }

        _skippedDeclarations.Remove(operation);
        observer.Before(step);
        database.WriteLog.Note(step, database.Transaction);
        TransactionEffects.Apply(step);
        Departures.NoteBefore(step);
        if (site.Migration.State != ChangeState.Merged)
        {
            Typos.DoubtWhatWasMeant(step);
        }

        if (step.Table is { } table)
        {
            StandIns.ListTargets(step, table);
            ApplyToTable(step, table);
        }
        else
        {
            ApplyToDatabase(step);
        }

        return step.Table;
    }

    private bool IsInSkippedDeclaration(Operation operation) =>
        operation is AddConstraint { DeclaredIn: { } declaration } && _skippedDeclarations.Contains(declaration);

    /// <summary>Finds the table and column that an operation names. One on a view is applied at once.</summary>
    /// <returns>Null when nothing is left to do.</returns>
    private WritableStep? Resolve(Operation operation, Site site, Frame frame)
    {
        if (operation is not TableOperation { Table: var target })
        {
            return new WritableStep(database, site, operation, frame);
        }

        var name = target.Name;
        var mayBeSkipped = target.IfExists || frame.IsGuarded;
        var relation = Catalog.FindRelation(name);
        if (relation is null && !mayBeSkipped)
        {
            relation = FindOffSearchPath(name, site);
        }

        if (relation is View view)
        {
            ViewChanges.Apply(new WritableStep(database, site, operation, frame), view);
            return null;
        }

        var table = relation is null ? StandInFor(name, mayBeSkipped) : relation as Table;
        if (table is null)
        {
            return null;
        }

        return new WritableStep(database, site, operation, frame)
        {
            Table = table,
            Column = operation is ColumnOperation change ? Step.ColumnOf(table, change.Column) : null,
            TableIsMissing = relation is null && Step.IsMissing(Catalog, site, name),
        };
    }

    /// <summary>What a name means if the search path is not the one that the replay knows.</summary>
    private Relation? FindOffSearchPath(QualifiedName name, Site site)
    {
        if (site.Migration.State == ChangeState.Merged && Catalog.LearnSearchPath(name) is { } learned)
        {
            return learned;
        }

        return Catalog.WasRemoved(name) ? null : Catalog.OutsidePath.Guess(Catalog, name);
    }

    /// <summary>A table for a name that is not listed; null if it names a type or the operation is skipped.</summary>
    private Table? StandInFor(QualifiedName name, bool mayBeSkipped)
    {
        if (Catalog.FindType(name) is not null)
        {
            return null;
        }

        if (mayBeSkipped && !Catalog.MayComeFromOutside(name))
        {
            return null;
        }

        return new Table(Catalog.EnsureSchemaFor(name), name.Name) { IsAssumed = true };
    }

    private void ApplyToTable(WritableStep step, Table table)
    {
        switch (step.Operation)
        {
            // PostgreSQL has no command to drop an enum's value, so migrations edit its catalog.
            case DataOperation when table is { Name: "pg_enum", IsAssumed: true }:
                DoubtAllEnums();
                break;
            case DataOperation when DefinesOtherObjects(table):
                database.ApplyDoubt(Doubt.Alterations);
                break;
            case DataOperation write:
                DataChanges.Apply(step, table, write);
                break;
            case AddColumn add:
                ColumnCreation.Add(step, table, add);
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
            case UseTable { NewDeferral: { } change }:
                ConstraintChanges.SetDeferral(table, change.Constraint, change.Deferral);
                break;
            case RewriteTable { MakesUnlogged: { } isUnlogged }:
                table.IsUnlogged = Catalog.IsConditional ? null : isUnlogged;
                break;
            case SetParent link:
                Inheritance.Apply(step, table, link);
                break;
            case SetPolicy or CreateTrigger or EnableTrigger or ChangeAttachment:
                AttachmentChanges.Apply(step, table);
                break;
        }
    }

    private static bool DefinesOtherObjects(Table table) =>
        table is { Name: "pg_attribute" or "pg_constraint" or "pg_type" or "pg_depend", IsAssumed: true };

    private void DoubtAllEnums()
    {
        foreach (var type in Catalog.Schemas.SelectMany(schema => schema.Types.Values).OfType<EnumType>())
        {
            type.IsDoubtful = true;
        }
    }

    private void ApplyToDatabase(WritableStep step)
    {
        switch (step.Operation)
        {
            case CreateTable create:
                TableCreation.Apply(step, create);
                OnCommit.Arrange(step, create);
                break;
            case CreateView create:
                ViewChanges.Create(step, create);
                break;
            case AttachIndex attach:
                Inheritance.AttachIndex(Catalog, attach);
                break;
            case DropObjects drop:
                ObjectChanges.Drop(step, drop);
                break;
            case MoveObject move:
                ObjectMoves.Apply(step, move);
                break;
            case SetSearchPath or MaySetSearchPath or TransactionControl:
                SessionChanges.Apply(step, observer);
                break;
            case SyntaxError:
                database.ApplyDoubt(ReachOfUnparsedStatement(step));
                break;
            default:
                DefinitionChanges.Apply(step);
                break;
        }
    }

    private static Doubt ReachOfUnparsedStatement(Step step)
    {
        var reach = StatementReach.Of(step.Site.Statement.Text);
        var mayRunAsWritten =
            step.Site.Migration.State == ChangeState.Merged
            || step.Frame.Calls.Count > 0
            || step.Site.Script.HasUnresolvedPlaceholders;

        // Otherwise it will be mended into something unknown. The rows stay as they are, so that it hides no finding.
        return mayRunAsWritten ? reach : reach & ~Doubt.Rows;
    }
}
