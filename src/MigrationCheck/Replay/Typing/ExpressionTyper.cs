using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;

namespace MigrationCheck.Replay.Typing;

/// <summary>Gives an expression its type. Null stands for a type that is not known.</summary>
internal sealed class ExpressionTyper(Typer typer)
{
    public SqlType? TypeOf(Expr expression, NameScope scope) =>
        expression switch
        {
            Literal literal => Literals.TypeOf(literal),
            ColumnRef column => typer.Columns.TypeOf(column, scope),
            Cast cast => OfCast(cast, scope),
            Call call => typer.Calls.TypeOf(call, scope),
            Operator operation => typer.Operators.TypeOf(operation, scope),
            Logic logic => OfLogic(logic, scope),
            NullTest test => OfNullTest(test, scope),
            Case choice => OfCase(choice, scope),
            Subquery subquery => OfSubquery(subquery, scope),
            OtherExpr other => OfOther(other, scope),
            _ => null,
        };

    /// <summary>The type that a name stands for. One that is not found at all is logged.</summary>
    public SqlType? Resolve(TypeName written)
    {
        var catalog = typer.Catalog;
        var type = catalog.Resolve(written);
        typer.Log.NoteRead(type.Definition is { IsDoubtful: true });

        // The array type of text is also called _text.
        var name = written.Name.Name;
        var isFound =
            type.Definition is not null
            || (type.OutsideSchema is null && Builtins.IsType(type.Name))
            || name.StartsWith('_')
            || written.Name.Schema == "information_schema"
            || catalog.UnlistedNames.Contains(name)
            || catalog.FindRelation(written.Name) is not null;
        if (!isFound)
        {
            var entry = SystemCatalog.Type(name);
            var problem = new TypeProblem(ProblemKind.UnknownType, $"There is no type {written.Name}")
            {
                Name = written.Name,
                Extension = entry is null || catalog.Extensions.Provide(entry) ? null : entry.Extension,
            };
            typer.Log.Report(problem, isDoubtful: true);
        }

        return Types.Known(type);
    }

    private SqlType? OfCast(Cast cast, NameScope scope)
    {
        var target = Resolve(cast.Type);
        CastTo(cast.Value, target, scope);
        return target;
    }

    // In ARRAY['a', 1]::text[], each element is cast on its own.
    private void CastTo(Expr value, SqlType? target, NameScope scope)
    {
        if (!CallTyper.IsArrayConstructor(value) || target is { Underlying.IsArray: false })
        {
            typer.Conversions.Cast(typer.Type(value, scope), target);
            return;
        }

        foreach (var element in value.Operands)
        {
            if (CallTyper.IsArrayConstructor(element))
            {
                CastTo(element, target, scope);
                continue;
            }

            var operand = typer.Type(element, scope);
            typer.Conversions.Cast(operand, operand.Type is { IsArray: true } ? target : target?.ArrayElement);
        }
    }

    private SqlType OfLogic(Logic logic, NameScope scope)
    {
        var construct = logic.Kind switch
        {
            LogicKind.And => "AND",
            LogicKind.Or => "OR",
            _ => "NOT",
        };
        foreach (var operand in logic.Operands)
        {
            typer.Condition(operand, scope, construct);
        }

        return Types.Boolean;
    }

    private SqlType OfNullTest(NullTest test, NameScope scope)
    {
        typer.Type(test.Value, scope);
        return Types.Boolean;
    }

    private SqlType? OfCase(Case choice, NameScope scope)
    {
        foreach (var condition in choice.Conditions)
        {
            typer.Condition(condition, scope, "WHEN");
        }

        // PostgreSQL looks at ELSE first when it picks the type.
        return typer.Conversions.Unify(typer.TypeAll([choice.Else, .. choice.Results], scope), "CASE");
    }

    private SqlType? OfSubquery(Subquery subquery, NameScope scope)
    {
        var tested = typer.TypeAll(subquery.Operands, scope);
        var columns = typer.Queries.ColumnsOf(subquery.Query, scope);
        var first = columns is [var column, ..] ? column : new TypedColumn(Name: null, Type: null);
        switch (subquery.Kind)
        {
            case SubqueryKind.Scalar:
                return first.Type;
            case SubqueryKind.Array:
                return first.Type?.AsArray;
            case SubqueryKind.In when tested is [var value] && columns is [_]:
                typer.Operators.Apply("=", value, new Operand(subquery, first.Type, first.IsDoubtful));
                return Types.Boolean;
            default:
                return Types.Boolean;
        }
    }

    private SqlType? OfOther(OtherExpr other, NameScope scope)
    {
        var operands = typer.TypeAll(other.Operands, scope);
        if (other.Selection is Selection.Element or Selection.Slice && operands[0].Type?.Underlying is { } subject)
        {
            if (subject.IsArray)
            {
                return other.Selection == Selection.Slice ? subject : subject.Element;
            }

            if (subject.Is("jsonb"))
            {
                return subject;
            }
        }

        typer.Log.NoteUnresolved();
        return null;
    }
}
