using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows;
using MigrationCheck.Replay.Rows.Expressions;
using MigrationCheck.Replay.Rows.Keys;
using MigrationCheck.Replay.Rows.Queries;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Rules.DataWrites;

/// <summary>
/// Takes two rows of a SELECT to share a key, and works out what else they share. In
/// <c>SELECT u.id FROM users u JOIN teams t ON t.id = u.team_id</c>, rows with one id come from one user. They then
/// have one <c>team_id</c>, and so come from one team. With every source pinned to one row, the two rows are one.
/// </summary>
internal sealed class SharedValues(QueryEvaluator queries, Selection selection)
{
    private readonly List<Term> _shared = [];
    private readonly HashSet<Source> _pinned = new(ReferenceEqualityComparer.Instance);
    private Term _trueInBoth = Constant.True;

    private Query Query => selection.Query;

    private IReadOnlyRowFacts Rows => queries.Rows;

    public bool LeaveOneRow(KeyOfOutputs keyOf)
    {
        if (selection.Row.IsSingleRow || selection.Row.Output.IsEmpty)
        {
            return true;
        }

        Propagate(keyOf(selection.OutputAt));
        if (!Solver.IsPossible(_trueInBoth, facts: []))
        {
            return true;
        }

        var outputs = Enumerable.Range(0, selection.Row.Output.Fields.Count);
        if (Query.IsDistinct && !selection.Row.Output.IsOpen && outputs.All(IsSharedOutput))
        {
            return true;
        }

        if (selection.WrittenOutputs().Any(output => TellsRowsApart(output.Written, output.Position)))
        {
            return true;
        }

        if (SelectList.ReturnsSet(Rows, Query))
        {
            return false;
        }

        return AreAllShared(Query.DistinctOn)
            || AreAllShared(Query.GroupBy)
            || _pinned.Count == selection.Clauses.Items.Count;
    }

    /// <summary>Whether rows that share the key come from one row of the first source.</summary>
    public bool PinFirstSource(KeyOfOutputs keyOf)
    {
        Propagate(keyOf(selection.OutputAt));
        return _pinned.Contains(selection.Clauses.Items[0].Source);
    }

    private void Propagate(UniqueKey key)
    {
        // A source's own key does not keep NULLs apart, so a value that may be NULL in both rows pins nothing.
        var comparable = key.Values.Where(value => !key.NullsNotDistinct || !value.MayBeNull);
        _shared.AddRange(comparable.Select(Uniqueness.Core));
        _trueInBoth = Terms.All(selection.Clauses.Conditions.Select(selection.Evaluate).Append(key.Covers));

        _pinned.UnionWith(selection.Clauses.AntiJoins(selection.Scope).Select(join => join.Source));

        var equalities = Equalities().ToList();
        int known;
        do
        {
            known = _shared.Count + _pinned.Count;
            var following = equalities.FindAll(equality => IsShared(equality.Other));
            _shared.AddRange(following.Select(equality => Uniqueness.Core(selection.Evaluate(equality.One))));
            equalities.RemoveAll(equality => following.Exists(done => ReferenceEquals(done.One, equality.One)));
            foreach (var (item, source) in selection.Clauses.Items)
            {
                if (!_pinned.Contains(source) && IsPinned(item, source))
                {
                    _pinned.Add(source);
                }
            }
        } while (_shared.Count + _pinned.Count > known);
    }

    /// <summary>The condition of an outer join only says something about the side that may be unmatched.</summary>
    private IEnumerable<(Expr One, Expr Other)> Equalities()
    {
        var ofOuterJoins = selection.Clauses.OuterJoins.SelectMany(join =>
            FromClauses.Equalities(join.On).Where(equality => IsFieldOf(equality.One, join.Source))
        );
        return FromClauses.Equalities(selection.Clauses.Conditions).Concat(ofOuterJoins);
    }

    private bool IsFieldOf(Expr value, Source source) =>
        value.WithoutCasts is ColumnRef name && ReferenceEquals(selection.Scope.Find(name)?.Source, source);

    private bool AreAllShared(IReadOnlyList<Expr> keys) =>
        keys.Count > 0 && keys.Select(Query.ResolveKey).All(IsShared);

    private bool IsSharedOutput(int position) =>
        IsShared(selection.OutputAt(position))
        || selection.WrittenOutputs().Any(output => output.Position == position && IsShared(output.Written));

    /// <summary>A row number differs within its partition, and a fresh value everywhere.</summary>
    private bool TellsRowsApart(Expr output, int position)
    {
        var value = selection.OutputAt(position);
        if (!_shared.Contains(Uniqueness.Core(value)))
        {
            return false;
        }

        if (RowNumberIn(output) is { Partition: { } partition })
        {
            return Query.Partitions.Count == 0
                ? partition.All(IsShared)
                : Query.Partitions.All(keys => keys.All(IsShared));
        }

        return Uniqueness.IsFresh(value) && !output.Flatten().Exists(part => part is ColumnRef);
    }

    private static Call? RowNumberIn(Expr value) =>
        value.WithoutCasts switch
        {
            Call { Function.Name: "row_number" } call => call,
            Operator { Symbol: "+" or "-", Operands: [var number, Literal] } => RowNumberIn(number),
            _ => null,
        };

    private bool IsShared(Term value)
    {
        var core = Uniqueness.Core(value);
        return value is Constant || _shared.Exists(shared => Terms.AreSame(shared, core));
    }

    private bool IsShared(Expr value)
    {
        if (value is ColumnRef name)
        {
            return IsShared(name);
        }

        if (IsSelectedAndShared(value) || IsShared(selection.Evaluate(value)))
        {
            return true;
        }

        return value switch
        {
            Subquery subquery => value.Operands.All(IsShared) && OuterNames(subquery.Query).All(IsShared),
            Call call => call.Partition is null && !MayVary(call) && call.Arguments.All(IsShared),
            OtherExpr or Star => false,
            _ => value.Operands.All(IsShared),
        };
    }

    // Evaluating an expression again may give a new unknown, so an output is recognized by what is written.
    private bool IsSelectedAndShared(Expr value) =>
        selection
            .WrittenOutputs()
            .Any(output => Spelling.AreAlike(output.Written, value) && IsShared(selection.OutputAt(output.Position)));

    private bool MayVary(Call call) =>
        call.Function.Name is "random" or "clock_timestamp" || selection.Evaluate(call).HasFreshPart;

    private bool IsShared(ColumnRef name)
    {
        if (selection.Scope.Find(name) is not { } found)
        {
            // A name such as r.id, where r is no source of this query, is a field of a variable.
            return name.Qualifier is not null
                && !selection.Scope.Sources.Exists(source => source.Name == name.Qualifier);
        }

        var isOwn = selection.Scope.Sources.Exists(source => ReferenceEquals(source, found.Source));
        return !isOwn || _pinned.Contains(found.Source) || IsShared(found.Field.Value.Value);
    }

    /// <summary>The names in a subquery that may belong to the query around it.</summary>
    private IEnumerable<ColumnRef> OuterNames(Query subquery)
    {
        var names = QueryParts.DeepExpressions(subquery).OfType<ColumnRef>();
        if (!Selection.IsPlain(subquery))
        {
            return names;
        }

        var ownSources = new Selection(queries, subquery, selection.Place).Scope.Sources;
        return names.Where(name =>
            !ownSources.Exists(source => source.MayHold(name) && source.Find(name.Name) is not null)
        );
    }

    private bool IsPinned(FromItem item, Source source)
    {
        if (source.IsEmpty)
        {
            return true;
        }

        if (source.Table is { } table)
        {
            return IsPinned(table, source);
        }

        var sharedPositions = Enumerable
            .Range(0, source.Fields.Count)
            .Where(position => IsShared(source.Fields[position].Value.Value))
            .ToList();
        UniqueKey Key(Func<int, Term> outputAt) => new([.. sharedPositions.Select(outputAt)], Constant.True);

        if (selection.Place.Find(item) is { IsRecursive: false } commonTable)
        {
            return commonTable.Query is { } body
                ? new DistinctRows(queries).AreDistinct(body, selection.Place.Before(commonTable), Key)
                : IsPinnedAmongReturnedRows(commonTable, sharedPositions);
        }

        return item switch
        {
            FromQuery subquery => new DistinctRows(queries).AreDistinct(subquery.Query, PlaceOf(subquery), Key)
                && (!subquery.IsLateral || AreEarlierSourcesPinned(source)),
            FromOther { Expressions: [Call { Function.Name: "generate_series" }] } => sharedPositions.Count > 0,
            FromOther { Expressions: [Call call] } => Rows.Catalog.FindRoutine(call)
                is { Definition.ReturnsSet: false },
            _ => false,
        };
    }

    private Place PlaceOf(FromQuery subquery) =>
        selection.Place with
        {
            Scope = selection.Scope.SoFar(withSources: subquery.IsLateral),
        };

    private bool AreEarlierSourcesPinned(Source source) =>
        selection.Scope.Sources.TakeWhile(other => !ReferenceEquals(other, source)).All(_pinned.Contains);

    private bool IsPinnedAmongReturnedRows(CommonTable commonTable, List<int> sharedPositions)
    {
        if (commonTable.Insert is not { Source: { } inserted } insert)
        {
            return false;
        }

        var table = Rows.Catalog.FindTable(insert.Table.Name);
        var returned = sharedPositions.Select(position => insert.Returning.ElementAtOrDefault(position)?.Value);
        return returned.OfType<ColumnRef>().Any(name => table?.FindColumn(name.Name) is { IsUniqueAlone: true })
            || new DistinctRows(queries).HasAtMostOneRow(inserted, selection.Place.Before(commonTable));
    }

    private bool IsPinned(Table table, Source source)
    {
        // A unique index does not reach the rows of tables that merely inherit from its own.
        if (table.IsForeign || (table.Children.Count > 0 && !table.IsPartitioned))
        {
            return false;
        }

        var row = SourceFacts.RowOf(source);
        var keys = table.Indexes.Where(index => index is { IsDoubtful: false, Shape.IsUnique: true });
        if (keys.Any(index => IsSharedInCoveredRows(Uniqueness.KeyOf(Rows, index.Shape, row))))
        {
            return true;
        }

        // The deploy may know more than the indexes say, as it does of rows that it has inserted itself.
        if (table.IsPartitioned || !Rows.KnowsAbout(table))
        {
            return false;
        }

        var sharedColumns = table.Columns.Where(column => IsShared(row[column])).ToList();
        return !Uniqueness.MayRepeat(Rows, table, group =>
            new([.. sharedColumns.Select(column => group[column])], Constant.True)
        );
    }

    private bool IsSharedInCoveredRows(UniqueKey key) =>
        key.Values.All(IsShared) && !Solver.IsPossible(Terms.And(_trueInBoth, Terms.IsNotTrue(key.Where)), []);
}
