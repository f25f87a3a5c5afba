using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Rules.Messages;

namespace MigrationCheck.Rules.Names;

/// <summary>Reports a rename whose old name does not exist, or whose new name is taken.</summary>
internal sealed class BadRenameRule : IRule
{
    private const string CorrectOldName = "Correct the old name.";

    public RuleDescriptor Descriptor => RuleCatalog.BadRename;

    public bool LooksAt(Operation operation) =>
        operation is RenameColumn or RenameConstraint or RenameEnumLabel or MoveObject
        || StatementNames.AreIn(operation);

    public void Check(Step step, IOutcomes outcomes)
    {
        if (step.Frame.IsGuarded)
        {
            return;
        }

        var violation = step.Operation switch
        {
            RenameColumn rename when step.Table is { } table => CheckColumn(step, table, rename),
            RenameConstraint rename when step.Table is { } table => CheckConstraint(step, table, rename),
            RenameEnumLabel rename => CheckLabel(step, rename),
            MoveObject move => CheckMove(step, move),
            StatementStarts => CheckOtherRename(step),
            _ => null,
        };
        if (violation is not null)
        {
            outcomes.Report(violation);
        }
    }

    private static Violation? CheckColumn(Step step, Table table, RenameColumn rename)
    {
        if (step.SeemsMissing(table, rename.Column))
        {
            return MissingNames.Column(step, table, rename.Column);
        }

        return NameIsTaken(step, Targets.Of(table, rename.Column), table.FindColumn(rename.NewName));
    }

    private static Violation? CheckConstraint(Step step, Table table, RenameConstraint rename)
    {
        var target = Targets.Of(table) with { Name = rename.Constraint };
        if (table.FindConstraint(rename.Constraint) is { } constraint)
        {
            // A key's index is renamed along with it, so its new name must be free in the whole schema too.
            var relation = constraint.Index?.Schema.Relations.GetValueOrDefault(rename.NewName);
            CatalogObject? holder = table.FindConstraint(rename.NewName);
            var sqlState = relation is null ? SqlStates.DuplicateObject : SqlStates.DuplicateTable;
            return NameIsTaken(step, target, holder ?? relation) is { } clash
                ? clash with
                {
                    SqlState = sqlState,
                }
                : null;
        }

        if (!step.SeemsToLackConstraint(table, rename.Constraint))
        {
            return null;
        }

        var names = table.AllConstraints.Select(other => other.Name).ToList();
        var suggestion = Phrases.Suggestion(rename.Constraint, names);
        var violation = new Violation(
            target,
            $"Table {table.DisplayName} has no constraint {rename.Constraint}{suggestion}"
        )
        {
            SqlState = SqlStates.UndefinedObject,
            Remedy = SpellingFixes.Respell(step, rename.Constraint, names, CorrectOldName),
        };
        return violation.WarningUnless(step.Catalog.KnowsAllParts(table));
    }

    private static Violation? CheckLabel(Step step, RenameEnumLabel rename)
    {
        if (step.Catalog.FindType(rename.Type) is not EnumType type || !step.SeemsThere(type))
        {
            return null;
        }

        var target = Targets.Of(type);
        var isSure = step.Catalog.IsCertain(type);
        if (!type.Labels.Contains(rename.Label))
        {
            if (!isSure && !OldDoubt.LooksMisspelt(rename.Label, type.Labels))
            {
                return null;
            }

            var suggestion = Phrases.Suggestion(rename.Label, type.Labels);
            return new Violation(target, $"Type {type.DisplayName} has no value '{rename.Label}'{suggestion}")
            {
                SqlState = SqlStates.InvalidParameterValue,
            }.WarningUnless(isSure);
        }

        if (type.Labels.Contains(rename.NewLabel))
        {
            return new Violation(target, $"Type {type.DisplayName} already has the value '{rename.NewLabel}'.")
            {
                SqlState = SqlStates.DuplicateObject,
            }.WarningUnless(isSure);
        }

        return null;
    }

    private static Violation? CheckOtherRename(Step step) =>
        TakenNames.InTheWayOfRename(step) is var (renamed, holder)
            ? NameIsTaken(step, Targets.Of(renamed), holder)
            : null;

    private static Violation? CheckMove(Step step, MoveObject move)
    {
        if (step.Catalog.Find(move.Object) is Schema schema && move.NewName is { } newName)
        {
            // The schema public may have been dropped outside the history.
            return newName == Schema.Public
                ? null
                : NameIsTaken(step, Targets.Of(schema), step.Catalog.FindSchema(newName));
        }

        if (step.Catalog.Find(move.Object) is SchemaObject item)
        {
            var mayDoNothing = move.IfExists && !step.Catalog.IsCertain(item);
            var clash = mayDoNothing ? null : NameIsTaken(step, Targets.Of(item), HolderOfNewName(step, move, item));
            var isPlainType = item is UserType { Attributes: [] };
            return isPlainType && clash is not null ? clash with { SqlState = SqlStates.DuplicateObject } : clash;
        }

        if (move.IfExists || !move.Object.IsRelation || !step.SeemsMissing(move.Object.Name))
        {
            return null;
        }

        return MissingNames.Relation(step, move.Object.Name, move.Object.Kind, CorrectOldName);
    }

    private static CatalogObject? HolderOfNewName(Step step, MoveObject move, SchemaObject item)
    {
        var schema = move.NewSchema is null ? item.Schema : step.Catalog.FindSchema(move.NewSchema);
        var staysInPlace = move.NewName is null && schema == item.Schema;
        if (schema is null || staysInPlace)
        {
            return null;
        }

        var name = move.NewName ?? item.Name;
        return item switch
        {
            Table or View => TakenNames.HolderForRelation(schema, name),
            Relation => schema.Relations.GetValueOrDefault(name),
            UserType => TakenNames.HolderForType(schema, name),
            Routine routine => TakenNames.RoutineIn(schema, name, routine.Signature),
            _ => null,
        };
    }

    /// <param name="holder">What has the new name already, if anything.</param>
    private static Violation? NameIsTaken(Step step, Target renamed, CatalogObject? holder)
    {
        if (holder is null || !step.SeemsThere(holder))
        {
            return null;
        }

        var violation = new Violation(renamed, $"{renamed} cannot take the name of {holder.Description}, which exists.")
        {
            SqlState = MissingNames.ClashState(holder),
            Remedy = () => new Remedy("Choose another name, or first drop or rename what has it."),
        };
        return violation.WarningUnless(step.Catalog.IsCertain(holder));
    }
}
