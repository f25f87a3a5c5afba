using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Replay.Typing;

/// <summary>
/// Types expressions, queries and writes as PostgreSQL does, and collects what it would refuse. It changes nothing.
/// Make one, hand it the parts of a statement, and then read what it found. Null stands for what is not known.
/// </summary>
/// <example>
/// <code>
/// var check = TypeCheck.For(step).Over(table);
/// check.Condition(policy.Using, "USING");
/// foreach (var problem in check.Problems) { ... }
/// </code>
/// </example>
internal sealed class TypeCheck
{
    private readonly Typer _typer;
    private readonly NameScope _scope;

    public TypeCheck(IReadOnlyCatalog catalog)
        : this(new Typer(catalog, new TypingLog()), new NameScope()) { }

    private TypeCheck(Typer typer, NameScope scope)
    {
        _typer = typer;
        _scope = scope;
    }

    /// <summary>What PostgreSQL surely refuses, in the order found.</summary>
    public IReadOnlyList<TypeProblem> Problems => _typer.Log.Problems;

    /// <summary>
    /// What it refuses unless the database differs from the history: a function, operator or type that a platform may
    /// provide, or a problem with an object that may have changed unseen. These are never grounds for an error.
    /// </summary>
    public IReadOnlyList<TypeProblem> Suspicions => _typer.Log.Suspicions;

    /// <summary>The existing enum labels that were read from constants.</summary>
    public IReadOnlyList<LabelUse> Labels => _typer.Log.Labels;

    /// <summary>The function calls whose overload is known.</summary>
    public IReadOnlyList<ResolvedCall> Calls => _typer.Log.Calls;

    /// <summary>Covers everything typed so far, with its casts and operators.</summary>
    public VolatilityVerdict Volatility => Inlining.VolatilityOf(_typer.Log, _typer.Catalog, callers: []);

    /// <summary>For the operation of a step. It allows for the variables of a DO block, and for placeholders.</summary>
    public static TypeCheck For(Step step)
    {
        var log = new TypingLog { IsMuted = step.Site.Script.HasUnresolvedPlaceholders };

        // PL/pgSQL fills its variables into queries and writes, but not into definitions.
        var seesVariables = step.Operation is Select or DataOperation or CallRoutine or CreateTable { As: not null };
        var scope = new NameScope { Variables = seesVariables ? step.Frame.Variables?.Keys : null };
        return new TypeCheck(new Typer(step.Catalog, log), scope);
    }

    /// <summary>The parameters of a SQL function: by name, as <c>function.name</c>, and as <c>$1</c>.</summary>
    public static NameScope ParameterScope(IReadOnlyCatalog catalog, CreateRoutine routine)
    {
        var columns = new List<TypedColumn>();
        foreach (var (position, parameter) in routine.Parameters.Index())
        {
            var type = Types.Known(catalog.Resolve(parameter.Type))?.WithoutModifiers;
            columns.Add(new TypedColumn($"${position + 1}", type));
            if (parameter.Name is not null)
            {
                columns.Add(new TypedColumn(parameter.Name, type));
            }
        }

        // A parameter may be a row, whose fields are read as name.field.
        var parameters = new RowSource(routine.Name.Name, [.. columns]);
        var rows = columns.Select(column => RowSource.Of(column.Name, columns: null) with { ValueType = column.Type });
        return new NameScope { Named = [parameters, .. rows], Searched = [parameters] };
    }

    /// <summary>The same check with a table's columns in scope, as a policy, index or CHECK has them.</summary>
    /// <param name="names">What the table goes by, such as <c>new</c> and <c>old</c>; by default its own name.</param>
    public TypeCheck Over(Relation relation, params IReadOnlyList<string> names)
    {
        var source = RowSource.Of(relation.Name, relation, _typer.Catalog);
        var renamed = names.Select(name => source.As(new Alias(name, Columns: [])));
        return new TypeCheck(_typer, _scope.With(names.Count == 0 ? [source] : [.. renamed]));
    }

    /// <summary>The same check with the columns of a table that does not exist yet, or a domain's VALUE.</summary>
    /// <param name="isOpen">There may be more columns, as with LIKE or INHERITS.</param>
    public TypeCheck Over(string name, IEnumerable<TypedColumn> columns, bool isOpen = false)
    {
        var known = columns.Select(column => column with { Type = Types.Known(column.Type) });
        return new TypeCheck(_typer, _scope.With(new RowSource(name, [.. known]) { IsOpen = isOpen }));
    }

    /// <summary>The same check with a SQL function's parameters in scope, for the statements of its body.</summary>
    public TypeCheck Inside(CreateRoutine routine) => new(_typer, ParameterScope(_typer.Catalog, routine));

    /// <summary>NULL and a quoted constant have the type <see cref="Types.Untyped"/>.</summary>
    public SqlType? TypeOf(Expr expression) => _typer.Type(expression, _scope).Type;

    /// <summary>The type that a name stands for. One that is not found becomes a suspicion.</summary>
    public SqlType? TypeOf(TypeName name) => _typer.Expressions.Resolve(name);

    /// <summary>Types an expression that must be boolean.</summary>
    /// <param name="construct">What needs it, such as "CHECK".</param>
    public void Condition(Expr? condition, string construct) => _typer.Condition(condition, _scope, construct);

    /// <summary>Types a value that is stored, as a default or a generated value is.</summary>
    /// <param name="place">What takes the value, such as "column users.age".</param>
    /// <param name="isDoubtful">The target's type may have changed unseen.</param>
    public void Assignment(Expr value, SqlType? target, string place, bool isDoubtful = false) =>
        _typer.Conversions.Assign(_typer.Type(value, _scope), Types.Known(target), place, isDoubtful);

    /// <summary>Null when not even the number of columns is known.</summary>
    public IReadOnlyList<TypedColumn>? ColumnsOf(Query query) => _typer.Queries.ColumnsOf(query, _scope);

    /// <summary>The columns of a view or of CREATE TABLE AS, under the names that the statement gives them.</summary>
    public IReadOnlyList<TypedColumn>? ColumnsOf(QuerySource source)
    {
        var columns = source.Query is { } query ? ColumnsOf(query) : null;
        return columns is null ? null : RowSource.Of(name: null, columns).WithColumnNames(source.Columns).Columns;
    }

    /// <summary>Types a SELECT, INSERT, UPDATE or DELETE. Any other operation is left alone.</summary>
    public void Statement(Operation operation)
    {
        switch (operation)
        {
            case Select select:
                ColumnsOf(select.Query);
                break;
            case DataOperation write:
                new WriteTyper(_typer).Check(write, _scope);
                break;
        }
    }
}
