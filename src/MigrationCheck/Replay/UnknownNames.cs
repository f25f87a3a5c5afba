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

    /// <summary>The unknown columns, each with the tables that it could belong to.</summary>
    public List<(ColumnRef Name, List<Table> Tables)> Columns { get; } = [];

    public static UnknownNames In(Step step)
    {
        var mayHoldQueries = step.Operation is CreateView or CreateTable { As: not null } or DataOperation or SetPolicy;
        if (!mayHoldQueries)
        {
            return None;
        }

        // The evaluator looks names up only if it has a set for what it reads, though that set is not needed here.
        var found = new UnknownNames();
        var queries = new QueryEvaluator(step.Rows, reads: []) { Unknown = found };
        ReadNames(queries, step);
        return found;
    }

    private static void ReadNames(QueryEvaluator queries, Step step)
    {
        switch (step.Operation)
        {
            case CreateView { Source.Query: { } query }:
                queries.Describe(query, outer: null);
                break;
            case CreateTable { As.Query: { } query }:
                queries.Describe(query, step.Frame.Scope);
                break;
            case Insert { Source: { } query } insert:
                queries.Describe(query, queries.With(insert.With, step.Frame.Scope));
                break;
            case DataOperation write and (Update or Delete) when step.Table is { } table:
                TargetRow.ReadNames(queries, write, table, step.Frame.Scope);
                break;
            case SetPolicy policy when step.Table is { } table:
                ReadPolicy(queries, policy, table);
                break;
        }
    }

    private static void ReadPolicy(QueryEvaluator queries, SetPolicy policy, Table table)
    {
        Expr?[] conditions = [policy.Using, policy.WithCheck];
        var anyRow = new RowGroup(queries.Rows.Unconstrained);
        queries.Read(conditions.OfType<Expr>(), Scope.Over(Source.Of(table, anyRow)));
    }
}
