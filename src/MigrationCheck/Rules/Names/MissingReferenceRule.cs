using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Rules.Messages;

namespace MigrationCheck.Rules.Names;

internal sealed class MissingReferenceRule : IRule
{
    public RuleDescriptor Descriptor => RuleCatalog.MissingReference;

    public bool LooksAt(Operation operation) => operation is AddConstraint { References: not null };

    public void Check(Step step, IOutcomes outcomes)
    {
        if (
            step
            is not { Operation: AddConstraint { References: { } target }, Frame.IsGuarded: false, Table: { } table }
        )
        {
            return;
        }

        var violation = step.Catalog.FindRelation(target.Table) switch
        {
            null when step.IsMissing(target.Table) => MissingTable(step, table, target.Table),
            Table referenced when step.Catalog.KnowsAllParts(referenced) => MissingKey(step, table, referenced, target),
            _ => null,
        };
        if (violation is not null)
        {
            outcomes.Report(violation);
        }
    }

    private static Violation MissingTable(Step step, Table table, QualifiedName name) =>
        new(
            Targets.Of(step.Catalog, name),
            $"A foreign key on {table.DisplayName} references table {name}, which does not exist{MissingNames.Why(step.Catalog, name, ObjectKind.Table)}"
        )
        {
            TargetIsMissing = true,
            Remedy = MissingNames.Respell(
                step,
                name.Name,
                step.Catalog.TableNamesBeside(name),
                "Correct the name, or create that table first."
            ),
        };

    private static Violation? MissingKey(Step step, Table table, Table referenced, ForeignKeyTarget target)
    {
        var start = $"A foreign key on {table.DisplayName} references {referenced.DisplayName}";
        if (target.Columns.FirstOrDefault(name => step.IsMissing(referenced, name)) is { } missing)
        {
            var names = referenced.Columns.Select(column => column.Name);
            return MissingColumnRule.Missing(step, referenced, missing) with
            {
                Message = $"{start}.{missing}, which does not exist{Phrases.Suggestion(missing, names)}",
            };
        }

        var columns = target.Columns.Select(name => Step.ColumnOf(referenced, name)).ToList();
        var hasKey =
            columns.Count == 0
                ? referenced.PrimaryKey is not null
                : referenced.Indexes.Any(index => index.Shape.IsKeyOver(columns));
        if (hasKey || step.Catalog.UnknownNamePrefixes.Contains("") || columns.Exists(column => column.IsAssumed))
        {
            return null;
        }

        var problem =
            columns.Count == 0
                ? ", which has no primary key"
                : $" ({string.Join(", ", target.Columns)}), which is no primary key or unique key";
        return new Violation(Targets.Of(referenced, columns, null), $"{start}{problem}.")
        {
            Remedy = () => new Remedy("Reference a key of that table, or give it this key first."),
        };
    }
}
