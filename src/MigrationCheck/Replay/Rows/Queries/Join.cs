using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows.Expressions;
using MigrationCheck.Replay.Rows.Partners;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Rows.Queries;

/// <summary>A FROM clause with its conditions. It adds its sources to a scope, and tells when they yield a row.</summary>
internal sealed class Join
{
    private readonly QueryEvaluator _queries;
    private readonly Scope _scope;
    private readonly int _firstSource;
    private readonly List<Expr> _conditions = [];
    private bool _hasUnreadCondition;
    private Term? _matches;
    private Term? _surelyMatches;

    public Join(QueryEvaluator queries, Scope scope, IReadOnlyList<FromItem> from, Expr? where)
    {
        (_queries, _scope, _firstSource) = (queries, scope, scope.Sources.Count);
        foreach (var item in from)
        {
            Add(item, isOptional: false);
        }

        if (where is not null)
        {
            queries.Read([where], scope);
            _conditions.AddRange(where.Terms(LogicKind.And));
            NoteSelfJoin(where);
        }
    }

    /// <summary>It reads a table that is known to be empty.</summary>
    public bool IsEmpty => Required.Any(source => source.IsEmpty);

    /// <summary>It yields a row whatever the data.</summary>
    public bool AlwaysMatches =>
        _conditions.Count == 0 && !_hasUnreadCondition && Required.All(source => source.HasRow);

    private IEnumerable<Source> Required => _scope.Sources.Skip(_firstSource).Where(source => !source.IsOptional);

    /// <summary>The source of which every row is kept, if there is one.</summary>
    public Source? KeepsAllOf(Expr? where) =>
        where is null && !_hasUnreadCondition && Required.ToList() is [var only] ? only : null;

    /// <summary>
    /// True when there is a row. An equality with a column of which a source yields every value
    /// is true exactly when the other side occurs in that column, which a foreign key may guarantee.
    /// </summary>
    public Term Matches()
    {
        if (_matches is not null || IsEmpty)
        {
            return _matches ?? Constant.False;
        }

        if (Required.Any(source => source.MayHaveRow?.Value == Constant.False))
        {
            return _matches = Constant.False;
        }

        if (MatchesASureRow())
        {
            return _matches = Constant.True;
        }

        var evaluator = _queries.In(_scope);
        var unreached = new HashSet<Source>(Required, ReferenceEqualityComparer.Instance);
        var conditions = new List<Expr>(_conditions);
        var terms = new List<Term>();
        while (
            conditions.Select(condition => Link(condition, _scope, unreached)).FirstOrDefault(link => link is not null)
                is var (condition, source, key, value)
        )
        {
            terms.Add(_queries.Rows.Occurs(evaluator.Evaluate(value), key));
            conditions.RemoveAll(other => ReferenceEquals(other, condition));
            unreached.Remove(source);
        }

        terms.AddRange(conditions.Select(evaluator.Evaluate));
        return _matches = Terms.All(
            _hasUnreadCondition || unreached.Any(source => !source.HasRow) ? terms.Prepend(Terms.Maybe()) : terms
        );
    }

    /// <summary>True when a row can be named, though <see cref="Matches"/>, which speaks of an arbitrary one, may not show it.</summary>
    public Term SurelyMatches() =>
        _surelyMatches ??=
            Matches() is Constant
                ? Constant.False
                : Terms.Any(FindWitnesses(null).Select(witness => Terms.Or(witness.Exists, witness.IsRefused)));

    /// <summary>The row that the join yields for each row of a table that it reads, directly or through what was derived from it.</summary>
    public IEnumerable<Derivation> Derive(Func<Scope, List<Term?>> outputs)
    {
        var origins = Required
            .SelectMany(source =>
                source.Derivations.Value.Select(derivation => derivation.Origin).Prepend(source.Table)
            )
            .OfType<Table>();
        foreach (var origin in origins.Distinct().Where(table => table.Children.Count == 0).ToList())
        {
            var inputs = new Dictionary<Column, Term>();
            var values = new RowGroup(column =>
                inputs[column] = StoredRows.AnyValue(_queries.Rows, column, only: false)
            );
            values.Settle(origin.PrimaryKey?.Columns ?? []);
            var row = Source.Of(origin, values);
            foreach (
                var witness in FindWitnesses(row)
                    .Where(witness => witness.Exists is not Constant { Truth: not true })
                    .Take(2)
            )
            {
                yield return new Derivation(origin, inputs, witness.Exists, outputs(witness.Scope))
                {
                    IsRefused = witness.IsRefused,
                };
            }
        }
    }

    private List<Witness> FindWitnesses(Source? given)
    {
        var wanted = Enumerable
            .Range(_firstSource, _scope.Sources.Count - _firstSource)
            .Where(place => _scope.Sources[place] is { IsOptional: false, HasRow: false });
        return _hasUnreadCondition || IsEmpty
            ? []
            : new Witnesses(_queries, _scope, [.. wanted], _conditions).Find(given);
    }

    /// <summary>A lookup in a table that the deploy has just seeded.</summary>
    private bool MatchesASureRow() =>
        _scope.Sources[_firstSource..] is [{ Table: { } table } source]
        && _queries
            .Rows.Of(table)
            .Any(group =>
                group.IsSure
                && _queries.In(Scope.Over(Source.Of(table, group, source.Name), _scope)) is var evaluator
                && _conditions.TrueForAll(condition => evaluator.Evaluate(condition) == Constant.True)
            );

    private static (Expr Condition, Source Source, Column Key, Expr Value)? Link(
        Expr condition,
        Scope scope,
        HashSet<Source> unreached
    )
    {
        if (condition is not Operator { Symbol: "=", Operands: [ColumnRef left, ColumnRef right] })
        {
            return null;
        }

        foreach (var (key, value) in new[] { (left, right), (right, left) })
        {
            if (
                scope.Find(key) is ({ } source, { Covers: { } column })
                && unreached.Contains(source)
                && scope.Find(value) is ({ } other, _)
                && !unreached.Contains(other)
            )
            {
                return (condition, source, column, value);
            }
        }

        return null;
    }

    /// <summary>Equalities between the same columns of two rows tell rows apart as GROUP BY does.</summary>
    private void NoteSelfJoin(Expr? condition)
    {
        if (_queries.Groupings is not null && condition is not null)
        {
            var sides = condition
                .Terms(LogicKind.And)
                .Select(term => term.Terms(LogicKind.Or).First())
                .Where(part =>
                    part is Operator { Symbol: "=" or "IS NOT DISTINCT FROM", Operands: [var left, var right] }
                    && Grouping.Of([left], _scope).Columns is [_, ..] columns
                    && columns.SequenceEqual(Grouping.Of([right], _scope).Columns)
                );
            _queries.NoteGrouping([.. sides.Select(equality => equality.Operands[0])], _scope);
        }
    }

    /// <param name="leftJoinOn">The condition, if the item is all of the right side of a LEFT JOIN.</param>
    private void Add(FromItem item, bool isOptional, Expr? leftJoinOn = null)
    {
        if (item is FromJoin join)
        {
            AddJoin(join, isOptional);
            return;
        }

        var source = item switch
        {
            FromTable table => QueryEvaluator.Rename(Named(table.Table), table.Alias),
            FromQuery query => QueryEvaluator.Rename(
                _queries.Describe(query.Query, _scope.SoFar(withSources: query.IsLateral)).AsSource(),
                query.Alias
            ),
            _ => Function((FromOther)item),
        };
        _scope.Sources.Add(isOptional ? Optional(source, leftJoinOn) : source);
    }

    private void AddJoin(FromJoin join, bool isOptional)
    {
        var first = _scope.Sources.Count;
        Add(join.Left, isOptional || join.KeepsRight);
        var middle = _scope.Sources.Count;
        Add(
            join.Right,
            isOptional || join.KeepsLeft,
            join is { KeepsLeft: true, KeepsRight: false, Right: not FromJoin } && !isOptional ? join.On : null
        );
        var (left, right) = (_scope.Sources[first..middle], _scope.Sources[middle..]);
        var shared = join.Using
            ??
            [
                .. left.SelectMany(source => source.Fields)
                    .Select(field => field.Name)
                    .Where(name => right.Exists(source => source.Find(name) is not null)),
            ];
        foreach (var name in shared)
        {
            _scope.Merged.Add(name);
            _queries.Read(left.Select(source => source.Find(name)).FirstOrDefault(field => field is not null)?.Column);
            _queries.Read(right.Select(source => source.Find(name)).FirstOrDefault(field => field is not null)?.Column);
        }

        _queries.Read(join.On is null ? [] : [join.On], _scope);
        _queries.LooksForOrphans |= join.KeepsLeft || join.KeepsRight;
        _queries.NoteGrouping([.. shared.Select(name => new ColumnRef(right[0].Name, name))], _scope);
        NoteSelfJoin(join.On);
        if (!isOptional && !join.KeepsLeft && !join.KeepsRight)
        {
            _conditions.AddRange(join.On?.Terms(LogicKind.And) ?? []);
            _hasUnreadCondition |= join.Using is not [];
        }

        _hasUnreadCondition |= join is { KeepsLeft: true, KeepsRight: true };
    }

    private Source Optional(Source source, Expr? leftJoinOn)
    {
        var joined = Scope.Over(source, _scope.SoFar(withSources: true));
        var hasMatch = new LazyTerm(() =>
            leftJoinOn is not null && Link(leftJoinOn, joined, [source]) is var (_, _, key, value)
                ? Terms.IsTrue(_queries.Rows.Occurs(_queries.In(joined).Evaluate(value), key))
                : Terms.Maybe()
        );
        return source with
        {
            IsOptional = true,
            Fields = source.Fields.Map(field =>
                field with
                {
                    Covers = null,
                    Origin = null,
                    Value = new LazyTerm(() => Terms.If(hasMatch.Value, field.Value.Value, Constant.Null)),
                }
            ),
        };
    }

    private Source Function(FromOther function)
    {
        _queries.Read(function.Expressions, _scope);
        var source = function.Expressions
            is [
                Call
                {
                    Function.Name: "generate_series",
                    Arguments: [Literal { Kind: LiteralKind.Number } from, Literal { Kind: LiteralKind.Number } to]
                },
            ]
            ? new Source(
                "generate_series",
                FieldList.Of([
                    Field.Of(function.Alias?.Name ?? "generate_series", SqlType.Builtin("int4"), Terms.NonNull),
                ]),
                IsOpen: false
            )
            {
                HasRow = Constant.Of(from).CompareTo(Constant.Of(to)) <= 0,
            }
            : Source.Open("");
        return QueryEvaluator.Rename(source, function.Alias);
    }

    private Source Named(TableName name)
    {
        if (name.Name.Schema is null && _scope.FindCommonTable(name.Name.Name) is { } common)
        {
            return new QueryRow(common, LazyTerm.Of(Constant.True)).AsSource();
        }

        var rows = _queries.Rows;
        var relation = rows.Catalog.FindRelation(name.Name);
        _queries.Read(relation);
        _queries.Unknown?.Relations.AddRange(relation is null ? [name.Name] : []);
        return relation switch
        {
            Table table => StoredRows.Of(rows, table, name),
            View { Columns: { } columns } => StoredRows.Of(rows, columns, name.Name.Name),
            _ => Source.Open(name.Name.Name),
        };
    }
}
