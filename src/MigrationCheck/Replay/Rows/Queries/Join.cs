using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows.Expressions;
using MigrationCheck.Replay.Rows.Partners;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Rows.Queries;

/// <summary>
/// A FROM clause with its conditions. It adds its sources to a scope, and tells when they yield a row. For
/// <c>UPDATE orders SET ... FROM users WHERE users.id = user_id</c>, that tells which orders are updated.
/// </summary>
internal sealed class Join
{
    private const int MaxDerivationsPerOrigin = 2;

    // These keep the term for "it finds one of the seeded rows" small.
    private const int MaxSeedMatches = 24;
    private const int MaxSizeOfSeedMatch = 16;

    private readonly QueryEvaluator _queries;
    private readonly Scope _scope;

    // The scope's sources before this index, such as the target of an UPDATE, are not part of the join.
    private readonly int _firstSource;

    // What WHERE and the ON of inner joins ask of a row, split at each AND.
    private readonly List<Expr> _conditions = [];

    // USING, NATURAL or a FULL JOIN decides about rows in a way that the conditions do not show.
    private bool _hasUnreadCondition;
    private Term? _matches;
    private Term? _surelyMatches;

    public Join(QueryEvaluator queries, Scope scope, IReadOnlyList<FromItem> from, Expr? where)
    {
        _queries = queries;
        _scope = scope;
        _firstSource = scope.Sources.Count;
        foreach (var item in from)
        {
            Add(item, isOptional: false);
        }

        if (where is not null)
        {
            queries.Read([where], scope);
            _conditions.AddRange(where.Terms(LogicKind.And));
        }
    }

    /// <summary>It reads a table that is known to be empty.</summary>
    public bool IsEmpty => RequiredSources.Any(source => source.IsEmpty);

    /// <summary>It yields a row whatever the data.</summary>
    public bool AlwaysMatches =>
        _conditions.Count == 0 && !_hasUnreadCondition && RequiredSources.All(source => source.HasRow);

    private List<Term> SeedMatches => field ??= MatchesOfSeededRows();

    /// <summary>The sources that must each have a row for the join to have one.</summary>
    private IEnumerable<Source> RequiredSources =>
        _scope.Sources.Skip(_firstSource).Where(source => !source.IsOptional);

    /// <summary>Whether every row of one source is kept, as for a in <c>FROM a LEFT JOIN b ON ...</c>.</summary>
    public bool KeepsAllRows(Expr? where) => where is null && !_hasUnreadCondition && RequiredSources.Count() == 1;

    /// <summary>True when the arbitrary rows of the sources exist and satisfy the conditions.</summary>
    public Term Matches()
    {
        if (_matches is null && IsEmpty)
        {
            return Constant.False;
        }

        return _matches ??= WorkOutMatches();
    }

    /// <summary>
    /// True when a particular row can be named that satisfies the conditions. <see cref="Matches"/> speaks of an
    /// arbitrary row, and so cannot show that in <c>FROM users b WHERE b.name = a.name</c> the row a matches itself.
    /// </summary>
    public Term SurelyMatches() => _surelyMatches ??= WorkOutSurelyMatches();

    /// <summary>
    /// The row that the join yields for each row of a table that it reads, directly or through what was derived from
    /// that table.
    /// </summary>
    /// <param name="outputs">Gives the values that the query selects from the rows in a scope.</param>
    public IEnumerable<Derivation> Derive(Func<Scope, List<Term?>> outputs)
    {
        var origins = RequiredSources
            .SelectMany(source => source.Derivations.Value.Select(row => row.Origin).Prepend(source.Table))
            .OfType<Table>()
            .Distinct()
            .Where(table => table.Children.Count == 0)
            .ToList();
        return origins.SelectMany(origin => DeriveFrom(origin, outputs));
    }

    private IEnumerable<Derivation> DeriveFrom(Table origin, Func<Scope, List<Term?>> outputs)
    {
        // The inputs fill up as columns of the origin's row are asked for. Its key is always among them, because that
        // identifies the row later.
        var inputs = new Dictionary<Column, Term>();
        var originRow = new RowGroup(NewInput);
        originRow.Settle(origin.PrimaryKey?.Columns ?? []);

        var witnesses = FindWitnesses(Source.Of(origin, originRow))
            .Where(witness => witness.Exists is not Constant { Truth: not true })
            .Take(MaxDerivationsPerOrigin);
        return witnesses.Select(AsDerivation);

        Term NewInput(Column column)
        {
            var value = StoredRows.AnyValue(_queries.Rows, column, only: false);
            inputs[column] = value;
            return value;
        }

        Derivation AsDerivation(Witness witness) =>
            new(origin, inputs, witness.Exists, outputs(witness.Scope)) { IsRefused = witness.IsRefused };
    }

    private Term WorkOutMatches()
    {
        if (RequiredSources.Any(source => source.MayHaveRow?.Value == Constant.False))
        {
            return Constant.False;
        }

        if (SeedMatches.Contains(Constant.True))
        {
            return Constant.True;
        }

        // Each link reaches one more source, from which further links may start: from orders to users to teams.
        var evaluator = _queries.In(_scope);
        var unreached = new HashSet<Source>(RequiredSources, ReferenceEqualityComparer.Instance);
        var otherConditions = new List<Expr>(_conditions);
        var terms = new List<Term>();
        while (FindLink(otherConditions, unreached) is { } link)
        {
            terms.Add(link.FindsRow(_queries.Rows, evaluator));
            otherConditions.RemoveAll(condition => ReferenceEquals(condition, link.Condition));
            unreached.Remove(link.Source);
        }

        terms.AddRange(otherConditions.Select(evaluator.Evaluate));

        // A table that no link reaches may be empty.
        var mayLackRow = _hasUnreadCondition || unreached.Any(source => !source.HasRow);
        return Terms.All(mayLackRow ? terms.Prepend(Terms.Maybe()) : terms);
    }

    private KeyLink? FindLink(List<Expr> conditions, HashSet<Source> unreached) =>
        conditions
            .Select(condition => KeyLink.Of(condition, _scope, unreached))
            .FirstOrDefault(link => link is not null);

    /// <summary>
    /// For each row that a migration has surely inserted, the condition under which this lookup finds it. It is true
    /// for <c>FROM roles WHERE name = 'admin'</c> after <c>INSERT INTO roles (name) VALUES ('admin')</c>.
    /// </summary>
    private List<Term> MatchesOfSeededRows()
    {
        if (_scope.Sources[_firstSource..] is not [{ Table: { } table } source] || HasRenamedFields(source, table))
        {
            return [];
        }

        var rows = _queries.Rows;
        var insertedNow = rows.Of(table).Where(group => group.IsSure);

        // A subquery would be worked out again for each seed, and so would those inside it.
        var hasSubquery = _conditions.Exists(condition => condition.Flatten().Exists(part => part is Subquery));
        var seeded = hasSubquery ? [] : rows.Seeds.Of(table).Select(row => row.AsGroup(rows));
        return [.. insertedNow.Concat(seeded).Select(SatisfiesConditions).Where(term => term != Constant.False)];

        Term SatisfiesConditions(RowGroup row)
        {
            var evaluator = _queries.In(_scope.Replacing(_firstSource, Source.Of(table, row, source.Name)));
            return Terms.All(_conditions.Select(evaluator.Evaluate));
        }
    }

    private static bool HasRenamedFields(Source source, Table table) =>
        source.Fields.Count != table.Columns.Count
        || table.Columns.Where((column, position) => source.Fields.NameAt(position) != column.Name).Any();

    private Term WorkOutSurelyMatches()
    {
        // A witness adds nothing to an answer that is already certain.
        if (Matches() is Constant)
        {
            return Constant.False;
        }

        // A refused row stands for a case that cannot arise, so that case needs no partner.
        var witnesses = FindWitnesses(givenRow: null);
        var hasWitness = witnesses.Select(witness => Terms.Or(witness.Exists, witness.IsRefused));
        var findsSeed = SeedMatches.Where(term => term.Size <= MaxSizeOfSeedMatch).Take(MaxSeedMatches);
        return Terms.Any(hasWitness.Concat(findsSeed));
    }

    private List<Witness> FindWitnesses(Source? givenRow)
    {
        if (_hasUnreadCondition || IsEmpty)
        {
            return [];
        }

        var wantedPlaces = Enumerable
            .Range(_firstSource, _scope.Sources.Count - _firstSource)
            .Where(place => _scope.Sources[place] is { IsOptional: false, HasRow: false });
        return new Witnesses(_queries, _scope, [.. wantedPlaces], _conditions).Find(givenRow);
    }

    /// <param name="isOptional">The item is on the side of an outer join that may have no match.</param>
    /// <param name="leftJoinOn">The condition, if the item is all of the right side of a LEFT JOIN.</param>
    private void Add(FromItem item, bool isOptional, Expr? leftJoinOn = null)
    {
        if (item is FromJoin join)
        {
            AddJoin(join, isOptional);
            return;
        }

        var source = FromSources.Of(_queries, item, _scope);
        _scope.Sources.Add(isOptional ? FromSources.AsOptional(_queries, source, _scope, leftJoinOn) : source);
    }

    private void AddJoin(FromJoin join, bool isOptional)
    {
        var leftStart = _scope.Sources.Count;
        Add(join.Left, isOptional || join.KeepsRight);

        var rightStart = _scope.Sources.Count;
        var isPlainLeftJoin = !isOptional && join is { KeepsLeft: true, KeepsRight: false, Right: not FromJoin };
        Add(join.Right, isOptional || join.KeepsLeft, leftJoinOn: isPlainLeftJoin ? join.On : null);

        var left = _scope.Sources[leftStart..rightStart];
        var right = _scope.Sources[rightStart..];
        var mergedNames = join.Using ?? CommonNames(left, right);
        foreach (var name in mergedNames)
        {
            _scope.Merged.Add(name);
            _queries.Read(FindField(left, name)?.Column);
            _queries.Read(FindField(right, name)?.Column);
        }

        _queries.Read(join.On is null ? [] : [join.On], _scope);
        AddConditionsOf(join, isOptional);
    }

    /// <summary>Only the condition of an inner join takes rows out, as WHERE does.</summary>
    private void AddConditionsOf(FromJoin join, bool isOptional)
    {
        var isInnerJoin = !join.KeepsLeft && !join.KeepsRight;
        if (isInnerJoin && !isOptional)
        {
            var isUsingOrNatural = join.Using is not [];
            _conditions.AddRange(join.On?.Terms(LogicKind.And) ?? []);
            _hasUnreadCondition |= isUsingOrNatural;
        }

        var isFullJoin = join.KeepsLeft && join.KeepsRight;
        _hasUnreadCondition |= isFullJoin;
    }

    /// <summary>The names that a NATURAL join compares.</summary>
    private static List<string> CommonNames(List<Source> left, List<Source> right)
    {
        var leftNames = left.SelectMany(source => source.Fields).Select(field => field.Name);
        return [.. leftNames.Where(name => FindField(right, name) is not null)];
    }

    private static Field? FindField(List<Source> sources, string name) =>
        sources.Select(source => source.Find(name)).FirstOrDefault(field => field is not null);
}
