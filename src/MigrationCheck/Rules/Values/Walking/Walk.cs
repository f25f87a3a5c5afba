using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Procedures;
using MigrationCheck.Replay.Rows.Expressions;
using MigrationCheck.Replay.Rows.Solving;
using MigrationCheck.Rules.Values.Bounds;
using MigrationCheck.Rules.Values.Limits;

namespace MigrationCheck.Rules.Values.Walking;

/// <summary>Something in a statement that may refuse a value.</summary>
/// <param name="Action">Begins a sentence, as in "Casting users.name to uuid".</param>
internal sealed record Failure(string Action, Refusal Refusal)
{
    /// <summary>The column that the value is written to.</summary>
    public Column? Target { get; init; }

    /// <summary>The column whose every value meets this limit unchanged, so that a query can test them.</summary>
    public Column? WholeColumn { get; init; }
}

/// <summary>Where an expression stands: the names that it sees, and the rows that get there.</summary>
internal sealed record Place(Scope Scope, Reach Reach)
{
    public Place Where(Term condition) => this with { Reach = Reach.Where(condition) };

    public Place Unless(Term condition) => this with { Reach = Reach.Unless(condition) };
}

/// <summary>The state of one pass over everything that an operation works out, and what has been found in it.</summary>
internal sealed class Walk
{
    private const int MaxDepth = 4;

    private readonly List<CatalogObject> _entered = [];
    private readonly List<(Column Column, Lazy<Value> Value)> _writes = [];
    private readonly List<Lazy<Value>> _unconvertedWrites = [];

    /// <param name="takesShortcuts">False works out every value, also those that no result depends on.</param>
    public Walk(Step step, bool takesShortcuts = true)
    {
        Hazards = new Hazards(step.Catalog, suspectsAll: !takesShortcuts);
        Step = step;
        Catches = step.Frame.Catches;
        Stored = new StoredValues(step.Rows, step.Database.Deploy);
        Expressions = new ExpressionWalk(this);
        Queries = new QueryWalk(this);
    }

    public Step Step { get; }

    public Hazards Hazards { get; }

    public StoredValues Stored { get; }

    public ExpressionWalk Expressions { get; }

    public QueryWalk Queries { get; }

    public List<Failure> Failures { get; } = [];

    /// <summary>The values that the operation writes into columns.</summary>
    public IReadOnlyList<(Column Column, Lazy<Value> Value)> Writes => _writes;

    /// <summary>A value of unknown type is written, so that finding no failure proves nothing.</summary>
    public bool WritesUnknownType =>
        _unconvertedWrites.Exists(written => written.Value is { Type: null, IsLiteral: false, IsNull: false });

    /// <summary>The error conditions that are caught at the present point.</summary>
    public IReadOnlyList<string> Catches { get; set; }

    /// <summary>The column whose new value is being worked out.</summary>
    public Column? Target { get; set; }

    /// <summary>How many views and routines have been entered. It is limited, since each may use many others.</summary>
    private int Entries { get; set; }

    public Term TermOf(Expr expression, Place place) => new Evaluator(Step.Rows, place.Scope).Evaluate(expression);

    /// <summary>Records that a value goes into a column, which converts it to the type.</summary>
    public void NoteWrite(Column column, SqlType type, Lazy<Value> written, Place place)
    {
        _unconvertedWrites.Add(written);
        _writes.Add((column, new Lazy<Value>(StoredValue)));

        Value StoredValue() => place.Reach.Allows(Constant.True) ? Converted.To(written.Value, type) : Value.Null;
    }

    /// <summary>Records a failure, unless no row gets there or a handler catches it.</summary>
    /// <param name="input">The value that may be refused.</param>
    public void Note(string action, Refusal refusal, Value input, Place place)
    {
        var isCaught = Catches.Any(condition => ErrorConditions.Catches(condition, refusal.SqlState));
        if (isCaught || !place.Reach.Allows(Constant.True))
        {
            return;
        }

        var meetsEveryRow = place.Reach.Condition == Constant.True && _entered.Count == 0 && !Step.Frame.IsGuarded;
        var located = _entered is [.., var innermost] ? $"{action} in {innermost.Description}" : action;
        Failures.Add(
            new Failure(located, refusal) { Target = Target, WholeColumn = meetsEveryRow ? input.Origin : null }
        );
    }

    /// <summary>Reads the body of a view or routine. Returns null when that would recurse or go too far.</summary>
    public T? Inside<T>(CatalogObject item, Func<T> read)
        where T : class
    {
        const int MaxEntries = 200;
        if (_entered.Count == MaxDepth || Entries == MaxEntries || _entered.Contains(item))
        {
            return null;
        }

        Entries++;
        _entered.Add(item);
        var result = read();
        _entered.Remove(item);
        return result;
    }
}
