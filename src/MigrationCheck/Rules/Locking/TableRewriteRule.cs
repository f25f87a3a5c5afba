using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;
using MigrationCheck.Rules.Fixes;
using MigrationCheck.Rules.Messages;

namespace MigrationCheck.Rules.Locking;

internal sealed class TableRewriteRule : IRule
{
    private const int MaxInlining = 4;

    public RuleDescriptor Descriptor => RuleCatalog.TableRewrite;

    public bool LooksAt(Operation operation) => operation is AddColumn or AlterType or SetGenerated or RewriteTable;

    public void Check(Step step, IOutcomes outcomes)
    {
        if (step.Table is not { } table || !Locks.Matter(step, table))
        {
            return;
        }

        var (column, cause, remedy) = step.Operation switch
        {
            AddColumn add when CauseOf(step, add.Definition) is { } why => (
                add.Definition.Name,
                $"Adding {add.Definition.Name} {why}",
                LateDefault(step, table, add.Definition)
            ),
            AlterType change when step.Column is { Type: { } old } && Rewrites(step, change, old) => (
                change.Column,
                $"Changing {change.Column} from {old} to {step.Catalog.Resolve(change.Type)}",
                new Remedy("On a large table, add a column of the new type, fill it in batches, and switch over.")
            ),
            SetGenerated { Expression: not null } set => (set.Column, $"Changing the expression of {set.Column}", null),
            RewriteTable rewrite => (null, rewrite.Command, null),
            _ => (null, null, null),
        };
        if (cause is not null)
        {
            outcomes.Report(
                new Violation(
                    Targets.Of(table) with
                    {
                        Column = column,
                    },
                    $"{cause} rewrites {table.DisplayName}, and reads and writes wait until that is done."
                )
                {
                    Remedy = () => remedy ?? new Remedy("On a large table, run it in a maintenance window."),
                }
            );
        }
    }

    private static string? CauseOf(Step step, ColumnDefinition column) =>
        column switch
        {
            { IsIdentity: true } => "as an identity column",
            { Generated: not null, IsVirtual: false } => "as a stored generated column",
            { Type: { } type } when Builtins.SerialBase(type) is not null => "as a serial column",
            { Default: { } value } when IsVolatile(step.Catalog, value.Tree, 0) => "with a volatile default",
            { Type: { } type } when step.Catalog.Resolve(type).HasDomainConstraints =>
                "with a domain that has constraints",
            _ => null,
        };

    // The planner puts the body of a simple SQL function in place of its call, and only then looks at volatility.
    private static bool IsVolatile(IReadOnlyCatalog catalog, Expr expression, int depth) =>
        expression
            .Flatten()
            .OfType<Call>()
            .Any(call =>
                Builtins.IsVolatile(call.Function.Name)
                || (
                    catalog.FindRoutine(call)?.Definition is { IsVolatile: true } routine
                    && (
                        !routine.MayBeInlined
                        || routine.Body.Value
                            is not [
                                {
                                    Operations: [Select { Query: { From: [], Where: null, Outputs: [var result] } }, ..]
                                },
                            ]
                        || result.Value.Flatten().Exists(part => part is Subquery)
                        || (depth < MaxInlining && IsVolatile(catalog, result.Value, depth + 1))
                    )
                )
            );

    private static bool Rewrites(Step step, AlterType change, SqlType old)
    {
        var types = new List<SqlType> { step.Catalog.Resolve(change.Type) };
        for (var source = change.Using?.Tree; source is Cast cast; source = cast.Value)
        {
            types.Insert(0, step.Catalog.Resolve(cast.Type));
        }

        return change.Converts || types.Prepend(old).Zip(types, TypeConversion.Rewrites).Contains(true);
    }

    private static Remedy? LateDefault(Step step, Table table, ColumnDefinition column)
    {
        if (
            column.Default is not { } value
            || step.Text is not { } text
            || text.Find("primary"u8) is not null
            || column.Type is null
            || step.Catalog.Resolve(column.Type).HasDomainConstraints
        )
        {
            return null;
        }

        var name = Identifier.Quote(column.Name);
        var clauses = new[]
        {
            new TextSpan(text.Find("default"u8)?.Start ?? value.Text.Span.Start, value.Text.Span.End),
            column.NotNullClause?.Span,
        }.OfType<TextSpan>();
        var plain = clauses
            .OrderByDescending(clause => clause.Start)
            .Aggregate(text.ToString(), (soFar, clause) =>
                $"{text.Until(clause.Start).Trim()}{soFar[text.Until(clause.End).ToString().Length..]}"
            );
        return new Remedy(
            "Add the column without a default, set the default for new rows, and fill the old ones in batches.",
            Rewrite.Replacing(text, plain) with
            {
                After = [$"{Rewrite.AlterTable(step)} ALTER COLUMN {name} SET DEFAULT {value.Text}"],
                Later =
                [
                    $"UPDATE {table.SqlName} SET {name} = DEFAULT WHERE {name} IS NULL",
                    .. column.IsRequired
                        ? [$"ALTER TABLE {table.SqlName} ALTER COLUMN {name} SET NOT NULL"]
                        : Array.Empty<string>(),
                ],
            }
        );
    }
}
