using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Rules.Fixes;

namespace MigrationCheck.Rules.Drops;

/// <summary>Writes the fixes for drops and renames. Each is null where it cannot be written.</summary>
internal static class DropFixes
{
    /// <summary>Drops what stands in the way of a DROP.</summary>
    public static Rewrite? DropBlockersFirst(Step step, DropPlan plan)
    {
        if (step.Text is null)
        {
            return null;
        }

        var statements = plan.Blockers.Select(blocker => DropStatement(blocker.Dependent)).ToList();
        return statements.Contains(null) ? null : new Rewrite { Before = [.. statements.OfType<string>()] };
    }

    /// <summary>Turns a DROP INDEX into a drop of the constraint that owns the index.</summary>
    public static Rewrite? DropConstraintInstead(Step step, DropObjects drop, Constraint constraint)
    {
        if (step.Text is not { } text || drop.Objects.Count != 1)
        {
            return null;
        }

        var isInUse = new DropPlan([constraint]).Blockers.Count > 0;
        return isInUse ? null : Rewrite.Replacing(text, DropConstraint(constraint));
    }

    /// <summary>Leaves a view under the old name of a relation, after the statement that renames it.</summary>
    public static Rewrite? ViewUnderOldName(IReadOnlyDeploy deploy, Relation relation, Statement rename)
    {
        var oldName = deploy.DeployedName(relation);
        var givesFinalName = rename.Operations is [MoveObject move] && (move.NewName ?? oldName.Name) == relation.Name;
        if (!givesFinalName)
        {
            return null;
        }

        // The view would stand in the way of a later change to the table's columns.
        if (
            relation is Table table
            && (deploy.TablesThatLostColumns.Contains(table) || table.Columns.Any(deploy.Retyped.Contains))
        )
        {
            return null;
        }

        return new Rewrite { After = [$"CREATE VIEW {Identifier.Quote(oldName)} AS SELECT * FROM {relation.SqlName}"] };
    }

    // Dropping a column or a table would lose data, which is no fix to suggest.
    private static string? DropStatement(CatalogObject item) =>
        item switch
        {
            Constraint constraint => DropConstraint(constraint),
            View view => DropView(view),
            Attachment attachment => DropAttachment(attachment),
            _ => null,
        };

    private static string DropConstraint(Constraint constraint) =>
        $"ALTER TABLE {constraint.Table.SqlName} DROP CONSTRAINT {Identifier.Quote(constraint.Name)}";

    private static string DropView(View view)
    {
        var kind = view.IsMaterialized ? "MATERIALIZED VIEW" : "VIEW";
        var cascade = view.Dependents.Any(dependency => !dependency.IsAutomatic) ? " CASCADE" : "";
        return $"DROP {kind} IF EXISTS {view.SqlName}{cascade}";
    }

    private static string DropAttachment(Attachment attachment)
    {
        var kind = attachment is Policy ? "POLICY" : "TRIGGER";
        return $"DROP {kind} {Identifier.Quote(attachment.Name)} ON {attachment.Table.SqlName}";
    }
}
