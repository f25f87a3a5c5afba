using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Changes;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;
using MigrationCheck.Rules.Messages;

namespace MigrationCheck.Rules.Constraints;

/// <summary>A unique index that a step builds, in terms of the values that the rows hold before that step.</summary>
internal sealed class UniqueKey(Table table, IndexShape shape, string? name)
{
    public Table Table { get; } = table;

    public IndexShape Shape { get; } = shape;

    /// <summary>The columns that its keys read.</summary>
    public List<Column> Columns { get; } = [.. shape.Keys.SelectMany(key => key.Reads).Distinct()];

    public Target Target => Targets.Of(Table, Columns, name);

    /// <summary>Its keys as messages show them, such as <c>(team_id, lower(email))</c>.</summary>
    public string DisplayName => $"({string.Join(", ", Shape.Keys)})";

    public static IEnumerable<UniqueKey> BuiltBy(Step step, Table table) =>
        step.Operation switch
        {
            CreateIndex create => [new UniqueKey(table, create.Index.Bind(table), create.Name)],
            AddConstraint { UsingIndex: null, Index: { } index } add =>
            [
                new UniqueKey(table, index.Bind(table), add.Name),
            ],
            AlterType change when step.Column is { } column => Rebuilt(step, table, column, change),
            _ => [],
        };

    /// <summary>The unique indexes on a column whose type changes, with the converted value in its place.</summary>
    private static IEnumerable<UniqueKey> Rebuilt(Step step, Table table, Column column, AlterType change)
    {
        if (MergingExpression(step, column, change) is not { } expression)
        {
            yield break;
        }

        var converted = new BoundKey(Column: null, expression.Bind(table));
        foreach (var index in table.Indexes)
        {
            var shape = index.Shape;
            if (shape.IsUnique && shape.Keys.Any(key => key.Column == column))
            {
                var keys = shape.Keys.Select(key => key.Column == column ? converted : key);
                yield return new UniqueKey(table, shape with { Keys = [.. keys] }, index.Name);
            }
        }
    }

    /// <summary>
    /// The expression by which values are compared after a type change that may make different values equal.
    /// For a change from <c>text</c> to <c>citext</c>, for example, it is <c>lower(email)</c>.
    /// </summary>
    private static WrittenExpr? MergingExpression(Step step, Column column, AlterType change)
    {
        var newType = step.Catalog.Resolve(change.Type).Base;
        if (change.Converts)
        {
            return change.Using;
        }

        if (column.Type?.Base is not { } oldType)
        {
            return null;
        }

        var value = new ColumnRef(Qualifier: null, column.Name);
        if (newType is { Name: "citext", IsArray: false } && oldType.Name != "citext")
        {
            var lower = new Call(new QualifiedName("pg_catalog", "lower"), [value]);
            return new WrittenExpr(lower, SqlText.Of($"lower({column.SqlName})"));
        }

        if (TypeConversion.Loss(oldType, newType) is not null)
        {
            return new WrittenExpr(new Cast(value, change.Type), SqlText.Of($"{column.SqlName}::{newType}"));
        }

        return null;
    }
}
