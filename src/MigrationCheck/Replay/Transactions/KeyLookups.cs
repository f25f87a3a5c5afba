using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Replay.Transactions;

/// <summary>Recognizes a condition that picks a few rows by a unique key, such as <c>id IN (1, 2)</c>.</summary>
internal sealed class KeyLookups(Step step, Table table, string alias)
{
    /// <param name="alias">The name by which the condition knows the table.</param>
    public static bool PicksByKey(Step step, Table table, string alias, Expr? condition) =>
        condition is not null && new KeyLookups(step, table, alias).Picks(condition);

    private bool Picks(Expr condition)
    {
        var terms = condition.Terms(LogicKind.And).ToList();
        if (terms.Exists(term => term is Logic { Kind: LogicKind.Or } && term.Operands.All(Picks)))
        {
            return true;
        }

        var fixedColumns = terms.Select(ColumnFixedBy).OfType<string>().ToHashSet();

        // The keys of a table that the history never created are unknown, but its id is as good as surely one.
        if (table.IsAssumed && fixedColumns.Contains("id"))
        {
            return true;
        }

        var uniqueKeys = table
            .Indexes.Select(index => index.Shape)
            .Where(shape => shape is { IsUnique: true, Where: null });
        return uniqueKeys.Any(shape =>
            shape.Keys.All(key => key.Column is { } column && fixedColumns.Contains(column.Name))
        );
    }

    private string? ColumnFixedBy(Expr term) =>
        term switch
        {
            Operator { Symbol: "=", Operands: [var left, var right] } => ColumnAmong(left, [right])
                ?? ColumnAmong(right, [left]),
            Operator { Symbol: "IN", Operands: [var tested, ..] } => ColumnAmong(tested, term.Operands.Skip(1)),
            Operator
            {
                Symbol: "= ANY",
                Operands: [var tested, { WithoutCasts: Literal or Call { Function.Name: "array" } } list]
            } => ColumnAmong(tested, [list]),
            _ => null,
        };

    private string? ColumnAmong(Expr tested, IEnumerable<Expr> values) =>
        tested is ColumnRef column && (column.Qualifier ?? alias) == alias && values.All(IsFixed) ? column.Name : null;

    private bool IsFixed(Expr value) => value.Flatten().OfType<ColumnRef>().All(IsFixedVariable);

    // In a loop, a variable takes one key after another, which is a backfill row by row.
    private bool IsFixedVariable(ColumnRef name) =>
        step.Frame is { IsInLoop: false, Variables: { } variables }
        && variables.ContainsKey(name.Qualifier ?? name.Name);
}
