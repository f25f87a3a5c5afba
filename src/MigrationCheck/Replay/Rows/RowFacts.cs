using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows.Partners;
using MigrationCheck.Replay.Rows.Seeds;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Rows;

/// <summary>
/// What is known about each table's rows during one deploy. Between deploys the application runs,
/// so a table that this deploy has not touched holds whatever its constraints allow.
/// </summary>
/// <remarks>
/// A branch is code that may or may not run, such as the UPDATE in <c>IF ready THEN UPDATE users ...; END IF</c>.
/// Inside it, its changes count. After it, only what holds either way is known.
/// </remarks>
internal sealed class RowFacts(IReadOnlyCatalog catalog, SeededRows seeds) : IReadOnlyRowFacts
{
    /// <summary>A table with more groups than this has them merged into one, which keeps questions quick.</summary>
    private const int MaxGroups = 64;

    /// <summary>The value that a column added by a running branch has in the rows from before the branch.</summary>
    private static readonly Term PendingValue = Terms.Guess();

    private readonly Dictionary<Table, IReadOnlyList<RowGroup>> _groups = [];

    // How often each table or column may have lost values.
    private readonly Dictionary<CatalogObject, int> _losses = [];

    // For each running branch, the rows that the tables it has changed had before. Null marks a table that it created.
    private readonly Stack<Dictionary<Table, IReadOnlyList<RowGroup>?>> _beforeBranches = [];

    public IReadOnlyCatalog Catalog { get; } = catalog;

    /// <summary>
    /// False in a deploy that no rule looks at. No change of a group is worked out then, so the groups say that a table
    /// may hold whatever its constraints allow. Only <see cref="Activity"/> knows more.
    /// </summary>
    public bool AreFollowed { get; set; } = true;

    public TableActivity Activity { get; } = new();

    public FunctionTerms Functions { get; } = new();

    public Copies Copies { get; } = new();

    public SeededRows Seeds { get; } = seeds;

    public GeneratedIds GeneratedIds { get; } = new();

    IReadOnlySeededRows IReadOnlyRowFacts.Seeds => Seeds;

    public ColumnContent? HolderOfLatestId(Sequence sequence) =>
        GeneratedIds.HolderOfLatest(sequence, Catalog.Now.Migration);

    public bool HasCopies => !Copies.IsEmpty;

    public IReadOnlyList<Derivation> CopiesInto(Table table) => Copies.Into(table);

    /// <summary>Whether anything may be known that a write to some other table could undo.</summary>
    public bool MayKnowAboutOtherTablesThan(Table table) => !Seeds.IsEmpty || Activity.ReachesBeyond(table);

    public IReadOnlyList<RowGroup> Of(Table table)
    {
        if (!_groups.TryGetValue(table, out var groups))
        {
            groups = [ArbitraryRows()];
            _groups[table] = groups;
        }

        return groups;
    }

    public bool MayHoldRows(Table table, bool only = false)
    {
        var isKnownEmpty = AreFollowed ? _groups.GetValueOrDefault(table) is [] : Activity.IsEmpty(table);
        if (!table.IsForeign && !isKnownEmpty)
        {
            return true;
        }

        return !only && table.Children.Count > 0 && table.Children.Any(child => MayHoldRows(child));
    }

    public bool KnowsAbout(Table table) =>
        _groups.TryGetValue(table, out var groups) && !groups.Any(group => group.CoversAnyRow);

    public ColumnContent ContentOf(Column column) =>
        new(column, Version: _losses.GetValueOrDefault(column) + _losses.GetValueOrDefault(column.Table));

    public bool IsPossible(Table table, bool only, Func<Table, RowGroup, Term> condition)
    {
        return table.WithDescendants(only).Any(holder => !holder.IsForeign && IsPossibleIn(holder));

        bool IsPossibleIn(Table holder) => Of(holder).Any(group => IsPossible(holder, group, condition(holder, group)));
    }

    public bool IsPossible(Table table, RowGroup group, Term condition) =>
        Solver.IsPossible(condition, ConstraintTerms.FactsOf(this, table, group));

    public bool MayBeNull(Column column, bool only = false)
    {
        if (column.IsNeverNull)
        {
            return false;
        }

        // This is the usual case, and it needs no search.
        var nothingRulesNullOut =
            !KnowsAbout(column.Table)
            && !column.Table.IsForeign
            && column.Generated is null
            && !column.Constraints.Any(constraint => constraint.Check is not null);
        return nothingRulesNullOut
            || IsPossible(column.Table, only, (holder, group) => Terms.IsNull(group.ValueIn(holder, column)));
    }

    public bool MayHoldValue(Column column) =>
        IsPossible(column.Table, only: false, (holder, group) => Terms.IsNotNull(group.ValueIn(holder, column)));

    public Term Accepts(Constraint constraint, RowGroup group) => ConstraintTerms.Accepts(this, constraint, group);

    public Term ForeignKeyAccepts(IReadOnlyList<Column> columns, Reference reference, RowGroup group) =>
        ConstraintTerms.ForeignKeyAccepts(this, columns, reference, group);

    public Term Occurs(Term value, Column column) => ConstraintTerms.Occurs(this, value, column);

    public Term Unconstrained(Column column) => ColumnValues.Unconstrained(this, column);

    public Unknown AnyValue(Column column, bool mayBeNull) => ColumnValues.Any(this, column, mayBeNull);

    /// <summary>
    /// Notes that values of a column or table may be gone, as after <c>DELETE FROM users WHERE ...</c>. What was known
    /// to occur there no longer is.
    /// </summary>
    public void LoseValues(CatalogObject holder)
    {
        _losses[holder] = _losses.GetValueOrDefault(holder) + 1;
        NoteChange(holder);
    }

    /// <summary>Gives up what is known of particular rows of a table, or of their values in a column.</summary>
    public void NoteChange(CatalogObject holder)
    {
        Copies.NoteLoss(holder);
        Seeds.NoteLoss(holder);

        // UPDATE ... SET id = DEFAULT draws from the sequence too.
        if (holder is Column column && GeneratedIds.SequenceOf(column) is not null)
        {
            GeneratedIds.LoseCount(column.Table);
        }
        else if (holder is Table table)
        {
            GeneratedIds.LoseCount(table);
        }
    }

    /// <summary>Replaces a table's rows. The running branches remember the earlier ones.</summary>
    public void Set(Table table, IReadOnlyList<RowGroup> groups)
    {
        if (!AreFollowed)
        {
            return;
        }

        foreach (var beforeBranch in _beforeBranches)
        {
            beforeBranch.TryAdd(table, Of(table));
        }

        _groups[table] = groups.Count > MaxGroups ? [Merge(table, groups)] : groups;
    }

    /// <summary>Starts an empty table that surely did not exist before, so that no earlier state counts.</summary>
    public void Create(Table table)
    {
        Activity.NoteEmpty(table);
        if (!AreFollowed)
        {
            return;
        }

        foreach (var beforeBranch in _beforeBranches)
        {
            beforeBranch[table] = null;
        }

        _groups[table] = [];
    }

    /// <summary>Takes all rows out of a table.</summary>
    public void Empty(Table table)
    {
        Set(table, []);
        Activity.NoteWork(table);
        var isInBranch = _beforeBranches.Count > 0;
        if (!isInBranch)
        {
            Activity.NoteEmpty(table);
        }
    }

    /// <summary>Changes each group of a table, and drops the groups that are left without rows.</summary>
    public void Change(Table table, Func<RowGroup, RowGroup> change)
    {
        Activity.NoteWork(table);
        if (!AreFollowed)
        {
            return;
        }

        var groups = Of(table);
        if (groups.Count > 0)
        {
            Set(table, [.. groups.Select(change).Where(group => !HasLostAllRows(group))]);
        }
    }

    /// <summary>
    /// Records something that was already true before the running branches, so that it outlasts them. For example, the
    /// rows still satisfy a CHECK after <c>DROP CONSTRAINT</c>, whether or not that statement runs.
    /// </summary>
    public void Note(Table table, Func<RowGroup, RowGroup> record)
    {
        Activity.NoteWork(table);
        if (!AreFollowed)
        {
            return;
        }

        var recordOnce = OncePerGroup(record);
        _groups[table] = [.. Of(table).Select(recordOnce)];
        foreach (var beforeBranch in _beforeBranches)
        {
            if (beforeBranch.GetValueOrDefault(table) is { } earlierGroups)
            {
                beforeBranch[table] = earlierGroups.Select(recordOnce).ToList();
            }
        }
    }

    /// <summary>
    /// Gives a new column its value. Take <c>IF ... THEN ALTER TABLE t ADD c int; UPDATE t SET c = 0; END IF</c>:
    /// wherever <c>c</c> exists afterwards, the branch has run and filled it. So in the rows from before the branch,
    /// the column is left pending until the branch ends.
    /// </summary>
    /// <param name="mayBeOld">
    /// The branch has dropped a column of that name. If the branch does not run, that column stays, with any value.
    /// </param>
    public void AddColumn(Column column, Func<RowGroup, Term> value, bool mayBeOld)
    {
        var table = column.Table;
        Activity.NoteWork(table);
        if (!AreFollowed)
        {
            return;
        }

        var groups = Of(table);
        var addOnce = OncePerGroup(group => group.With(column, value(group)));
        _groups[table] = [.. groups.Select(addOnce)];
        foreach (var beforeBranch in _beforeBranches)
        {
            var earlierGroups = beforeBranch.GetValueOrDefault(table, groups);
            beforeBranch[table] = earlierGroups?.Select(group => group.With(column, ValueBeforeBranch())).ToList();
        }

        Term ValueBeforeBranch() => mayBeOld ? AnyValue(column, mayBeNull: true) : PendingValue;
    }

    /// <summary>Gives up all that is known of a table's rows beyond its constraints.</summary>
    public void Forget(Table table)
    {
        Set(table, [ArbitraryRows()]);
        Activity.Forget(table);
        NoteChange(table);
        Seeds.NoteUnknownWrite(table);
        Copies.NoteNewRows(table);
    }

    /// <summary>Forgets every table, after a step that may have written anywhere.</summary>
    public void ForgetAll()
    {
        Seeds.Clear();
        GeneratedIds.NoteCall(Catalog.Now.Migration);
        foreach (var table in _groups.Keys.ToList())
        {
            Forget(table);
        }

        Activity.ForgetAll();
        Copies.Clear();
    }

    public void EnterBranch() => _beforeBranches.Push([]);

    /// <summary>The branch may or may not have run, so its tables hold the rows of either case.</summary>
    public void LeaveBranch()
    {
        foreach (var (table, before) in _beforeBranches.Pop())
        {
            if (before is null)
            {
                continue;
            }

            // Set tells the enclosing branches what the table held until now, and for them that is the earlier state.
            var after = _groups[table];
            _groups[table] = before;
            Set(table, RowsOfEitherCase(before, after));
        }
    }

    private List<RowGroup> RowsOfEitherCase(IReadOnlyList<RowGroup> before, IReadOnlyList<RowGroup> after)
    {
        var groups = before
            .Select(group => SettlePendingColumns(group, after))
            .Union<RowGroup>(after, ReferenceEqualityComparer.Instance);
        return [.. groups.Select(DoubtUnlessInBoth)];

        // A row that the branch inserted, changed or deleted is not surely there.
        RowGroup DoubtUnlessInBoth(RowGroup group)
        {
            var becomesDoubtful = group.IsSure && !(before.Contains(group) && after.Contains(group));
            return becomesDoubtful ? group with { IsSure = false } : group;
        }
    }

    /// <summary>Gives each column that the branch added what the branch has left in it.</summary>
    private RowGroup SettlePendingColumns(RowGroup before, IReadOnlyList<RowGroup> after)
    {
        var settled = before;
        foreach (var column in before.WrittenColumns)
        {
            if (before[column] == PendingValue)
            {
                settled = settled.With(column, ColumnValues.Summarize(this, column.Table, column, after));
            }
        }

        return settled;
    }

    /// <summary>
    /// Makes a change give the same result whenever it meets the same group. A group that the states before and after a
    /// branch have in common then stays one group.
    /// </summary>
    private static Func<RowGroup, RowGroup> OncePerGroup(Func<RowGroup, RowGroup> change)
    {
        var results = new Dictionary<RowGroup, RowGroup>(ReferenceEqualityComparer.Instance);
        return group =>
        {
            if (!results.TryGetValue(group, out var changed))
            {
                changed = change(group);
                results[group] = changed;
            }

            return changed;
        };
    }

    /// <summary>Whether the newest fact is true in no row, as after a DELETE without WHERE.</summary>
    private static bool HasLostAllRows(RowGroup group) => group.Facts is [.., Constant { Truth: not true }];

    private RowGroup ArbitraryRows() => new(Unconstrained) { IsArbitrary = true };

    /// <summary>One group for many, which only keeps whether each column is always, never or maybe NULL.</summary>
    private RowGroup Merge(Table table, IReadOnlyList<RowGroup> groups)
    {
        var values = table.Columns.ToDictionary(
            column => column,
            column => ColumnValues.Summarize(this, table, column, groups)
        );
        return new RowGroup(column => values.GetValueOrDefault(column) ?? Unconstrained(column));
    }
}
