namespace MigrationCheck.Parsing.Syntax;

/// <summary>
/// Lists the relations in the FROM clauses of an operation, subqueries included. It looks nothing up, so a name that
/// any WITH query of the operation has is left out everywhere.
/// </summary>
internal sealed class TablesRead
{
    private readonly List<QualifiedName> _names = [];
    private readonly List<string> _commonTables = [];

    private TablesRead() { }

    /// <summary>Those of the statements inside a block, a branch or a loop are not among them.</summary>
    public static IReadOnlyList<QualifiedName> By(Operation operation)
    {
        if (operation is not (Select or Assign or Branch or DataOperation or CreateView or CreateTable or SetPolicy))
        {
            return [];
        }

        var found = new TablesRead();
        found.Read(operation);
        found._names.RemoveAll(name => name.Schema is null && found._commonTables.Contains(name.Name));
        return found._names;
    }

    private void Read(Operation operation)
    {
        switch (operation)
        {
            case Select select:
                Read(select.Query);
                break;
            case Assign { IsDeclaration: false } assign:
                Read(assign.Value);
                break;
            case Branch branch:
                Read(branch.Condition);
                break;
            case CreateView create:
                Read(create.Source.Query);
                break;
            case CreateTable create:
                Read(create.As?.Query);
                break;
            case SetPolicy policy:
                Read(policy.Using);
                Read(policy.WithCheck);
                break;
            case DataOperation write:
                Read(
                    new Query
                    {
                        With = write.With,
                        From = write.From,
                        Where = write.Where,
                    }
                );
                Read((write as Insert)?.Source);
                ReadAll((write as Update)?.Assignments.Select(assignment => assignment.Value) ?? []);
                break;
        }
    }

    private void Read(Query? query)
    {
        if (query is null)
        {
            return;
        }

        foreach (var table in query.With)
        {
            _commonTables.Add(table.Name);
            Read(table.Query);
        }

        foreach (var item in query.From)
        {
            Read(item);
        }

        foreach (var output in query.Outputs)
        {
            Read(output.Value);
        }

        Read(query.Where);
        ReadAll(query.GroupBy);
        ReadAll(query.Clauses);
        foreach (var row in query.Values)
        {
            ReadAll(row);
        }

        foreach (var branch in query.Branches)
        {
            Read(branch);
        }
    }

    private void Read(FromItem item)
    {
        switch (item)
        {
            case FromTable table:
                _names.Add(table.Table.Name);
                break;
            case FromQuery subquery:
                Read(subquery.Query);
                break;
            case FromOther function:
                ReadAll(function.Expressions);
                break;
            case FromJoin join:
                Read(join.Left);
                Read(join.Right);
                Read(join.On);
                break;
        }
    }

    private void Read(Expr? expression)
    {
        if (expression is Subquery subquery)
        {
            Read(subquery.Query);
        }

        for (var position = 0; position < expression?.Operands.Count; position++)
        {
            Read(expression.Operands[position]);
        }
    }

    private void ReadAll(IEnumerable<Expr> expressions)
    {
        foreach (var expression in expressions)
        {
            Read(expression);
        }
    }
}
