using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;

namespace MigrationCheck.Rules.Names;

/// <summary>Reports a type, function, schema, policy or other such object that is missing or ambiguous.</summary>
internal sealed class MissingObjectRule : IRule
{
    public RuleDescriptor Descriptor => RuleCatalog.MissingObject;

    public bool LooksAt(Operation operation) => StatementNames.AreIn(operation);

    public void Check(Step step, IOutcomes outcomes)
    {
        var listed = StatementNames.Of(step);
        var uses = listed.Union(ImpliedNames.Of(step, listed)).ToList();
        if (uses.Count == 0)
        {
            return;
        }

        var violations = uses.Where(use => !IsMadeByStatement(step, use, uses)).Select(use => Check(step, use));
        Violation?[] missingParts = [Publications.MissingMember(step), EnumNeighbors.Missing(step)];
        foreach (var violation in violations.Concat(missingParts).OfType<Violation>())
        {
            outcomes.Report(violation);
        }
    }

    private static Violation? Check(Step step, NameUse use)
    {
        // Relations, columns and constraints have rules of their own.
        var isOfOtherRule = use.IsRelation || use.Kind is NameKind.Column or NameKind.Constraint;
        if (isOfOtherRule || use.Role is NameRole.Creates or NameRole.Ensures or NameRole.Provides)
        {
            return null;
        }

        var lookup = StatementNames.Lookup(step);
        if (use.Kind == NameKind.Function && lookup.Overloads(use.Name) is { Count: > 0 } overloads)
        {
            return Signatures.Check(step, use, overloads);
        }

        if (use.IfExists || lookup.Find(use) is not null || new MissingObjects(step).Judge(use) is not { } missing)
        {
            return null;
        }

        // PostgreSQL looks for the composite type of ALTER TYPE ... ADD ATTRIBUTE among the relations.
        var isRelation = StatementNames.OperationsOf(step).Any(operation => IsOnAttributeOf(operation, use));
        return isRelation ? missing with { SqlState = SqlStates.UndefinedTable } : missing;
    }

    private static bool IsOnAttributeOf(Operation operation, NameUse use)
    {
        return use.Kind == NameKind.Type && operation is AttributeOperation change && change.Type == use.Name;
    }

    // The CHECK of a new table may use that table's row type.
    private static bool IsMadeByStatement(Step step, NameUse use, IReadOnlyList<NameUse> uses)
    {
        if (use.Kind != NameKind.Type)
        {
            return false;
        }

        var newTables = StatementNames.OperationsOf(step).OfType<CreateTable>();
        return newTables.Any(create => create.Name.Name == use.Name.Name && !HasColumnOfType(create, use.Name))
            || uses.Any(other => other.Role == NameRole.Provides && other.Name == use.Name);
    }

    private static bool HasColumnOfType(CreateTable create, QualifiedName type) =>
        create.Elements.OfType<ColumnDefinition>().Any(column => column.Type?.Name == type);
}
