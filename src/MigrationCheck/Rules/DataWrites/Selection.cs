using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Rows.Expressions;
using MigrationCheck.Replay.Rows.Queries;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Rules.DataWrites;

/// <summary>A plain SELECT, opened up so that its sources, conditions and outputs speak of the same row.</summary>
internal sealed class Selection
{
    private readonly QueryEvaluator _queries;

    public Selection(QueryEvaluator queries, Query query, Place outer)
    {
        _queries = queries;
        Query = query;
        Place = outer.With(queries, query.With);
        Row = SelectedRow.Describe(queries, query, Place.Scope);
        Clauses = new FromClauses(query.From, query.Where, Place.Scope.Sources);
    }

    public Query Query { get; }

    /// <summary>What the expressions of the query see.</summary>
    public Place Place { get; }

    public QueryRow Row { get; }

    public FromClauses Clauses { get; }

    public Scope Scope => Place.Scope;

    public static bool IsPlain(Query query) => query is { Values: [], Branches: [] };

    public Term Evaluate(Expr expression) => _queries.In(Scope).Evaluate(expression);

    /// <summary>The value of the output at a position.</summary>
    public Term OutputAt(int position)
    {
        var isKnown = !Row.Output.IsOpen && position < Row.Output.Fields.Count;
        return isKnown ? Row.Output.Fields[position].Value.Value : Terms.Guess();
    }

    /// <summary>The outputs after the last <c>*</c> as they are written, each with its position.</summary>
    public IEnumerable<(Expr Written, int Position)> WrittenOutputs()
    {
        var lastStar = Query.Outputs.ToList().FindLastIndex(output => output.Value is Star);
        var shift = Row.Output.Fields.Count - Query.Outputs.Count;
        var outputs = Query.Outputs.Select((output, position) => (output.Value, position + shift));
        return Row.Output.IsOpen ? [] : outputs.Skip(lastStar + 1);
    }
}

/// <summary>A scope, with the definitions of the WITH queries that it can see.</summary>
internal sealed record Place(Scope Scope, IReadOnlyList<CommonTable> CommonTables)
{
    public static Place Of(Step step) => new(new Scope(step.Frame.Scope), CommonTables: []);

    public Place With(QueryEvaluator queries, IReadOnlyList<CommonTable> tables) =>
        new(queries.With(tables, Scope), [.. CommonTables, .. tables]);

    /// <summary>The WITH query that a FROM item names, if it names one.</summary>
    public CommonTable? Find(FromItem item) =>
        item is FromTable { Table.Name: { Schema: null } name }
            ? CommonTables.LastOrDefault(table => table.Name == name.Name)
            : null;

    /// <summary>What the body of a WITH query sees: the queries that are defined before it.</summary>
    public Place Before(CommonTable table)
    {
        var earlier = CommonTables.TakeWhile(other => !ReferenceEquals(other, table));
        var scope = Scope.SoFar(withSources: false);
        scope.CommonTables.Remove(table.Name);
        return new Place(scope, [.. earlier]);
    }
}
