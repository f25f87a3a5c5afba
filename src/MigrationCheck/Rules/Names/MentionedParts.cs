using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Rules.Names;

/// <summary>
/// Checks the relations, columns and constraints that a statement names without changing them, as COMMENT, GRANT,
/// REINDEX and <c>nextval</c> do.
/// </summary>
internal static class MentionedParts
{
    public static IEnumerable<Violation> MissingRelations(Step step, string help)
    {
        var lookup = StatementNames.Lookup(step);
        foreach (var use in StatementNames.Of(step).Where(use => use.IsRelation && use.MustExist))
        {
            var name = lookup.RelationName(use);
            if (!IsUnlisted(step, use, name) || !step.SeemsMissing(name))
            {
                continue;
            }

            var violation = MissingNames.Relation(step, name, KindOf(use), help);
            yield return use.Table is null ? violation : violation with { SqlState = SqlStates.UndefinedObject };
        }
    }

    public static IEnumerable<Violation> MissingColumnsAndConstraints(Step step)
    {
        var lookup = StatementNames.Lookup(step);
        foreach (var use in StatementNames.Of(step))
        {
            var name = use.Name.Name;
            if (lookup.TableOf(use) is not { } table)
            {
                continue;
            }

            if (use.Kind == NameKind.Column && step.SeemsMissing(table, name))
            {
                yield return MissingNames.Column(step, table, name);
            }
            else if (use.Kind == NameKind.Constraint && LacksConstraint(step, table, name))
            {
                yield return MissingNames.Constraint(step, table, name);
            }
        }
    }

    // A constraint trigger is a constraint too, and a child may have copies under names that are not followed.
    private static bool LacksConstraint(Step step, Table table, string name) =>
        table.Parents is []
        && table.Attachments.All(attachment => attachment.Name != name)
        && step.SeemsToLackConstraint(table, name);

    private static bool IsUnlisted(Step step, NameUse use, QualifiedName name)
    {
        var catalog = step.Catalog;
        if (catalog.FindRelation(name) is not null || catalog.FindType(name) is not null)
        {
            return false;
        }

        var isOnUnknownTable = use.Table is { } table && catalog.FindRelation(table) is not { IsAssumed: false };
        var wasUsedBefore = step.Database.Names.Provided.Contains((use.Kind, name.Name));
        return !isOnUnknownTable
            && !wasUsedBefore
            && !StatementNames.OperationsOf(step).Any(operation => MayMake(operation, name.Name));
    }

    // A default may name the new table itself, or the sequence of one of its serial columns.
    private static bool MayMake(Operation operation, string name) =>
        operation switch
        {
            CreateTable create => name.StartsWith(create.Name.Name, StringComparison.Ordinal) && MayName(create, name),
            AddColumn add => Replay.Changes.Binding.IsSerial(add.Definition) || add.Definition.IsIdentity,
            _ => false,
        };

    private static bool MayName(CreateTable create, string name) =>
        name == create.Name.Name
        || create.Elements.Any(element =>
            element is not ColumnDefinition column || column.IsIdentity || Replay.Changes.Binding.IsSerial(column)
        );

    private static ObjectKind KindOf(NameUse use) =>
        use.Kind switch
        {
            NameKind.View => ObjectKind.View,
            NameKind.Index => ObjectKind.Index,
            NameKind.Sequence => ObjectKind.Sequence,
            _ => ObjectKind.Table,
        };
}
