using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Changes;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;
using MigrationCheck.Replay.Procedures;
using MigrationCheck.Replay.Rows.Keys;
using MigrationCheck.Replay.Rows.Solving;
using MigrationCheck.Rules.Fixes;
using MigrationCheck.Rules.Messages;
using MigrationCheck.Rules.Preflight;

namespace MigrationCheck.Rules.Constraints;

internal sealed class UniqueRule : IRule
{
    public RuleDescriptor Descriptor => RuleCatalog.UniqueFails;

    public bool LooksAt(Operation operation) =>
        operation is CreateIndex { Index.IsUnique: true } or AddConstraint { Index.IsUnique: true } or AlterType;

    public void Check(Step step, IOutcomes outcomes)
    {
        if (
            step.Table is not { } table
            || !step.Rows.MayHoldRows(table)
            || step.Frame.Swallows(ErrorConditions.UniqueViolation)
        )
        {
            return;
        }

        foreach (var (shape, name) in Built(step, table))
        {
            List<Column> columns = [.. shape.Keys.SelectMany(key => key.Reads).Distinct()];
            var target = Targets.Of(table, columns, name);
            if (
                !table
                    .Family(step.Only || !table.IsPartitioned)
                    .Any(holder => Uniqueness.MayRepeat(step.Rows, holder, shape.For(holder)))
            )
            {
                outcomes.Prove(
                    target,
                    $"no two rows of {table.DisplayName} can share ({string.Join(", ", shape.Keys)})."
                );
            }
            else if (!KeyPreparation.IsSeen(step, table, shape, columns))
            {
                outcomes.Report(Report(step, table, shape, target, columns));
                return;
            }
        }
    }

    /// <summary>The unique indexes that the step builds, in terms of the values before it.</summary>
    private static IEnumerable<(IndexShape Shape, string? Name)> Built(Step step, Table table) =>
        step.Operation switch
        {
            CreateIndex create => [(create.Index.Bind(table), create.Name)],
            AddConstraint { UsingIndex: null, Index: { } index } add => [(index.Bind(table), add.Name)],
            AlterType change
                when step.Column is { } column && Merged(step, column, change)?.Bind(table) is { } merged =>
                from index in table.Indexes
                where
                    index.Shape.IsUnique
                    && step.Catalog.IsCertain(index)
                    && index.Shape.Keys.Any(key => key.Column == column)
                select (
                    index.Shape with
                    {
                        Keys =
                        [
                            .. index.Shape.Keys.Select(key => key.Column == column ? new BoundKey(null, merged) : key),
                        ],
                    },
                    (string?)index.Name
                ),
            _ => [],
        };

    /// <summary>What tells a column's values apart after a type change that visibly makes some of them equal.</summary>
    private static WrittenExpr? Merged(Step step, Column column, AlterType change)
    {
        var (type, value) = (step.Catalog.Resolve(change.Type).Base, new ColumnRef(null, column.Name));
        return change.Using?.Tree.WithoutCasts switch
        {
            Call { Function.Name: "left" or "round" or "trunc" or "floor" or "date_trunc" } => change.Using,
            _ when change.Converts => Preparation.ForConversion(change) ? null : change.Using,
            _ when column.Type is null => null,
            _ when type is { Name: "citext", IsArray: false } && column.Type.Base.Name != "citext" => new WrittenExpr(
                new Call(new QualifiedName("pg_catalog", "lower"), [value]),
                SqlText.Of($"lower({column.SqlName})")
            ),
            _ when TypeConversion.Loss(column.Type.Base, type) is not null => new WrittenExpr(
                new Cast(value, change.Type),
                SqlText.Of($"{column.SqlName}::{type}")
            ),
            _ => null,
        };
    }

    private static Violation Report(Step step, Table table, IndexShape shape, Target target, List<Column> columns)
    {
        var keys = shape.Keys.Select(key => key.Column?.SqlName ?? key.ToString()).ToList();
        var isSameInAll =
            columns.Count > 0
            && step.Rows.Of(table) is [var only]
            && shape.Where is null
            && columns.TrueForAll(column => only[column] is Constant);
        var filters = keys.Where(_ => !shape.NullsNotDistinct)
            .Select(key => $"{key} IS NOT NULL")
            .Concat(shape.Where is null ? [] : [$"({shape.Where})"])
            .ToList();
        var where = filters.Count == 0 ? "" : $" WHERE {string.Join(" AND ", filters)}";
        var source =
            columns.Count > 0
            && shape
                .Keys.Select(key => key.Expression)
                .Append(shape.Where)
                .All(expression => Preflights.CanRun(step, expression))
                ? Preflights.Untouched(step, table, [.. shape.Reads.Distinct()])
                : null;
        var canDelete =
            step.Text is not null
            && columns.Count > 0
            && !table.IsPartitioned
            && !table.ReferencingKeys.Any()
            && !columns.Exists(step.Catalog.IsNew)
            && !columns.Exists(step.Database.Deploy.Retyped.Contains);
        var repeats =
            $"SELECT ctid FROM (SELECT ctid, row_number() OVER (PARTITION BY {string.Join(", ", keys)}) AS n FROM {table.SqlName}{where}) AS repeated WHERE n > 1";
        var fix = canDelete
            ? new Rewrite { Before = [$"DELETE FROM {table.SqlName} WHERE ctid IN (\n  {repeats})"] }
            : null;
        var key = $"({string.Join(", ", shape.Keys)})";
        return new Violation(
            target,
            isSameInAll
                    ? $"{key} becomes unique in {table.DisplayName} while every row has the same value there, so the statement fails if there are two rows."
                : step.Operation is AlterType
                    ? $"Changing the type of {step.Column?.DisplayName} rebuilds its unique index, which fails if two existing rows share {key}."
                : $"{key} becomes unique in {table.DisplayName}, which fails if two existing rows share a value."
        )
        {
            Columns = columns,
            Preflight = source is null
                ? null
                : Preflights.Exists(
                    $"SELECT 1 FROM {source}{where} GROUP BY {string.Join(", ", keys)} HAVING count(*) > 1"
                ),
            Remedy = () =>
                new Remedy(
                    isSameInAll
                        ? "Give each row its own value first."
                        : $"Merge or remove the duplicates first.{(fix is null ? "" : " This keeps an arbitrary one of each and deletes the others.")}",
                    fix
                ),
        };
    }
}
