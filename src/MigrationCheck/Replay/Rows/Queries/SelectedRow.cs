using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Rows.Expressions;
using MigrationCheck.Replay.Rows.Partners;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Rows.Queries;

/// <summary>Describes one arbitrary row of a plain SELECT, as opposed to VALUES or a set operation.</summary>
internal sealed class SelectedRow
{
    private readonly QueryEvaluator _queries;
    private readonly Query _query;
    private readonly Scope _scope;
    private readonly Join _join;

    // It aggregates without GROUP BY, like SELECT count(*) FROM users, and so makes one row of any number of rows.
    private readonly bool _isAggregate;

    // It yields a row whatever the data.
    private readonly bool _alwaysHasRow;

    // It yields a row for every row of one source, unless a function in its select list returns a set.
    private readonly bool _keepsAllRows;
    private bool? _returnsSet;

    private SelectedRow(QueryEvaluator queries, Query query, Scope scope, Join join)
    {
        _queries = queries;
        _query = query;
        _scope = scope;
        _join = join;
        _isAggregate = query.GroupBy.Count == 0 && query.Outputs.Any(output => SelectList.HasAggregate(output.Value));
        _alwaysHasRow = query.HasRow || (!query.MayDropAll && (_isAggregate || join.AlwaysMatches));
        _keepsAllRows = !query.DropsRows && !_isAggregate && join.KeepsAllRows(query.Where);
    }

    private bool ReturnsSet => _returnsSet ??= SelectList.ReturnsSet(_queries.Rows, _query);

    /// <summary>ROLLUP, CUBE and GROUPING SETS add rows in which the grouped columns are NULL.</summary>
    private bool HasGroupingSets => _query.GroupBy.Any(key => key is OtherExpr);

    /// <param name="scope">Holds the query's WITH clause, and receives the items of its FROM clause.</param>
    public static QueryRow Describe(QueryEvaluator queries, Query query, Scope scope)
    {
        var join = new Join(queries, scope, query.From, query.Where);
        return new SelectedRow(queries, query, scope, join).Describe();
    }

    private QueryRow Describe()
    {
        var (fields, isOpen) = SelectList.Describe(_queries, _query, _scope, _isAggregate ? _join : null);
        if (HasGroupingSets)
        {
            fields = fields.ConvertAll(field => Field.Of(field.Name, field.Type, Terms.Guess));
        }

        _queries.ReadClauses(_query, fields, _scope);

        var output = new Source(Name: "", FieldList.Of(fields).Map(AsSeenFromOutside), isOpen)
        {
            HasRow = _alwaysHasRow,
            IsEmpty = !_isAggregate && _join.IsEmpty,
            Derivations = !isOpen && CanDerive() ? new(Derive) : Source.NotDerived,
        };
        var onlyTable = _scope.Sources is [var only] ? only.Table : null;
        var keys = () => QueryKeys.Of(_query, fields, onlyTable, _queries.Rows);
        return new QueryRow(output, new LazyTerm(Exists), keys, onlyTable)
        {
            IsSingleRow = _isAggregate || (_query.From.Count == 0 && !MayReturnSet()),
            SurelyHasRow = new LazyTerm(SurelyHasRow),
        };
    }

    private Term Exists()
    {
        if (_alwaysHasRow)
        {
            return Constant.True;
        }

        if (!_query.MayDropAll)
        {
            return _join.Matches();
        }

        // HAVING or OFFSET may take the row out.
        return _isAggregate ? Terms.Maybe() : Terms.And(Terms.Maybe(), _join.Matches());
    }

    private Term SurelyHasRow() => _query.MayDropAll || _alwaysHasRow ? Constant.False : _join.SurelyMatches();

    /// <summary>Outside the query a field is no table's column, and it covers one only if no row is left out.</summary>
    private Field AsSeenFromOutside(Field field)
    {
        var stillCovers = _keepsAllRows && field.Covers is not null && !ReturnsSet;
        return field with { Column = null, Covers = stillCovers ? field.Covers : null };
    }

    /// <summary>Whether each row of the join comes through, with values that can be listed by position.</summary>
    private bool CanDerive() => !_isAggregate && _scope.Merged.Count == 0 && !_query.DropsRows && !HasGroupingSets;

    private IReadOnlyList<Derivation> Derive()
    {
        if (MayReturnSet())
        {
            return [];
        }

        return [.. _join.Derive(row => SelectList.ValuesIn(_queries, _query, row))];
    }

    private bool MayReturnSet() => SelectList.MayReturnSet(_queries.Rows, _query);
}
