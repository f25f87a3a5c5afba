using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Clauses;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Rules.Definitions.Clauses;

/// <summary>Judges the commands that need their column or relation to be in a certain state.</summary>
internal static class Prerequisites
{
    public static IEnumerable<Objection> ObjectionsTo(ColumnCommand command, Subject subject)
    {
        // What a child table takes over from its parent's identity differs between versions.
        if (subject.Table is not { Parents.Count: 0 } table || table.FindColumn(command.Column ?? "") is not { } column)
        {
            yield break;
        }

        var isMet = command.NeedsIdentity ? column.IsIdentity : column.Generated is not null;
        if (!isMet)
        {
            var needed = command.NeedsIdentity ? "an identity column" : "a generated column";
            var message = $"{command.Command} does not work on {column.DisplayName}, which is not {needed}.";
            const string Help = "A default, also that of a serial column, is changed with SET or DROP DEFAULT.";
            yield return new Objection(SqlStates.NotInPrerequisiteState, message, Help).Given(column);
        }
        else if (command.Command == "DROP EXPRESSION" && column.IsVirtual)
        {
            var message = $"DROP EXPRESSION does not work on {column.DisplayName}, which is virtual.";
            yield return new Objection(SqlStates.FeatureNotSupported, message, "Drop the column.").Given(column);
        }
    }

    public static IEnumerable<Objection> ObjectionsTo(RefreshClause refresh, Subject subject)
    {
        if (subject.Existing is not { } relation)
        {
            yield break;
        }

        if (relation is not View { IsMaterialized: true })
        {
            var sqlState = relation is Table { IsForeign: false }
                ? SqlStates.FeatureNotSupported
                : SqlStates.WrongObjectType;
            var message = $"REFRESH does not work on {relation.Description}, which is not a materialized view.";
            yield return new Objection(sqlState, message, "Remove the statement.").Given(relation);
            yield break;
        }

        var hasKey = relation.Dependents.Any(dependency => dependency.Dependent is TableIndex { Shape.IsUnique: true });
        if (refresh.Concurrently && !hasKey)
        {
            var message = $"REFRESH CONCURRENTLY needs a unique index on {relation.Description}, which has none.";
            const string Help = "Create a unique index on its columns first, or remove CONCURRENTLY.";
            var objection = new Objection(SqlStates.NotInPrerequisiteState, message, Help)
            {
                IsDoubtful = subject.Catalog.UnknownNamePrefixes.Count > 0,
            };
            yield return objection.Given(relation);
        }
    }

    public static IEnumerable<Objection> ObjectionsTo(ReplicaIdentityIndex identity, Subject subject)
    {
        if (subject.Table?.Indexes.FirstOrDefault(index => index.Name == identity.Index) is not { } index)
        {
            yield break;
        }

        const string Help = "Use a unique index over NOT NULL columns, without WHERE and not deferrable.";
        var start = $"The replica identity cannot use {index.Description}, which";
        var shape = index.Shape;
        var isPlain = shape.Where is null && shape.Keys.All(key => key.Column is not null);
        if (!shape.IsUnique)
        {
            yield return new Objection(SqlStates.WrongObjectType, $"{start} is not unique.", Help).Given(index);
        }
        else if (!isPlain || index.Constraint is { Deferral: not Deferral.NotDeferrable })
        {
            var message = $"{start} is partial, deferrable or on an expression.";
            yield return new Objection(SqlStates.FeatureNotSupported, message, Help).Given(index);
        }
    }
}
