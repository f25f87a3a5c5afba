using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;
using MigrationCheck.Replay.Rows;
using MigrationCheck.Replay.Rows.Expressions;
using MigrationCheck.Replay.Rows.Keys;
using MigrationCheck.Replay.Rows.Queries;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay.Changes;

/// <summary>
/// One arbitrary row of the table that an UPDATE or DELETE works on. It changes nothing, so rules use it too.
/// </summary>
internal sealed class TargetRow
{
    private readonly IReadOnlyRowFacts _rows;
    private readonly DataOperation _write;
    private readonly RowGroup _group;
    private readonly Scope _scope;
    private readonly Evaluator _evaluator;
    private readonly Join _join;

    /// <param name="holder">The table that the statement names, or the child of it that holds the rows.</param>
    public TargetRow(IReadOnlyRowFacts rows, DataOperation write, Table holder, RowGroup group, Scope? variables)
        : this(new QueryEvaluator(rows), write, holder, group, variables) { }

    public TargetRow(QueryEvaluator queries, DataOperation write, Table holder, RowGroup group, Scope? variables)
    {
        _rows = queries.Rows;
        _write = write;
        _group = group;
        _scope = ScopeOf(queries, write, holder, group, variables);
        _evaluator = queries.In(_scope);
        _join = ReadClauses(queries, write, _scope);
    }

    /// <summary>The names that the statement's expressions can see. The first source is this row.</summary>
    public Scope Scope => _scope;

    /// <summary>True when the statement picks the row.</summary>
    public Term IsPicked => _join.Matches();

    /// <summary>True when the row can be shown to find a partner in the other tables.</summary>
    public Term IsSurelyPicked => _join.SurelyMatches();

    /// <summary>Shows an evaluator every name in an UPDATE or DELETE, for it to record what they stand for.</summary>
    public static void ReadNames(QueryEvaluator queries, DataOperation write, Table table, Scope? variables)
    {
        var anyRow = new RowGroup(queries.Rows.Unconstrained);
        var scope = ScopeOf(queries, write, table, anyRow, variables);
        ReadClauses(queries, write, scope);
    }

    /// <summary>The value that <c>SET column = value</c> gives to this row.</summary>
    public Term Assigned(Column column, Expr value)
    {
        if (value is DefaultValue)
        {
            return ImplicitValues.DefaultOf(_rows, column, _group);
        }

        var term = _evaluator.Evaluate(value);
        return term.HasFreshPart && IsSharedWithOtherRows(value) ? Uniqueness.SameInEveryRow(term) : term;
    }

    /// <summary>The statement's WITH queries, and the target table as the first source.</summary>
    private static Scope ScopeOf(
        QueryEvaluator queries,
        DataOperation write,
        Table holder,
        RowGroup group,
        Scope? variables
    )
    {
        var scope = queries.With(write.With, variables);
        scope.Sources.Add(Source.Of(holder, group, write.Alias ?? write.Table.Name.Name));
        if (write is Update { ProposedBy: { } insert })
        {
            scope.Sources.Add(Source.Of(holder, ProposedRow(queries.Rows, insert, group), "excluded"));
        }

        return scope;
    }

    /// <summary>
    /// The row that ON CONFLICT calls <c>excluded</c>. It has the key of the row that is in its way, and it has passed
    /// the table's NOT NULL constraints.
    /// </summary>
    private static RowGroup ProposedRow(IReadOnlyRowFacts rows, Insert insert, RowGroup existing) =>
        new(column => insert.ConflictColumns.Contains(column.Name) ? existing[column] : rows.Unconstrained(column));

    /// <summary>Adds the other tables to the scope, and reads the conditions and the assigned values.</summary>
    private static Join ReadClauses(QueryEvaluator queries, DataOperation write, Scope scope)
    {
        var join = new Join(queries, scope, write.From, write.Where);
        if (write is Update update)
        {
            queries.Read(update.Assignments.Select(assignment => assignment.Value), scope);
        }

        return join;
    }

    /// <summary>
    /// A value that differs in each row of a joined table still repeats in the rows that join the same one, as in
    /// <c>UPDATE users SET token = t.token FROM new_tokens t WHERE t.team_id = users.team_id</c>.
    /// </summary>
    private bool IsSharedWithOtherRows(Expr value)
    {
        if (_write.From.Count == 0 || value.Flatten().Exists(MayYieldFreshValue))
        {
            return false;
        }

        if (OwnColumnsInCondition() is not [{ Table: { IsAssumed: false } table }, ..] joinColumns)
        {
            // Without known columns to join by, only a ctid keeps two rows from finding the same partner.
            var joinsByCtid = _write.Where?.Flatten().Exists(part => part is ColumnRef { Name: "ctid" }) ?? false;
            return !joinsByCtid;
        }

        return Uniqueness.MayRepeat(_rows, table, group => new UniqueKey(
            [.. joinColumns.Select(column => group[column])],
            Where: Constant.True
        ));
    }

    private static bool MayYieldFreshValue(Expr part) =>
        part is Call { Function.Name: not "coalesce" } call
        && Builtins.YieldOf(call.Function.Name) is Yield.Fresh or Yield.Unknown;

    /// <summary>The target table's columns that WHERE uses.</summary>
    /// <returns>Null when it also uses <c>ctid</c> or an unknown name, either of which may single out a row.</returns>
    private List<Column>? OwnColumnsInCondition()
    {
        var parts = _write.Where?.Flatten() ?? [];
        var ownColumns = new List<Column>();
        var knowsAllNames = true;
        foreach (var name in parts.OfType<ColumnRef>())
        {
            if (name.Name == "ctid" || _scope.Find(name) is not { } found)
            {
                knowsAllNames = false;
            }
            else if (ReferenceEquals(found.Source, _scope.Sources[0]) && found.Field.Column is { } column)
            {
                ownColumns.Add(column);
            }
        }

        return knowsAllNames ? ownColumns : null;
    }
}
