using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows.Expressions;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Rows;

/// <summary>Turns constraints into conditions on a single row.</summary>
internal static class ConstraintTerms
{
    // An unknown value is compared with each seed in turn, and these limits keep the resulting term small.
    private const int MaxSeedsCompared = 32;
    private const int MaxSizeComparedWithSeeds = 4;

    /// <inheritdoc cref="IReadOnlyRowFacts.Accepts"/>
    public static Term Accepts(IReadOnlyRowFacts rows, Constraint constraint, RowGroup group) =>
        constraint switch
        {
            { Kind: ConstraintKind.NotNull } => Terms.IsNotNull(group[constraint.Columns[0]]),
            { Check: { } check } => Terms.IsNotFalse(Evaluator.Stored(rows, check, group)),
            { References: { } reference } => ForeignKeyAccepts(rows, constraint.Columns, reference, group),
            _ => Constant.True,
        };

    /// <inheritdoc cref="IReadOnlyRowFacts.ForeignKeyAccepts"/>
    public static Term ForeignKeyAccepts(
        IReadOnlyRowFacts rows,
        IReadOnlyList<Column> columns,
        Reference reference,
        RowGroup group
    )
    {
        var values = columns.Select(column => group[column]).ToArray();
        var isFound = (values, reference.Columns) switch
        {
            ([var value], [var key]) => Occurs(rows, value, key),
            _ => OccurTogether(rows, values, reference),
        };

        // A foreign key lets (1, NULL) pass without a lookup. With MATCH FULL, only (NULL, NULL) passes so.
        var nullTests = values.Select(Terms.IsNull);
        var needsNoPartner = reference.Options.MatchFull ? Terms.All(nullTests) : Terms.Any(nullTests);
        return Terms.Or(needsNoPartner, Terms.IsTrue(isFound));
    }

    /// <inheritdoc cref="IReadOnlyRowFacts.Occurs"/>
    public static Term Occurs(IReadOnlyRowFacts rows, Term value, Column column)
    {
        var seededRows = rows.Of(column.Table).Where(group => group.IsSure);
        var isSeeded = seededRows.Select(row => EqualsSeed(value, row[column])).OfType<Term>();
        var isCopied = rows.HasCopies ? OccursInCopies(rows, value, column) : [];
        var isMember = rows.Functions.Member(value, rows.ContentOf(column));
        return Terms.Any(isSeeded.Concat(isCopied).Append(IsAmongSeeds(rows, value, column)).Append(isMember));
    }

    /// <summary>All that follows for a row from a constraint that holds.</summary>
    public static Term Guarantees(IReadOnlyRowFacts rows, Constraint constraint, RowGroup group) =>
        Terms.And(Accepts(rows, constraint, group), ImpliedKeys.Of(rows, constraint, group));

    /// <summary>All that is true in each row of a group: its own facts, and what the constraints guarantee.</summary>
    public static IEnumerable<Term> FactsOf(IReadOnlyRowFacts rows, Table table, RowGroup group)
    {
        // The initial value of a NOT NULL column rules NULL out by its form, but a value written later may not.
        var notNullFacts = group
            .WrittenColumns.Where(column => column.IsNeverNull && !column.IsDropped)
            .Select(column => Terms.IsNotNull(group[column]));
        var constraintFacts = table
            .Constraints.Where(constraint => constraint.Holds && BearsOn(rows, constraint, group))
            .Select(constraint => Guarantees(rows, constraint, group));
        return group.Facts.Concat(notNullFacts).Concat(constraintFacts);
    }

    /// <summary>Whether the values occur in one row of the referenced table.</summary>
    private static Term OccurTogether(IReadOnlyRowFacts rows, Term[] values, Reference reference)
    {
        if (reference.Columns.Count != values.Length)
        {
            return rows.Functions.Strict($"in the key of {reference.Table.FullName}", values);
        }

        if (rows.Seeds.Contains(reference.Columns, [.. values.OfType<Constant>()]))
        {
            return Constant.True;
        }

        return rows.Functions.MemberTogether(values.Zip(reference.Columns.Select(rows.ContentOf)));
    }

    private static Term IsAmongSeeds(IReadOnlyRowFacts rows, Term value, Column column)
    {
        if (rows.Seeds.Of(column.Table).Count == 0)
        {
            return Constant.False;
        }

        return value switch
        {
            Constant constant => Constant.Of(rows.Seeds.Contains([column], [constant])),
            Choice choice => Terms.If(
                choice.Condition,
                IsAmongSeeds(rows, choice.Then, column),
                IsAmongSeeds(rows, choice.Otherwise, column)
            ),
            Unknown unknown when unknown.OccursIn.Contains(rows.ContentOf(column)) => Constant.False,
            { Size: <= MaxSizeComparedWithSeeds } => Terms.Any(
                rows.Seeds.ValuesOf(column)
                    .Take(MaxSeedsCompared)
                    .Select(seed => EqualsSeed(value, seed))
                    .OfType<Term>()
            ),
            _ => Constant.False,
        };
    }

    /// <summary>After <c>INSERT INTO roles (id) VALUES (1)</c>, a value occurs in <c>roles.id</c> if it is 1.</summary>
    private static Term? EqualsSeed(Term value, Term seed) =>
        seed is Constant { MayBeNull: false } ? Terms.Compare(value, seed, Ordering.Equal) : null;

    /// <summary>
    /// After <c>INSERT INTO accounts (id) SELECT id FROM users</c>, a value occurs in <c>accounts.id</c> if it occurs
    /// in <c>users.id</c> and the query yielded a row for it. There is one such condition for each copy.
    /// </summary>
    private static IEnumerable<Term> OccursInCopies(IReadOnlyRowFacts rows, Term value, Column column)
    {
        foreach (var copy in rows.CopiesInto(column.Table))
        {
            var position = column.Table.Columns.TakeWhile(other => other != column).Count();
            if (copy.InputAt(position) is not { } origin)
            {
                continue;
            }

            var occursInOrigin = Occurs(rows, value, origin);
            var copiedRow = copy.For(rows.Functions, input => input == origin ? value : null);
            yield return Terms.And(occursInOrigin, Terms.IsTrue(copiedRow.Exists));
        }
    }

    /// <summary>Whether a constraint can say anything new about the columns that have been asked for.</summary>
    private static bool BearsOn(IReadOnlyRowFacts rows, Constraint constraint, RowGroup group)
    {
        // A key of one column is already part of its value (Unknown.OccursIn), until its target loses values.
        var isWideKey = constraint.References is { Columns.Count: > 1 };
        var saysMore = constraint.Check is not null || isWideKey || TargetLostValues(rows, constraint);
        return saysMore && constraint.Columns.Any(group.Mentions);
    }

    private static bool TargetLostValues(IReadOnlyRowFacts rows, Constraint constraint) =>
        constraint.References is { } reference && reference.Columns.Any(key => rows.ContentOf(key).Version > 0);
}
