using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows;

namespace MigrationCheck.Replay.Changes;

/// <summary>One arbitrary row of the table that an UPDATE or DELETE works on. It changes nothing, so rules use it too.</summary>
internal sealed class TargetRow
{
    private readonly RowFacts _rows;
    private readonly RowGroup _group;
    private readonly Evaluator _evaluator;
    private readonly Join _join;

    /// <param name="holder">The table that the statement names, or the child of it that holds the rows.</param>
    public TargetRow(RowFacts rows, DataOperation write, Table holder, RowGroup group, Scope? variables)
        : this(new QueryEvaluator(rows), write, holder, group, variables)
    {
    }

    /// <param name="queries">Is told what the statement's conditions and values use.</param>
    public TargetRow(QueryEvaluator queries, DataOperation write, Table holder, RowGroup group, Scope? variables)
    {
        var scope = queries.With(write.With, variables);
        scope.Sources.Add(Source.Of(holder, group, write.Alias ?? write.Table.Name.Name));
        (_rows, _group, _evaluator, _join) = (queries.Rows, group, queries.In(scope), new Join(queries, scope, write.From, write.Where));
        queries.Read((write as Update)?.Assignments.Select(assignment => assignment.Value) ?? [], scope);
    }

    /// <summary>True when the statement picks the row.</summary>
    public Term IsPicked => _join.Matches();

    /// <summary>True when the row can be shown to find a partner in the other tables.</summary>
    public Term IsSurelyPicked => _join.SurelyMatches();

    public Term Assigned(Column column, Expr value) => value is DefaultValue ? InsertedRows.DefaultOf(_rows, column, _group) : _evaluator.Evaluate(value);
}
