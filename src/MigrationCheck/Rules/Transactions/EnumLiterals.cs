using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Rules.Transactions;

/// <summary>Finds the strings that PostgreSQL reads as enum values while it analyzes a statement.</summary>
internal static class EnumLiterals
{
    public static IEnumerable<(EnumType Type, string Label)> In(Step step) =>
        Expressions(step).SelectMany(each => Within(step, each.Value, each.Expected));

    private static IEnumerable<(Expr? Value, SqlType? Expected)> Expressions(Step step)
    {
        SqlType? TypeOf(string column) => step.Table?.FindColumn(column)?.Type;
        (Expr?, SqlType?) DefaultOf(ColumnDefinition column) =>
            (column.Default?.Tree, column.Type is null ? null : step.Catalog.Resolve(column.Type));
        return step.Operation switch
        {
            CreateTable create => create.Elements.OfType<ColumnDefinition>().Select(DefaultOf),
            AddColumn add => [DefaultOf(add.Definition)],
            SetDefault set => [(set.Default?.Tree, step.Column?.Type)],
            AlterType change => [(change.Using?.Tree, null)],
            AddConstraint add => [(add.Check?.Tree, null)],
            CreateIndex create => [(create.Index.Where?.Tree, null)],
            SetPolicy policy => [(policy.Using, null), (policy.WithCheck, null)],
            Update update =>
            [
                (update.Where, null),
                .. update.Assignments.Select(assignment => (assignment.Value, TypeOf(assignment.Column))),
            ],
            CreateView { Source.Query: { } query } => query
                .Outputs.Select(output => output.Value)
                .Append(query.Where)
                .Select(value => (value, (SqlType?)null)),
            Delete delete => [(delete.Where, null)],
            Insert { Source: { } source } insert => source
                .Values.Append([.. source.Outputs.Select(output => output.Value)])
                .SelectMany(row =>
                    row.Zip(
                        insert.Columns.Count > 0
                            ? insert.Columns
                            : step.Table?.Columns.Select(column => column.Name) ?? [],
                        (value, column) => ((Expr?)value, TypeOf(column))
                    )
                ),
            _ => [],
        };
    }

    private static Table? TableOf(Step step) =>
        step.Operation is CreateView { Source.Query: { From: [FromTable only], With: [] } }
            ? step.Catalog.FindTable(only.Table.Name)
            : step.Table;

    // Strings take the type of a column among the alternatives; alone they are text.
    private static IEnumerable<(EnumType, string)> Alternatives(
        Step step,
        IReadOnlyList<Expr> values,
        SqlType? expected
    ) =>
        values.SelectMany(value =>
            Within(
                step,
                value,
                values.Any(other => other is ColumnRef name && step.Table?.FindColumn(name.Name)?.Type == expected)
                    ? expected
                    : null
            )
        );

    private static IEnumerable<(EnumType, string)> Within(Step step, Expr? expression, SqlType? expected) =>
        expression switch
        {
            null => [],
            Literal { Kind: LiteralKind.Text } literal => expected?.Enum is { } type ? [(type, literal.Value)] : [],
            Cast cast => Within(step, cast.Value, cast.Value is Literal ? step.Catalog.Resolve(cast.Type) : null),
            Operator { Symbol: "=" or "<>" or "IN" or "NOT IN", Operands: [ColumnRef name, ..] } comparison
                when step.Operation is not DataOperation { From.Count: > 0 } => comparison.Operands.SelectMany(
                operand => Within(step, operand, TableOf(step)?.FindColumn(name.Name)?.Type)
            ),
            Case choice => choice
                .Conditions.SelectMany(test => Within(step, test, null))
                .Concat(Alternatives(step, [.. choice.Results, choice.Else], expected)),
            Call { Function.Name: "coalesce" } call => Alternatives(step, call.Arguments, expected),
            _ => expression.Operands.SelectMany(operand => Within(step, operand, null)),
        };
}
