using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows.Partners;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Rows;

/// <summary>The questions that can be asked about the rows without changing what is known of them.</summary>
internal interface IReadOnlyRowFacts
{
    IReadOnlyCatalog Catalog { get; }

    FunctionTerms Functions { get; }

    /// <summary>Whether anything is known that a write to some other table could undo.</summary>
    bool KnowsMoreThan(Table table);

    /// <summary>The rows of the table itself, without those of its children. None: the table is known to be empty.</summary>
    IReadOnlyList<RowGroup> Of(Table table);

    bool MayHoldRows(Table table, bool only = false);

    /// <summary>Whether more is known of the table's rows than its constraints say.</summary>
    bool KnowsAbout(Table table);

    ColumnContent ContentOf(Column column);

    /// <summary>Whether some row of the table or its children can make a condition true.</summary>
    /// <param name="condition">Gets the table that holds the rows, and the rows.</param>
    bool IsPossible(Table table, bool only, Func<Table, RowGroup, Term> condition, bool trustGuesses = false);

    bool IsPossible(Table table, RowGroup group, Term condition, bool trustGuesses = false);

    bool MayBeNull(Column column, bool only = false);

    bool MayHoldValue(Column column);

    /// <summary>True in the rows that a constraint accepts. Uniqueness is about several rows, and has no such term.</summary>
    Term Accepts(Constraint constraint, RowGroup group);

    /// <summary>True in the rows that a foreign key over these columns accepts.</summary>
    Term Finds(IReadOnlyList<Column> columns, Reference reference, RowGroup group);

    /// <summary>Whether a value occurs in a column; NULL when the value is.</summary>
    Term Occurs(Term value, Column column);

    /// <summary>Any value that the column's type and constraints allow.</summary>
    Term Unconstrained(Column column);

    Unknown AnyValue(Column column, bool mayBeNull);

    /// <summary>The copies of other tables that the deploy has inserted into this one, and that still hold.</summary>
    IReadOnlyList<Derivation> CopiesInto(Table table);

    bool HasCopies { get; }
}
