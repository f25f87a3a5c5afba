using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Rules.Routines;

/// <summary>Resolves the names in a routine's queries, and gathers those that the deploy has removed.</summary>
/// <param name="variables">The routine's parameters and variables.</param>
internal sealed class QueryNames(LostNameIndex lost, Routine routine, HashSet<string> variables)
{
    /// <summary>Each removed name that was met, in order. A name may repeat.</summary>
    public List<RemovedName> Found { get; } = [];

    /// <summary>The text constants that were met, in order.</summary>
    public List<string> Constants { get; } = [];

    /// <summary>The relations that the routine creates itself.</summary>
    public HashSet<string> OwnRelations { get; } = [];

    public RowShape ReadRelation(QualifiedName name)
    {
        if (OwnRelations.Contains(name.Name))
        {
            return RowShape.Unknown();
        }

        var relation = lost.FindRelation(name, routine);
        if (relation is null && lost.RelationOnceNamed(name, routine) is { } removed)
        {
            Found.Add(removed);
        }

        return RowShape.Of(relation);
    }

    public void ReadField(RowShape? row, string name)
    {
        if (row is not null && !row.Has(name) && LostFrom(row, name) is { } removed)
        {
            Found.Add(removed);
        }
    }

    public void ReadWrite(DataOperation write, NameScope outer)
    {
        var withCommonTables = ReadCommonTables(write.With, outer);
        var target = ReadRelation(write.Table.Name);
        var scope = new NameScope(withCommonTables);
        scope.Sources.Add((write.Alias ?? write.Table.Name.Name, target));
        ReadSources(write.From, scope);
        Read(write.Where, scope);
        if (write is Insert insert)
        {
            ReadInsert(insert, target, scope);
        }

        if (write is Update update)
        {
            scope.Records["excluded"] = target;
            foreach (var assignment in update.Assignments)
            {
                ReadField(target, assignment.Column);
                Read(assignment.Value, scope);
            }
        }
    }

    /// <returns>The columns of the query's result.</returns>
    public RowShape ReadQuery(Query query, NameScope outer)
    {
        var withCommonTables = ReadCommonTables(query.With, outer);
        var branches = query.Branches.Select(branch => ReadQuery(branch, withCommonTables)).ToList();
        if (branches.Count > 0)
        {
            return branches[0];
        }

        var scope = new NameScope(withCommonTables);
        ReadSources(query.From, scope);
        Read(query.Where, scope);
        var keys = query.GroupBy.Concat(query.Clauses).Where(key => !NamesOutput(key, query));
        var values = query.Outputs.Select(output => output.Value).Concat(query.Values.SelectMany(row => row));
        foreach (var expression in values.Concat(keys))
        {
            Read(expression, scope);
        }

        return ResultOf(query, scope);
    }

    public void Read(Expr? expression, NameScope scope)
    {
        foreach (var part in expression?.Flatten() ?? [])
        {
            switch (part)
            {
                case ColumnRef { Qualifier: { } qualifier } field:
                    ReadField(scope.FindQualifier(qualifier), field.Name);
                    break;
                case ColumnRef column:
                    ReadUnqualified(column.Name, scope);
                    break;
                case Subquery subquery:
                    ReadQuery(subquery.Query, scope);
                    break;
                case Call call:
                    ReadClauses(call, scope);
                    break;
                case Literal { Kind: LiteralKind.Text } constant:
                    Constants.Add(constant.Value);
                    break;
            }
        }
    }

    private static bool NamesOutput(Expr key, Query query) =>
        key is ColumnRef { Qualifier: null } column && query.Outputs.Any(output => NameOf(output) == column.Name);

    private static string? NameOf(Output output) =>
        output.Alias
        ?? output.Value.WithoutCasts switch
        {
            ColumnRef column => column.Name,
            Call call => call.Function.Name,
            _ => null,
        };

    private static RowShape ResultOf(Query query, NameScope scope)
    {
        var result = new RowShape();
        foreach (var output in query.Outputs)
        {
            if (output.Value is Star { Qualifier: { } qualifier })
            {
                result.Include(scope.FindQualifier(qualifier) ?? RowShape.Unknown());
            }
            else if (output.Value is Star)
            {
                scope.Sources.ForEach(source => result.Include(source.Shape));
            }
            else if (NameOf(output) is { } name)
            {
                result.Names.Add(name);
            }
            else
            {
                result.IsOpen = true;
            }
        }

        return result;
    }

    private RemovedName? LostFrom(RowShape row, string name) =>
        row.Tables.Select(table => lost.ColumnOf(table, name)).FirstOrDefault(removed => removed is not null);

    private void ReadUnqualified(string name, NameScope innermost)
    {
        if (variables.Contains(name))
        {
            return;
        }

        RemovedName? removed = null;
        for (var scope = innermost; scope is not null; scope = scope.Outer)
        {
            if (scope.Sources.Exists(source => source.Name == name || source.Shape.Has(name)))
            {
                return;
            }

            // Had an unknown source beside the table supplied the name too, it would have been ambiguous before.
            removed ??= scope
                .Sources.Select(source => LostFrom(source.Shape, name))
                .FirstOrDefault(found => found is not null);
            if (removed is null && scope.Sources.Exists(source => source.Shape.IsOpen))
            {
                return;
            }
        }

        if (removed is not null)
        {
            Found.Add(removed);
        }
    }

    private void ReadClauses(Call call, NameScope scope)
    {
        foreach (var clause in call.Clauses.Concat(call.Partition ?? []))
        {
            Read(clause, scope);
        }
    }

    private void ReadInsert(Insert insert, RowShape target, NameScope scope)
    {
        foreach (var column in insert.Columns.Concat(insert.ConflictColumns))
        {
            ReadField(target, column);
        }

        // The rows to insert cannot see the table that they go into.
        if (insert.Source is { } source)
        {
            ReadQuery(source, scope.Outer!);
        }

        foreach (var output in insert.Returning)
        {
            Read(output.Value, scope);
        }
    }

    private NameScope ReadCommonTables(IReadOnlyList<CommonTable> commonTables, NameScope outer)
    {
        var scope = new NameScope(outer);
        foreach (var recursive in commonTables.Where(table => table.IsRecursive))
        {
            scope.CommonTables[recursive.Name] = RowShape.Unknown();
        }

        foreach (var table in commonTables)
        {
            var shape = table.Query is { } query ? ReadQuery(query, scope) : RowShape.Unknown();
            scope.CommonTables[table.Name] = shape.Renamed(table.Columns);
        }

        return scope;
    }

    private void ReadSources(IEnumerable<FromItem> items, NameScope scope)
    {
        foreach (var item in items)
        {
            ReadSource(item, scope);
        }
    }

    private void ReadSource(FromItem item, NameScope scope)
    {
        switch (item)
        {
            case FromTable { Table.Name: var name } table:
                var commonTable = name.Schema is null ? scope.FindCommonTable(name.Name) : null;
                AddSource(commonTable ?? ReadRelation(name), table.Alias ?? new Alias(name.Name, Columns: []));
                break;
            case FromQuery query:
                AddSource(ReadQuery(query.Query, query.IsLateral ? scope : scope.Outer!), query.Alias);
                break;
            case FromOther other:
                other.Expressions.ToList().ForEach(expression => Read(expression, scope));
                AddSource(RowShape.Unknown(), other.Alias);
                break;
            case FromJoin join:
                ReadJoin(join, scope);
                break;
        }

        void AddSource(RowShape shape, Alias? alias) =>
            scope.Sources.Add((alias?.Name ?? "", shape.Renamed(alias?.Columns ?? [])));
    }

    private void ReadJoin(FromJoin join, NameScope scope)
    {
        FromItem[] sides = [join.Left, join.Right];
        foreach (var side in sides)
        {
            var sourcesBefore = scope.Sources.Count;
            ReadSource(side, scope);
            var joined = new RowShape();
            scope.Sources[sourcesBefore..].ForEach(source => joined.Include(source.Shape));
            foreach (var column in join.Using ?? [])
            {
                ReadField(joined, column);
            }
        }

        Read(join.On, scope);
    }
}
