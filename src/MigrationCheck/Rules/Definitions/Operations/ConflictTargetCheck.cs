using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Rules.Messages;
using MigrationCheck.Rules.Names;

namespace MigrationCheck.Rules.Definitions.Operations;

/// <summary>Judges whether the table has the key that ON CONFLICT names.</summary>
internal sealed class ConflictTargetCheck : IDefinitionCheck
{
    public bool LooksAt(Operation operation) => operation is Insert { MaySkipRows: true };

    public IEnumerable<Violation> Refusals(Step step)
    {
        if (step is not { Table: { } table, Operation: Insert insert })
        {
            return [];
        }

        var objection = insert switch
        {
            { ConflictConstraint: { } name } => ObjectionToConstraint(step, table, name),
            { ConflictColumns.Count: > 0 } => ObjectionToColumns(step, table, insert),
            { UpdatesOnConflict: true } => new Objection(
                SqlStates.SyntaxError,
                "ON CONFLICT DO UPDATE does not say which key it is about.",
                "Name the key's columns, as in ON CONFLICT (id)."
            ),
            _ => null,
        };
        return objection?.About(Targets.Of(table), step.Catalog) ?? [];
    }

    // The empty prefix means that an unknown step may have created anything, a unique index included.
    private static bool KnowsAllKeys(Step step, Table table) =>
        step.Catalog.KnowsAllParts(table) && !step.Catalog.UnknownNamePrefixes.Contains("");

    private static bool SeemsToKnowAllKeys(Step step, Table table) =>
        KnowsAllKeys(step, table) || (OldDoubt.AllowsWarning(step) && step.SeemsComplete(table));

    private static Objection? ObjectionToConstraint(Step step, Table table, string name)
    {
        var constraint = table.FindConstraint(name);
        if (constraint is { Index: null, Kind: ConstraintKind.Check or ConstraintKind.ForeignKey })
        {
            var problem = $"ON CONFLICT names the {constraint.Description}, which is not a unique key.";
            return new Objection(
                SqlStates.WrongObjectType,
                problem,
                "Name a primary key or a unique constraint."
            ).Given(constraint);
        }

        if (constraint is not null || !SeemsToKnowAllKeys(step, table))
        {
            return null;
        }

        var isIndex = table.Indexes.Any(index => index.Name == name);
        var help = isIndex
            ? "That is an index, so name its columns instead, with its WHERE clause if it has one."
            : "Correct the name, or name the key's columns.";
        var message = $"ON CONFLICT names constraint {name}, which {table.Description} does not have.";
        return new Objection(SqlStates.UndefinedObject, message, help) { IsDoubtful = !KnowsAllKeys(step, table) };
    }

    private static Objection? ObjectionToColumns(Step step, Table table, Insert insert)
    {
        // A column in parentheses is still a plain column, and any other expression has an empty name.
        var columns = insert.ConflictColumns.Where(name => name != "").ToHashSet();
        columns.UnionWith(insert.ConflictExpressions.OfType<ColumnRef>().Select(column => column.Name));
        if (!SeemsToKnowAllKeys(step, table) || columns.Any(name => table.FindColumn(name) is null))
        {
            return null;
        }

        var hasExpression = insert.ConflictExpressions.Any(expression => expression is not ColumnRef);
        var keys = table.Indexes.Where(index => MayBeOver(index, columns, hasExpression)).ToList();
        if (keys.Exists(key => insert.ConflictWhere is not null || !IsPartial(key)))
        {
            return null;
        }

        var listed = string.Join(", ", insert.ConflictColumns.Select(name => name == "" ? "an expression" : name));
        var help = keys is [var partial, ..]
            ? $"Index {partial.Name} is partial, so add WHERE {partial.Shape.Where} after the columns."
            : "Add a unique index on exactly these columns, or name those of an existing key.";
        var message = $"ON CONFLICT ({listed}) matches no unique key of {table.Description}.";
        return new Objection(SqlStates.InvalidColumnReference, message, help)
        {
            IsDoubtful = !KnowsAllKeys(step, table) || step.Catalog.UnknownNamePrefixes.Count > 0,
        };
    }

    private static bool IsPartial(TableIndex index) => index.Shape.Where is { Columns.Count: > 0 };

    /// <summary>Expressions are not compared, because a cast that does nothing may make one a plain column.</summary>
    private static bool MayBeOver(TableIndex index, HashSet<string> columns, bool hasExpression)
    {
        var keys = index.Shape.Keys;
        if (!index.Shape.IsUnique)
        {
            return false;
        }

        var plain = keys.Select(key => key.Column?.Name).OfType<string>();
        if (hasExpression)
        {
            return columns.IsSubsetOf(plain);
        }

        var underCasts = keys.Select(key =>
            key.Column?.Name ?? (key.Expression?.Tree.WithoutCasts as ColumnRef)?.Name ?? ""
        );
        return columns.SetEquals(underCasts);
    }
}
