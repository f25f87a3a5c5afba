using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Clauses;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Rules.Messages;

namespace MigrationCheck.Rules.Definitions.Operations;

/// <summary>Judges the commands that depend on a table's existing constraints, indexes and policies.</summary>
internal sealed class TablePartCheck : IDefinitionCheck
{
    public bool LooksAt(Operation operation) =>
        operation
            is AddConstraint { UsingIndex: not null }
                or ValidateConstraint
                or UseTable { NewDeferral: not null }
                or RewriteTable { MakesUnlogged: not null }
                or SetPolicy { IsNew: false };

    public IEnumerable<Violation> Refusals(Step step)
    {
        if (step.Table is not { } table)
        {
            return [];
        }

        var objection = step.Operation switch
        {
            AddConstraint add => ObjectionToIndex(table.Indexes.FirstOrDefault(index => index.Name == add.UsingIndex)),
            ValidateConstraint validate => ObjectionToValidation(table.FindConstraint(validate.Constraint)),
            UseTable { NewDeferral: { } change } => ObjectionToDeferral(table.FindConstraint(change.Constraint)),
            RewriteTable { MakesUnlogged: { } isUnlogged } => ObjectionToLogging(table, isUnlogged),
            SetPolicy change => ObjectionToPolicyChange(table, change),
            _ => null,
        };
        return objection?.About(Targets.Of(table), step.Catalog) ?? [];
    }

    private static Objection? ObjectionToIndex(TableIndex? index)
    {
        if (index is { Constraint: { } owner })
        {
            var message = $"Index {index.Name} already belongs to a constraint.";
            return new Objection(SqlStates.NotInPrerequisiteState, message, "Create another index.").Given(owner);
        }

        var problem = index?.Shape switch
        {
            { IsUnique: false } => "is not unique",
            { Where: not null } => "is partial",
            { Keys: var keys } when keys.Any(key => key.Expression is not null) => "is on an expression",
            _ => null,
        };
        if (index is null || problem is null)
        {
            return null;
        }

        return new Objection(
            SqlStates.WrongObjectType,
            $"A constraint cannot use {index.Description}, which {problem}.",
            "Use a unique index on plain columns, or keep the index without a constraint."
        ).Given(index);
    }

    private static Objection? ObjectionToValidation(Constraint? constraint)
    {
        if (constraint is not { Index: not null })
        {
            return null;
        }

        var message = $"The {constraint.Description} is always valid, and cannot be validated.";
        return new Objection(SqlStates.WrongObjectType, message, "Remove the command.").Given(constraint);
    }

    private static Objection? ObjectionToDeferral(Constraint? constraint)
    {
        if (constraint is null or { Kind: ConstraintKind.ForeignKey })
        {
            return null;
        }

        var message = $"ALTER CONSTRAINT cannot change when the {constraint.Description} is checked.";
        const string Help = "That works only on a foreign key. Drop the constraint and add it again.";
        return new Objection(SqlStates.WrongObjectType, message, Help).Given(constraint);
    }

    // A permanent table cannot reference an unlogged one.
    private static Objection? ObjectionToLogging(Table table, bool makesUnlogged)
    {
        var obstacle = makesUnlogged
            ? table.ReferencingKeys.FirstOrDefault(key => key.Table != table && key.Table.IsUnlogged is false)
            : table.Constraints.FirstOrDefault(key =>
                key.References?.Table is { IsUnlogged: true } other && other != table
            );
        if (table.IsTemporary)
        {
            var problem = $"Table {table.Name} is temporary, and so is never logged.";
            return new Objection(SqlStates.InvalidTableDefinition, problem, "Remove the command.").Given(table);
        }

        if (obstacle is null)
        {
            return null;
        }

        var message = $"After this, the {obstacle.Description} would lead from a logged table to an unlogged one.";
        const string Help = "Change the other table first, or drop the foreign key.";
        return new Objection(SqlStates.InvalidTableDefinition, message, Help).Given(obstacle);
    }

    private static Objection? ObjectionToPolicyChange(Table table, SetPolicy change)
    {
        if (table.Attachments.OfType<Policy>().FirstOrDefault(policy => policy.Name == change.Name) is not { } altered)
        {
            return null;
        }

        var unfit = PolicyClauses.ClauseThatDoesNotFit(
            altered.Name,
            altered.Command,
            hasUsing: change.Using is not null,
            hasCheck: change.WithCheck is not null
        );
        return unfit is null ? null : new Objection(unfit.SqlState, unfit.Message, unfit.Help).Given(altered);
    }
}
