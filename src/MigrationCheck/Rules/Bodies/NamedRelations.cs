using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Rules.Bodies;

/// <summary>Lists the tables and views that a query or a write names, at any depth.</summary>
internal sealed class NamedRelations
{
    private readonly List<QualifiedName> _names = [];
    private readonly HashSet<string> _commonTables = [];

    /// <summary>Leaves out any name that a WITH clause of the operation defines.</summary>
    public static IEnumerable<QualifiedName> In(Operation operation)
    {
        var found = new NamedRelations();
        found.ReadOperation(operation);
        return found._names.Where(name => name.Schema is not null || !found._commonTables.Contains(name.Name));
    }

    private void ReadOperation(Operation operation)
    {
        if (operation is Select select)
        {
            ReadQuery(select.Query);
        }

        if (operation is not DataOperation write)
        {
            return;
        }

        _names.Add(write.Table.Name);
        ReadWith(write.With);
        ReadSources(write.From);
        ReadExpressions([write.Where]);
        ReadQuery((write as Insert)?.Source);
        if (write is Update update)
        {
            ReadExpressions(update.Assignments.Select(assignment => assignment.Value));
        }
    }

    private void ReadQuery(Query? query)
    {
        if (query is null)
        {
            return;
        }

        ReadWith(query.With);
        ReadSources(query.From);
        ReadExpressions(query.Outputs.Select(output => output.Value));
        ReadExpressions([query.Where, .. query.GroupBy, .. query.Clauses, .. query.Values.SelectMany(row => row)]);
        foreach (var branch in query.Branches)
        {
            ReadQuery(branch);
        }
    }

    private void ReadWith(IReadOnlyList<CommonTable> tables)
    {
        foreach (var table in tables)
        {
            _commonTables.Add(table.Name);
            ReadQuery(table.Query);
        }
    }

    private void ReadSources(IEnumerable<FromItem> sources)
    {
        foreach (var source in sources)
        {
            switch (source)
            {
                case FromTable table:
                    _names.Add(table.Table.Name);
                    break;
                case FromQuery query:
                    ReadQuery(query.Query);
                    break;
                case FromJoin join:
                    ReadSources([join.Left, join.Right]);
                    ReadExpressions([join.On]);
                    break;
                case FromOther other:
                    ReadExpressions(other.Expressions);
                    break;
            }
        }
    }

    private void ReadExpressions(IEnumerable<Expr?> expressions)
    {
        var parts = expressions.OfType<Expr>().SelectMany(expression => expression.Flatten());
        foreach (var subquery in parts.OfType<Subquery>())
        {
            ReadQuery(subquery.Query);
        }
    }
}
