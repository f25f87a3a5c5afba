using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Rules.Transactions;

/// <summary>A string that stands for a value of an enum.</summary>
internal readonly record struct EnumLiteral(EnumType Type, string Label);

/// <summary>Finds the strings that PostgreSQL reads as enum values while it analyzes a statement.</summary>
internal sealed class EnumLiterals(Step step)
{
    public static IEnumerable<EnumLiteral> In(Step step) => new EnumLiterals(step).InOperation();

    private IEnumerable<EnumLiteral> InOperation() =>
        step.Operation switch
        {
            CreateTable create => create.Elements.OfType<ColumnDefinition>().SelectMany(InDefault),
            AddColumn add => InDefault(add.Definition),
            SetDefault set => Within(set.Default?.Tree, step.Column?.Type),
            AlterType change => Within(change.Using?.Tree),
            AddConstraint add => Within(add.Check?.Tree),
            CreateIndex create => Within(create.Index.Where?.Tree),
            SetPolicy policy => Within(policy.Using).Concat(Within(policy.WithCheck)),
            CreateView { Source.Query: { } query } => InView(query),
            Insert { Source: { } source } insert => InInsert(insert, source),
            Update update => InUpdate(update),
            Delete delete => Within(delete.Where),
            _ => [],
        };

    private IEnumerable<EnumLiteral> InDefault(ColumnDefinition column)
    {
        var type = column.Type is null ? null : step.Catalog.Resolve(column.Type);
        return Within(column.Default?.Tree, type);
    }

    private IEnumerable<EnumLiteral> InView(Query query) =>
        query.Outputs.SelectMany(output => Within(output.Value)).Concat(Within(query.Where));

    private IEnumerable<EnumLiteral> InInsert(Insert insert, Query source)
    {
        var tableColumns = step.Table?.Columns.Select(column => column.Name) ?? [];
        var targetColumns = insert.Columns.Count > 0 ? insert.Columns : tableColumns;
        var rows = source.Values.Append([.. source.Outputs.Select(output => output.Value)]);
        foreach (var (value, column) in rows.SelectMany(row => row.Zip(targetColumns)))
        {
            foreach (var literal in Within(value, TypeOf(column)))
            {
                yield return literal;
            }
        }
    }

    private IEnumerable<EnumLiteral> InUpdate(Update update)
    {
        var assigned = update.Assignments.SelectMany(assignment => Within(assignment.Value, TypeOf(assignment.Column)));
        return Within(update.Where).Concat(assigned);
    }

    /// <param name="expected">The type that the expression's place asks for, if any.</param>
    private IEnumerable<EnumLiteral> Within(Expr? expression, SqlType? expected = null) =>
        expression switch
        {
            null => [],
            Literal { Kind: LiteralKind.Text } literal => InString(literal, expected),
            Cast { Value: Literal } cast => Within(cast.Value, step.Catalog.Resolve(cast.Type)),
            Cast cast => Within(cast.Value),
            Operator { Symbol: "=" or "<>" or "IN" or "NOT IN" } comparison => InComparison(comparison),
            Case choice => InCase(choice, expected),
            Call { Function.Name: "coalesce" } call => InAlternatives(call.Arguments, expected),
            _ => expression.Operands.SelectMany(operand => Within(operand)),
        };

    private static IEnumerable<EnumLiteral> InString(Literal literal, SqlType? expected) =>
        expected?.Enum is { } type ? [new EnumLiteral(type, literal.Value)] : [];

    /// <summary>In <c>role = 'bot'</c>, the string takes the type of the column.</summary>
    private IEnumerable<EnumLiteral> InComparison(Operator comparison)
    {
        // Where other tables are joined, the name may be a column of any of them.
        var hasJoin = step.Operation is DataOperation { From.Count: > 0 };
        SqlType? columnType = null;
        if (!hasJoin && comparison.Operands is [ColumnRef name, ..])
        {
            columnType = QueriedTable()?.FindColumn(name.Name)?.Type;
        }

        return comparison.Operands.SelectMany(operand => Within(operand, columnType));
    }

    private IEnumerable<EnumLiteral> InCase(Case choice, SqlType? expected)
    {
        var inConditions = choice.Conditions.SelectMany(condition => Within(condition));
        return inConditions.Concat(InAlternatives([.. choice.Results, choice.Else], expected));
    }

    /// <summary>In <c>COALESCE(role, 'bot')</c>, the string takes the column's type. Strings alone are text.</summary>
    private IEnumerable<EnumLiteral> InAlternatives(IReadOnlyList<Expr> values, SqlType? expected)
    {
        var hasColumnOfThatType = values.Any(value => value is ColumnRef name && TypeOf(name.Name) == expected);
        return values.SelectMany(value => Within(value, hasColumnOfThatType ? expected : null));
    }

    private SqlType? TypeOf(string column) => step.Table?.FindColumn(column)?.Type;

    private Table? QueriedTable() =>
        step.Operation is CreateView { Source.Query: { From: [FromTable only], With: [] } }
            ? step.Catalog.FindTable(only.Table.Name)
            : step.Table;
}
