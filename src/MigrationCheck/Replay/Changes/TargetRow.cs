using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;
using MigrationCheck.Replay.Rows;
using MigrationCheck.Replay.Rows.Expressions;
using MigrationCheck.Replay.Rows.Keys;
using MigrationCheck.Replay.Rows.Queries;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Changes;

/// <summary>One arbitrary row of the table that an UPDATE or DELETE works on. It changes nothing, so rules use it too.</summary>
internal sealed class TargetRow
{
    private readonly IReadOnlyRowFacts _rows;
    private readonly RowGroup _group;
    private readonly Evaluator _evaluator;
    private readonly Join _join;
    private readonly DataOperation _write;
    private readonly Scope _scope;

    /// <param name="holder">The table that the statement names, or the child of it that holds the rows.</param>
    public TargetRow(IReadOnlyRowFacts rows, DataOperation write, Table holder, RowGroup group, Scope? variables)
        : this(new QueryEvaluator(rows), write, holder, group, variables) { }

    /// <param name="queries">Is told what the statement's conditions and values use.</param>
    public TargetRow(QueryEvaluator queries, DataOperation write, Table holder, RowGroup group, Scope? variables)
    {
        var scope = queries.With(write.With, variables);
        scope.Sources.Add(Source.Of(holder, group, write.Alias ?? write.Table.Name.Name));
        (_write, _scope) = (write, scope);
        (_rows, _group, _evaluator, _join) = (
            queries.Rows,
            group,
            queries.In(scope),
            new Join(queries, scope, write.From, write.Where)
        );
        queries.Read((write as Update)?.Assignments.Select(assignment => assignment.Value) ?? [], scope);
    }

    /// <summary>True when the statement picks the row.</summary>
    public Term IsPicked => _join.Matches();

    /// <summary>True when the row can be shown to find a partner in the other tables.</summary>
    public Term IsSurelyPicked => _join.SurelyMatches();

    public Term Assigned(Column column, Expr value) =>
        value is DefaultValue ? InsertedRows.DefaultOf(_rows, column, _group)
        : _evaluator.Evaluate(value) is var term && term.HasFreshPart && IsSharedWithSiblings(value)
            ? Uniqueness.Shared(term)
        : term;

    // What is fresh in each row of a joined source repeats in the rows that join the same one.
    private bool IsSharedWithSiblings(Expr value)
    {
        if (
            _write.From.Count == 0
            || value
                .Flatten()
                .Exists(part =>
                    part is Call call
                    && Builtins.YieldOf(call.Function.Name) is Yield.Fresh or Yield.Unknown
                    && call.Function.Name != "coalesce"
                )
        )
        {
            return false;
        }

        var joinedBy = (_write.Where?.Flatten() ?? [])
            .OfType<ColumnRef>()
            .Select(name => name.Name == "ctid" ? null : _scope.Find(name))
            .ToList();
        var own = joinedBy
            .Where(found => ReferenceEquals(found?.Source, _scope.Sources[0]))
            .Select(found => found?.Field.Column)
            .OfType<Column>()
            .ToList();
        return own.Count > 0
            && !joinedBy.Contains(null)
            && !own[0].Table.IsAssumed
            && Uniqueness.MayRepeat(_rows, own[0].Table, group => new UniqueKey(
                [.. own.Select(key => group[key])],
                Constant.True
            ));
    }
}
