using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Rules.Messages;

namespace MigrationCheck.Rules.Names;

/// <summary>Reports a foreign key whose referenced table, column or key does not exist.</summary>
internal sealed class MissingReferenceRule : IRule
{
    public RuleDescriptor Descriptor => RuleCatalog.MissingReference;

    public bool LooksAt(Operation operation) => operation is AddConstraint { References: not null };

    public void Check(Step step, IOutcomes outcomes)
    {
        if (step.Frame.IsGuarded || step.Table is not { } table)
        {
            return;
        }

        if (step.Operation is not AddConstraint { References: { } target })
        {
            return;
        }

        var violation = step.Catalog.FindRelation(target.Table) switch
        {
            null when step.SeemsMissing(target.Table) => MissingTable(step, table, target.Table),
            Table parent when step.SeemsComplete(parent) => MissingColumn(step, table, parent, target)
                ?? MissingKey(step, table, parent, target),
            _ => null,
        };
        if (violation is not null)
        {
            outcomes.Report(violation);
        }
    }

    private static Violation MissingTable(Step step, Table table, QualifiedName name)
    {
        const string Help = "Correct the name, or create that table first.";
        var explanation = MissingNames.Explanation(step.Catalog, name, ObjectKind.Table);
        var message = $"{KeyReferences(table)} table {name}, which does not exist{explanation}";
        var violation = new Violation(Targets.Of(step.Catalog, name), message)
        {
            TargetIsMissing = true,
            Remedy = SpellingFixes.Respell(step, name.Name, step.Catalog.TableNamesBeside(name), Help),
        };
        return violation.WarningUnless(step.IsMissing(name));
    }

    private static Violation? MissingColumn(Step step, Table table, Table parent, ForeignKeyTarget target)
    {
        if (target.Columns.FirstOrDefault(name => step.SeemsMissing(parent, name)) is not { } missing)
        {
            return null;
        }

        var suggestion = Phrases.Suggestion(missing, parent.Columns.Select(column => column.Name));
        var message = $"{KeyReferences(table)} {parent.DisplayName}.{missing}, which does not exist{suggestion}";
        var violation = MissingNames.Column(step, parent, missing) with { Message = message };
        return violation.WarningUnless(step.Catalog.KnowsAllParts(parent));
    }

    private static Violation? MissingKey(Step step, Table table, Table parent, ForeignKeyTarget target)
    {
        var columns = target.Columns.Select(name => Step.ColumnOf(parent, name)).ToList();
        var meansPrimaryKey = columns.Count == 0;
        var hasKey = meansPrimaryKey
            ? parent.PrimaryKey is not null
            : parent.Indexes.Any(index => index.Shape.IsKeyOver(columns));
        if (hasKey || !step.Catalog.KnowsAllParts(parent))
        {
            return null;
        }

        // The empty prefix means that an unknown step may have created anything, a unique index included.
        if (step.Catalog.UnknownNamePrefixes.Contains("") || columns.Exists(column => column.IsAssumed))
        {
            return null;
        }

        var problem = meansPrimaryKey
            ? ", which has no primary key"
            : $" ({string.Join(", ", target.Columns)}), which is no primary key or unique key";
        var message = $"{KeyReferences(table)} {parent.DisplayName}{problem}.";
        return new Violation(Targets.Of(parent, columns, name: null), message)
        {
            SqlState = meansPrimaryKey ? SqlStates.UndefinedObject : SqlStates.InvalidForeignKey,
            Remedy = () => new Remedy("Reference a key of that table, or give it this key first."),
        };
    }

    private static string KeyReferences(Table table) => $"A foreign key on {table.DisplayName} references";
}
