using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows.Expressions;
using MigrationCheck.Replay.Rows.Partners;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Rows;

/// <summary>
/// What is known about each table's rows during one deploy. Between deploys the application runs,
/// so a table that this deploy has not touched holds whatever its constraints allow.
/// </summary>
internal sealed class RowFacts(IReadOnlyCatalog catalog) : IReadOnlyRowFacts
{
    private const int MaxGroups = 64;

    private readonly Dictionary<Table, IReadOnlyList<RowGroup>> _groups = [];
    private readonly Dictionary<CatalogObject, int> _versions = [];
    private readonly Stack<Dictionary<Table, IReadOnlyList<RowGroup>?>> _beforeBranch = [];

    public IReadOnlyCatalog Catalog { get; } = catalog;

    public FunctionTerms Functions { get; } = new();

    public Copies Copies { get; } = new();

    public bool HasCopies => !Copies.IsEmpty;

    public IReadOnlyList<Derivation> CopiesInto(Table table) => Copies.Into(table);

    public bool KnowsMoreThan(Table table) =>
        !Copies.IsEmpty || _groups.Keys.Any(other => other != table && KnowsAbout(other));

    public IReadOnlyList<RowGroup> Of(Table table) =>
        _groups.TryGetValue(table, out var groups) ? groups : _groups[table] = [AnyRows()];

    public bool MayHoldRows(Table table, bool only = false) =>
        (!table.IsForeign && _groups.GetValueOrDefault(table) is not [])
        || (!only && table.Children.Count > 0 && table.Children.Any(child => MayHoldRows(child)));

    public bool KnowsAbout(Table table) =>
        _groups.TryGetValue(table, out var groups) && !groups.Any(group => group.CoversAnyRow);

    public ColumnContent ContentOf(Column column) =>
        new(column, _versions.GetValueOrDefault(column) + _versions.GetValueOrDefault(column.Table));

    /// <summary>Notes that values of a column or table may be gone, so that what was known to occur there no longer is.</summary>
    public void LoseValues(CatalogObject holder)
    {
        _versions[holder] = _versions.GetValueOrDefault(holder) + 1;
        Copies.NoteLoss(holder);
    }

    public void Set(Table table, IReadOnlyList<RowGroup> groups)
    {
        foreach (var saved in _beforeBranch)
        {
            saved.TryAdd(table, Of(table));
        }

        _groups[table] = groups.Count > MaxGroups ? [Summarize(table, groups)] : groups;
    }

    /// <summary>Sets the rows of a table that surely did not exist before, so that no earlier state of it counts.</summary>
    public void Create(Table table)
    {
        foreach (var saved in _beforeBranch)
        {
            saved[table] = null;
        }

        _groups[table] = [];
    }

    public void Change(Table table, Func<RowGroup, RowGroup> change)
    {
        if (Of(table) is { Count: > 0 } groups)
        {
            Set(
                table,
                [.. groups.Select(change).Where(group => group.Facts is not [.., Constant { Truth: not true }])]
            );
        }
    }

    /// <summary>Records something that was already true before the running branches, so that it outlasts them.</summary>
    public void Note(Table table, Func<RowGroup, RowGroup> record)
    {
        var noted = new Dictionary<RowGroup, RowGroup>(ReferenceEqualityComparer.Instance);
        RowGroup Noted(RowGroup group) =>
            noted.TryGetValue(group, out var known) ? known : noted[group] = record(group);
        _groups[table] = [.. Of(table).Select(Noted)];
        foreach (var saved in _beforeBranch.Where(saved => saved.ContainsKey(table)))
        {
            saved[table] = saved[table]?.Select(Noted).ToList();
        }
    }

    /// <summary>Gives a new column its value, also in the rows as they were before the running branches: there it does not exist.</summary>
    /// <param name="mayBeOld">There it does exist, as a column of that name that the branch has dropped.</param>
    public void AddColumn(Column column, Func<RowGroup, Term> value, bool mayBeOld)
    {
        var groups = Of(column.Table);
        var extended = new Dictionary<RowGroup, RowGroup>(ReferenceEqualityComparer.Instance);
        RowGroup Extend(RowGroup group) =>
            extended.TryGetValue(group, out var known) ? known : extended[group] = group.With(column, value(group));
        _groups[column.Table] = [.. groups.Select(Extend)];
        foreach (var saved in _beforeBranch)
        {
            // Until the branch ends, its later statements may still fill the column.
            saved[column.Table] = saved
                .GetValueOrDefault(column.Table, groups)
                ?.Select(group => group.With(column, mayBeOld ? AnyValue(column, mayBeNull: true) : Pending.Value))
                .ToList();
        }
    }

    public void Forget(Table table)
    {
        Set(table, [AnyRows()]);
        Copies.NoteLoss(table);
        Copies.NoteNewRows(table);
    }

    /// <summary>After a step that may have written anywhere.</summary>
    public void ForgetAll()
    {
        _groups.Keys.ToList().ForEach(Forget);
        Copies.Clear();
    }

    public void EnterBranch() => _beforeBranch.Push([]);

    /// <summary>The branch may or may not have run, so its tables hold the rows of either case.</summary>
    public void LeaveBranch()
    {
        foreach (var (table, before) in _beforeBranch.Pop())
        {
            if (before is not null)
            {
                var after = _groups[table];
                _groups[table] = before;
                var either = before
                    .Select(group => Pending.Settle(group, after, this))
                    .Union<RowGroup>(after, ReferenceEqualityComparer.Instance);
                Set(
                    table,
                    [
                        .. either.Select(group =>
                            group.IsSure && !(before.Contains(group) && after.Contains(group))
                                ? group with
                                {
                                    IsSure = false,
                                }
                                : group
                        ),
                    ]
                );
            }
        }
    }

    public bool IsPossible(Table table, bool only, Func<Table, RowGroup, Term> condition, bool trustGuesses = false) =>
        table
            .Family(only)
            .Any(member =>
                !member.IsForeign
                && Of(member).Any(group => IsPossible(member, group, condition(member, group), trustGuesses))
            );

    public bool IsPossible(Table table, RowGroup group, Term condition, bool trustGuesses = false) =>
        Solver.IsPossible(condition, FactsOf(table, group), trustGuesses);

    public bool MayBeNull(Column column, bool only = false) =>
        !column.IsNeverNull
        && (
            (
                !KnowsAbout(column.Table)
                && !column.Table.IsForeign
                && column.Generated is null
                && !column.Constraints.Any(constraint => constraint.Check is not null)
            ) || IsPossible(column.Table, only, (table, group) => Terms.IsNull(Value(table, group, column)))
        );

    public bool MayHoldValue(Column column) =>
        IsPossible(column.Table, false, (table, group) => Terms.IsNotNull(Value(table, group, column)));

    /// <summary>The value, in rows of a table or of its child, of the table's column.</summary>
    public static Term Value(Table holder, RowGroup group, Column column) =>
        group[holder == column.Table ? column : holder.FindColumn(column.Name) ?? column];

    public Term Accepts(Constraint constraint, RowGroup group) =>
        constraint switch
        {
            { Kind: ConstraintKind.NotNull } => Terms.IsNotNull(group[constraint.Columns[0]]),
            { Check: { } check } => Terms.IsNotFalse(Evaluator.Stored(this, check, group)),
            { References: { } reference } => Finds(constraint.Columns, reference, group),
            _ => Constant.True,
        };

    public Term Finds(IReadOnlyList<Column> columns, Reference reference, RowGroup group)
    {
        var values = columns.Select(column => group[column]).ToArray();
        var found = (values, reference.Columns) switch
        {
            ([var value], [var key]) => Occurs(value, key),
            _ => Functions.Strict(
                $"in {reference.Table.FullName}({string.Join(',', reference.Columns.Select(key => ContentOf(key).Version))})",
                values
            ),
        };
        var nulls = values.Select(Terms.IsNull);
        return Terms.Or(reference.Options.MatchFull ? Terms.All(nulls) : Terms.Any(nulls), Terms.IsTrue(found));
    }

    public Term Occurs(Term value, Column column) =>
        Terms.Any(
            Of(column.Table)
                .Where(group => group.IsSure)
                .Select(group =>
                    group[column] is Constant { MayBeNull: false } held ? Terms.Compare(value, held, 0) : null
                )
                .OfType<Term>()
                .Concat(Copies.IsEmpty ? [] : Copied(value, column))
                .Append(Functions.Member(value, ContentOf(column)))
        );

    public Term Unconstrained(Column column) =>
        AnyValue(
            column,
            !column.IsNeverNull
                && (
                    column.Generated is not { } generated
                    || Evaluator
                        .Stored(this, generated, new RowGroup(read => AnyValue(read, !read.IsNeverNull)))
                        .MayBeNull
                )
        );

    public Unknown AnyValue(Column column, bool mayBeNull) =>
        new(mayBeNull)
        {
            Type = column.Type?.Base,
            MaxLength = column.Type?.Base is { IsText: true } text
                ? text.Modifier(0)
                : column.Type?.Enum?.Labels.Max(label => (int?)label.Length),
            IsGuess = column.IsAssumed,
            Labels = column.Type?.Enum is { } type && Catalog.IsCertain(type) ? [.. type.Labels] : null,
            OccursIn =
            [
                ContentOf(column),
                .. column
                    .Constraints.Where(constraint => constraint is { Holds: true, References.Columns.Count: 1 })
                    .SelectMany(key => key.References?.Columns ?? [])
                    .Select(ContentOf),
            ],
        };

    private IEnumerable<Term> Copied(Term value, Column column) =>
        from copy in Copies.Into(column.Table)
        let origin = copy.InputAt(column.Table.Columns.TakeWhile(other => other != column).Count())
        where origin is not null
        select Terms.And(
            Occurs(value, origin),
            Terms.IsTrue(copy.For(Functions, input => input == origin ? value : null).Exists)
        );

    private RowGroup AnyRows() => new RowGroup(Unconstrained) with { IsArbitrary = true };

    private IEnumerable<Term> FactsOf(Table table, RowGroup group) =>
        group
            .Facts.Concat(
                group
                    .WrittenColumns.Where(column => column.IsNeverNull && !column.IsDropped)
                    .Select(column => Terms.IsNotNull(group[column]))
            )
            .Concat(
                table
                    .Constraints.Where(constraint => constraint.Holds && BearsOn(constraint, group))
                    .Select(constraint => Accepts(constraint, group))
            );

    // A foreign key is already part of its column's value, until the referenced column loses values.
    private bool BearsOn(Constraint constraint, RowGroup group) =>
        (constraint.Check is not null || constraint.References?.Columns.Any(key => ContentOf(key).Version > 0) == true)
        && constraint.Columns.Any(group.Mentions);

    /// <summary>One group for many, which keeps of each column only whether it may be NULL, or anything else.</summary>
    private RowGroup Summarize(Table table, IReadOnlyList<RowGroup> groups)
    {
        var values = table.Columns.ToDictionary(
            column => column,
            column =>
                groups.All(group => group[column] == Constant.Null)
                    ? (Term)Constant.Null
                    : AnyValue(column, groups.Any(group => IsPossible(table, group, Terms.IsNull(group[column]))))
        );
        return new RowGroup(column => values.GetValueOrDefault(column) ?? Unconstrained(column));
    }

    /// <summary>Marks a column that a running branch added. Where the column exists the branch has run, so the branch's facts about it hold.</summary>
    private static class Pending
    {
        public static Term Value { get; } = Terms.Guess();

        public static RowGroup Settle(RowGroup before, IReadOnlyList<RowGroup> after, RowFacts rows) =>
            before
                .WrittenColumns.Where(column => before[column] == Value)
                .ToList()
                .Aggregate(before, (group, column) =>
                    group.With(
                        column,
                        after.All(other => other[column] == Constant.Null)
                            ? Constant.Null
                            : rows.AnyValue(
                                column,
                                after.Any(other => rows.IsPossible(column.Table, other, Terms.IsNull(other[column])))
                            )
                    )
                );
    }
}
