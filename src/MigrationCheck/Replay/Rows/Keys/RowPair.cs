using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows.Expressions;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Rows.Keys;

/// <summary>Two rows of a table, and what must be true of them for a query to pick at least one.</summary>
internal sealed class RowPair(IReadOnlyRowFacts rows, Table table, RowGroup group)
{
    private readonly Term _ctid = Terms.NonNull();
    private readonly List<Term> _sharedValues = [];
    private readonly List<Term> _conditions = [];
    private int _testsOfRepeats;

    /// <summary>How many of the tests so far one of the two rows may fail.</summary>
    public int TestsThatSpareOne { get; private set; }

    public bool IsTable(TableName name) => rows.Catalog.FindTable(name.Name) == table;

    /// <summary>One of the two rows, as an item of FROM.</summary>
    public Source AsSource(string name)
    {
        var source = Source.Of(table, group, name);
        return source with { Fields = FieldList.Of([.. source.Fields, Field.Of("ctid", type: null, () => _ctid)]) };
    }

    /// <summary>The value of an expression that looks at no other row; an unknown for any other.</summary>
    public Term Evaluate(Expr expression, Scope scope)
    {
        var evaluator = new Evaluator(rows, scope);
        var isOpaque = expression
            .Flatten()
            .Exists(part =>
                part switch
                {
                    Subquery or Call { Partition: not null } => true,

                    // Terms see through this cast, but it makes values differ that the column takes to be equal.
                    Cast cast => evaluator.TypeOf(cast.Value)?.Base.Name == "citext",
                    _ => false,
                }
            );
        return isOpaque ? Terms.Guess() : evaluator.Evaluate(expression);
    }

    /// <summary>Whether the value is never NULL and differs in any two rows, as a primary key does.</summary>
    public bool TellsApart(Term value) => AreUniqueTogether([value]) && IsNeverNullInTable(value);

    /// <summary>Whether any two rows of the table differ in one of the values.</summary>
    public bool AreUniqueTogether(List<Term> values)
    {
        if (values.Contains(_ctid))
        {
            return true;
        }

        var columns = values.Select(ColumnOf).OfType<Column>().ToList();
        UniqueKey KeyIn(RowGroup any) =>
            new([.. columns.Select(column => any[column])], Constant.True, NullsNotDistinct: true);

        return columns.Count > 0 && !Uniqueness.MayRepeat(rows, table, KeyIn);
    }

    public bool IsNeverNull(Term value) => !rows.IsPossible(table, group, Terms.IsNull(value));

    /// <summary>Both rows must satisfy the condition.</summary>
    public void Require(Term condition) => _conditions.Add(Terms.IsTrue(condition));

    /// <summary>Notes a test that rows pass if they share the values, such as <c>HAVING count(*) &gt; 1</c>.</summary>
    /// <param name="sparesOne">One of the two may fail it, as with <c>row_number() &gt; 1</c>.</param>
    public void RequireSharing(IEnumerable<Term> values, bool sparesOne)
    {
        _sharedValues.AddRange(values);
        _testsOfRepeats++;
        TestsThatSpareOne += sparesOne ? 1 : 0;
    }

    /// <summary>Null when no test compares rows, or when two tests may each spare another one of the two.</summary>
    public UniqueKey? Key() =>
        _testsOfRepeats > 0 && TestsThatSpareOne <= 1
            ? new UniqueKey(_sharedValues, Terms.All(_conditions), NullsNotDistinct: true)
            : null;

    private Column? ColumnOf(Term value) =>
        table.Columns.FirstOrDefault(column => group.Mentions(column) && group[column] == value);

    private bool IsNeverNullInTable(Term value) =>
        value == _ctid || (ColumnOf(value) is { } column && !rows.MayBeNull(column));
}
