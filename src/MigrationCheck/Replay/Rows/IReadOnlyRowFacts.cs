using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows.Partners;
using MigrationCheck.Replay.Rows.Seeds;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Rows;

/// <summary>
/// The questions that can be asked about the rows without changing what is known of them. A parameter named
/// <c>only</c> leaves out the table's children, as in <c>SELECT * FROM ONLY events</c>.
/// </summary>
internal interface IReadOnlyRowFacts
{
    IReadOnlyCatalog Catalog { get; }

    FunctionTerms Functions { get; }

    /// <summary>The rows that this and earlier deploys inserted with literal values.</summary>
    IReadOnlySeededRows Seeds { get; }

    /// <summary>Whether <see cref="CopiesInto"/> has a copy for any table.</summary>
    bool HasCopies { get; }

    /// <summary>The rows of the table itself, without its children's. A table with no group is surely empty.</summary>
    IReadOnlyList<RowGroup> Of(Table table);

    /// <summary>False when the table is known to be empty, as right after CREATE TABLE, or is a foreign one.</summary>
    bool MayHoldRows(Table table, bool only = false);

    /// <summary>Whether more is known of the table's rows than its constraints say.</summary>
    bool KnowsAbout(Table table);

    /// <summary>The column in which <c>currval</c> of a sequence surely occurs, if there is one.</summary>
    ColumnContent? HolderOfLatestId(Sequence sequence);

    /// <summary>The set of values that the column holds now.</summary>
    ColumnContent ContentOf(Column column);

    /// <summary>Whether some row of the table or its children can make a condition true.</summary>
    /// <param name="condition">Gets the table that holds the rows, and the rows.</param>
    bool IsPossible(Table table, bool only, Func<Table, RowGroup, Term> condition);

    /// <summary>Whether some row of the group can make a condition true, under the table's constraints.</summary>
    bool IsPossible(Table table, RowGroup group, Term condition);

    /// <summary>Whether some row can have NULL in the column.</summary>
    bool MayBeNull(Column column, bool only = false);

    /// <summary>Whether some row can have anything but NULL in the column.</summary>
    bool MayHoldValue(Column column);

    /// <summary>True in the rows that a constraint accepts. A unique key accepts any row, taken by itself.</summary>
    Term Accepts(Constraint constraint, RowGroup group);

    /// <summary>True in the rows that a foreign key over these columns accepts.</summary>
    Term ForeignKeyAccepts(IReadOnlyList<Column> columns, Reference reference, RowGroup group);

    /// <summary>Whether a value occurs in a column. It is NULL when the value is.</summary>
    Term Occurs(Term value, Column column);

    /// <summary>Any value that the column's type and constraints allow.</summary>
    Term Unconstrained(Column column);

    /// <summary>Like <see cref="Unconstrained"/>, but the caller says whether the value may be NULL.</summary>
    Unknown AnyValue(Column column, bool mayBeNull);

    /// <summary>The copies of other tables that the deploy has inserted into this one, and that still hold.</summary>
    IReadOnlyList<Derivation> CopiesInto(Table table);
}
