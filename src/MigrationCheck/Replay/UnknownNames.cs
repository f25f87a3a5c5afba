using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Changes;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows;
using MigrationCheck.Replay.Rows.Expressions;
using MigrationCheck.Replay.Rows.Queries;

namespace MigrationCheck.Replay;

/// <summary>The names in an operation's queries and conditions that the catalog does not list.</summary>
internal sealed class UnknownNames
{
    private static readonly UnknownNames None = new();

    public List<QualifiedName> Relations { get; } = [];

    /// <summary>Each with the tables that it could belong to.</summary>
    public List<(ColumnRef Name, List<Table> Tables)> Columns { get; } = [];

    public static UnknownNames In(Step step)
    {
        if (step.Operation is not (CreateView or CreateTable { As: not null } or DataOperation or SetPolicy))
        {
            return None;
        }

        var found = new UnknownNames();
        var queries = new QueryEvaluator(step.Rows, []) { Unknown = found };
        var anyRow = new RowGroup(step.Rows.Unconstrained);
        switch (step.Operation, step.Table)
        {
            case (CreateView { Source.Query: { } query }, _):
                queries.Describe(query, null);
                break;
            case (CreateTable { As.Query: { } query }, _):
                queries.Describe(query, step.Frame.Scope);
                break;
            case (Insert { Source: { } query } insert, _):
                queries.Describe(query, queries.With(insert.With, step.Frame.Scope));
                break;
            case (DataOperation write and (Update or Delete), { } table):
                _ = new TargetRow(queries, write, table, anyRow, step.Frame.Scope);
                break;
            case (SetPolicy policy, { } table):
                queries.Read(
                    new[] { policy.Using, policy.WithCheck }.OfType<Expr>(),
                    Scope.Over(Source.Of(table, anyRow))
                );
                break;
        }

        return found;
    }
}
