using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;

namespace MigrationCheck.Replay.Typing;

/// <summary>
/// Types operators, and the forms that PostgreSQL spells out with them: IN, BETWEEN, ANY and the like.
/// </summary>
internal sealed class OperatorTyper(Typer typer)
{
    public static bool IsComparison(string symbol) => symbol is "=" or "<>" or "<" or "<=" or ">" or ">=";

    public SqlType? TypeOf(Operator operation, NameScope scope)
    {
        var operands = typer.TypeAll(operation.Operands, scope);
        var symbol = operation.Symbol;
        switch (symbol.Split(' '))
        {
            case ["[]"]:
                return operands[0].Type?.ArrayElement;
            case ["IN"] or ["NOT", "IN"]:
                CompareWithList(symbol == "IN" ? "=" : "<>", operands[0], operands[1..]);
                return Types.Boolean;
            case ["BETWEEN", ..] or ["NOT", "BETWEEN", ..]:
                Apply(">=", operands[0], operands[1]);
                Apply("<=", operands[0], operands[2]);
                return Types.Boolean;
            case ["IS", .., "DISTINCT", "FROM"]:
                CompareUnlessNull(operands[0], operands[1]);
                return Types.Boolean;
            case [var inner, "ANY" or "ALL"]:
                CompareWithArray(new QualifiedName(operation.Schema, inner), operands[0], operands[1]);
                return Types.Boolean;
            case [['I', 'S', '_', ..]]:
                typer.Conversions.RequireBoolean(operands[0], symbol.Replace('_', ' '));
                return Types.Boolean;
        }

        var resolution = Apply(new QualifiedName(operation.Schema, symbol), operands);
        return resolution?.Result;
    }

    public Resolution? Apply(string symbol, Operand left, Operand right) =>
        Apply(new QualifiedName(Schema: null, symbol), [left, right]);

    private static bool ReadsColumn(Operand item) => item.Expr.Flatten().Exists(part => part is ColumnRef or Subquery);

    private Resolution? Apply(QualifiedName name, List<Operand> operands) =>
        typer.Resolver.Resolve(new Invocation(name, operands, IsOperator: true));

    // IS DISTINCT FROM NULL is read as IS NOT NULL, so it needs no operator.
    private void CompareUnlessNull(Operand left, Operand right)
    {
        if (left.Expr != Literal.Null && right.Expr != Literal.Null)
        {
            Apply("=", left, right);
        }
    }

    /// <summary>Several constants of a common type are compared as one array, and all other items one by one.</summary>
    private void CompareWithList(string symbol, Operand value, List<Operand> items)
    {
        var constants = items.FindAll(item => !ReadsColumn(item));
        var separate = items;
        if (constants.Count > 1)
        {
            var types = constants.Prepend(value).Select(item => item.Type).OfType<SqlType>().ToList();
            if (types.Count <= constants.Count)
            {
                typer.Log.NoteUnresolved();
                return;
            }

            var common = typer.Casts.CommonType(types, out _);
            if (common is { IsArray: false } && types.TrueForAll(type => typer.Casts.IsImplicit(type, common)))
            {
                foreach (var constant in constants)
                {
                    typer.Conversions.TryConvert(constant, common, CastContext.Implicit, value.IsDoubtful);
                }

                var isDoubtful = constants.Exists(constant => constant.IsDoubtful);
                separate = [new Operand(OtherExpr.Unknown, common, isDoubtful), .. items.Where(ReadsColumn)];
            }
        }

        foreach (var item in separate)
        {
            Apply(symbol, value, item);
        }
    }

    private void CompareWithArray(QualifiedName name, Operand value, Operand array)
    {
        var isConstant = array.Type is { IsUntyped: true };
        var elementType = isConstant ? Types.Untyped : array.Type?.ArrayElement;
        var resolution = Apply(name, [value, new Operand(OtherExpr.Unknown, elementType, array.IsDoubtful)]);
        if (isConstant && resolution?.Parameters[1] is { } element)
        {
            typer.Conversions.TryConvert(array, element.AsArray, CastContext.Implicit, value.IsDoubtful);
        }
    }
}
