using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Replay.Typing;

/// <summary>
/// Holds together the parts that type a statement, which call each other as expressions and queries nest.
/// </summary>
internal sealed class Typer
{
    public Typer(IReadOnlyCatalog catalog, TypingLog log)
    {
        Catalog = catalog;
        Log = log;
        Casts = new Casts(catalog);
        Conversions = new Conversions(catalog, Casts, log);
        Resolver = new Resolver(catalog, Casts, Conversions, log);
        Expressions = new ExpressionTyper(this);
        Operators = new OperatorTyper(this);
        Calls = new CallTyper(this);
        Columns = new ColumnFinder(catalog, log);
        Queries = new QueryTyper(this);
        Sources = new FromTyper(this);
    }

    public IReadOnlyCatalog Catalog { get; }

    public TypingLog Log { get; }

    public Casts Casts { get; }

    public Conversions Conversions { get; }

    public Resolver Resolver { get; }

    public ExpressionTyper Expressions { get; }

    public OperatorTyper Operators { get; }

    public CallTyper Calls { get; }

    public ColumnFinder Columns { get; }

    public QueryTyper Queries { get; }

    public FromTyper Sources { get; }

    public Operand Type(Expr expression, NameScope scope)
    {
        var doubtsBefore = Log.DoubtfulReads;
        var type = Expressions.TypeOf(expression, scope);
        return new Operand(expression, type, IsDoubtful: Log.DoubtfulReads > doubtsBefore);
    }

    public List<Operand> TypeAll(IEnumerable<Expr> expressions, NameScope scope) =>
        [.. expressions.Select(expression => Type(expression, scope))];

    /// <param name="construct">What needs the condition, such as "WHERE".</param>
    public void Condition(Expr? condition, NameScope scope, string construct)
    {
        if (condition is not null)
        {
            Conversions.RequireBoolean(Type(condition, scope), construct);
        }
    }
}
