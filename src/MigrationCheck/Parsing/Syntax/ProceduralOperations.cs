namespace MigrationCheck.Parsing.Syntax;

/// <summary>The body of a DO statement.</summary>
internal sealed record DoBlock(IReadOnlyList<Statement> Body) : Operation;

/// <summary>A choice: <c>Then</c> runs when the condition is true, and <c>Else</c> when it is not.</summary>
internal sealed record Branch(Expr Condition, IReadOnlyList<Statement> Then, IReadOnlyList<Statement> Else) : Operation;

/// <summary>Statements that run any number of times.</summary>
/// <param name="Variables">Those that change from one round to the next.</param>
internal sealed record Loop(IReadOnlyList<Statement> Body, IReadOnlyList<string> Variables) : Operation
{
    /// <summary>For <c>FOR ... IN SELECT</c>, the rows for each of which the body runs.</summary>
    public LoopRows? Rows { get; init; }
}

/// <summary>The query of a FOR loop, and the variables that receive each of its rows.</summary>
/// <param name="IsRecord">One variable receives the whole row. Otherwise each receives one value.</param>
internal sealed record LoopRows(Query Query, IReadOnlyList<string> Targets, bool IsRecord);

/// <summary>Statements that are undone, instead of failing, when they raise one of the named conditions.</summary>
internal sealed record TryBlock(
    IReadOnlyList<Statement> Body,
    IReadOnlyList<string> Catches,
    IReadOnlyList<IReadOnlyList<Statement>> Handlers
) : Operation;

/// <summary>Gives a PL/pgSQL variable a value.</summary>
/// <param name="Variable">A name, or <c>record.field</c>.</param>
internal sealed record Assign(string Variable, Expr Value) : Operation
{
    /// <summary>
    /// It gives the variable its default. All of these stand at the start of a body, also those of an inner block that
    /// may never run.
    /// </summary>
    public bool IsDeclaration { get; init; }
}

/// <summary>RETURN, or with no value also EXIT and CONTINUE.</summary>
internal sealed record Leave(Expr? Value, bool IsReturn) : Operation;

/// <summary>RAISE EXCEPTION, or a failed ASSERT.</summary>
/// <param name="Condition">The name or SQLSTATE of the error, as a handler would catch it.</param>
internal sealed record Abort(string Condition) : Operation;

/// <summary>EXECUTE of SQL that is built at run time.</summary>
internal sealed record ExecuteDynamic(Expr Command) : Operation;

/// <summary>A query that only reads, apart from the routines it calls.</summary>
internal sealed record Select(Query Query) : Operation;

/// <summary>A call of a function or procedure.</summary>
/// <param name="IsForEffect">Nothing uses its result, so it is there to change something.</param>
internal sealed record CallRoutine(Call Call, bool IsForEffect) : Operation;

/// <summary>Walks the statements inside blocks, branches and loops.</summary>
internal static class Nesting
{
    /// <summary>The lists of statements directly inside an operation.</summary>
    public static IReadOnlyList<Statement>[] Bodies(this Operation operation) =>
        operation switch
        {
            DoBlock block => [block.Body],
            Branch branch => [branch.Then, branch.Else],
            Loop loop => [loop.Body],
            TryBlock block => [block.Body, .. block.Handlers],
            _ => [],
        };

    /// <summary>The operations of the statements, each followed by those inside it.</summary>
    public static List<Operation> AllOperations(this IReadOnlyList<Statement> statements)
    {
        var all = new List<Operation>();
        AddOperations(statements, all);
        return all;
    }

    /// <summary>The same for a large script, which is parsed as it is enumerated and so never held whole.</summary>
    public static IEnumerable<Operation> AllOperations(this IEnumerable<Statement> statements) =>
        statements.SelectMany(statement => AllOperations([statement]));

    private static void AddOperations(IReadOnlyList<Statement> statements, List<Operation> all)
    {
        for (var position = 0; position < statements.Count; position++)
        {
            var operations = statements[position].Operations;
            for (var index = 0; index < operations.Count; index++)
            {
                all.Add(operations[index]);
                foreach (var body in operations[index].Bodies())
                {
                    AddOperations(body, all);
                }
            }
        }
    }
}
