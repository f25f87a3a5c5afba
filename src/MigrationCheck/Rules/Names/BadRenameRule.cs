using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Rules.Messages;

namespace MigrationCheck.Rules.Names;

internal sealed class BadRenameRule : IRule
{
    public RuleDescriptor Descriptor => RuleCatalog.BadRename;

    public bool LooksAt(Operation operation) =>
        operation is RenameColumn or RenameConstraint or RenameEnumLabel or MoveObject;

    public void Check(Step step, IOutcomes outcomes)
    {
        var violation = step.Frame.IsGuarded
            ? null
            : (step.Operation, step.Table) switch
            {
                (RenameColumn rename, { } table) => step.IsMissing(table, rename.Column)
                    ? MissingColumnRule.Missing(step, table, rename.Column)
                    : Taken(step, Targets.Of(table, rename.Column), table.FindColumn(rename.NewName)),
                (RenameConstraint rename, { } table) => Constraint(step, table, rename),
                (MoveObject move, _) => Move(step, move),
                (RenameEnumLabel rename, _)
                    when step.Catalog.FindType(rename.Type) is EnumType type && step.Catalog.IsCertain(type) => Label(
                    type,
                    rename
                ),
                _ => null,
            };
        if (violation is not null)
        {
            outcomes.Report(violation);
        }
    }

    private static Violation? Taken(Step step, Target renamed, CatalogObject? holder) =>
        holder is not null && step.Catalog.IsCertain(holder)
            ? new Violation(renamed, $"{renamed} cannot take the name of {holder.Description}, which exists.")
            {
                Remedy = () => new Remedy("Choose another name, or first drop or rename what has it."),
            }
            : null;

    private static Violation? Constraint(Step step, Table table, RenameConstraint rename)
    {
        var target = Targets.Of(table) with { Name = rename.Constraint };
        if (table.FindConstraint(rename.Constraint) is { } constraint)
        {
            return Taken(
                step,
                target,
                table.FindConstraint(rename.NewName)
                    ?? (CatalogObject?)constraint.Index?.Schema.Relations.GetValueOrDefault(rename.NewName)
            );
        }

        var names = table.AllConstraints.Select(other => other.Name).ToList();
        return step.Catalog.KnowsAllParts(table) && !step.Site.Script.HasUnresolvedPlaceholders
            ? new Violation(
                target,
                $"Table {table.DisplayName} has no constraint {rename.Constraint}{Phrases.Suggestion(rename.Constraint, names)}"
            )
            {
                Remedy = MissingNames.Respell(step, rename.Constraint, names, "Correct the old name."),
            }
            : null;
    }

    private static Violation? Move(Step step, MoveObject move)
    {
        var (kind, name, _) = move.Object;
        if (step.Catalog.Find(move.Object) is SchemaObject item)
        {
            var schema = move.NewSchema is null ? item.Schema : step.Catalog.FindSchema(move.NewSchema);
            CatalogObject? holder = item switch
            {
                _ when move.NewName is null && schema == item.Schema => null,
                Relation => schema?.Relations.GetValueOrDefault(move.NewName ?? item.Name),
                UserType => schema?.Types.GetValueOrDefault(move.NewName ?? item.Name),
                _ => null,
            };
            return move.IfExists && !step.Catalog.IsCertain(item) ? null : Taken(step, Targets.Of(item), holder);
        }

        return move is { IfExists: false, Object.IsRelation: true } && step.IsMissing(name)
            ? MissingNames.Relation(step, name, kind, "Correct the old name.")
            : null;
    }

    private static Violation? Label(EnumType type, RenameEnumLabel rename) =>
        !type.Labels.Contains(rename.Label)
            ? new Violation(
                Targets.Of(type),
                $"Type {type.DisplayName} has no value '{rename.Label}'{Phrases.Suggestion(rename.Label, type.Labels)}"
            )
        : type.Labels.Contains(rename.NewLabel)
            ? new Violation(Targets.Of(type), $"Type {type.DisplayName} already has the value '{rename.NewLabel}'.")
        : null;
}
