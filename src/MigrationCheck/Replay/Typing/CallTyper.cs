using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;

namespace MigrationCheck.Replay.Typing;

/// <summary>
/// Types function calls, and the syntax that reads like them: COALESCE, ARRAY, CURRENT_DATE and the like.
/// </summary>
internal sealed class CallTyper(Typer typer)
{
    private const string SystemSchema = "pg_catalog";

    public static bool IsArrayConstructor(Expr expression) =>
        expression is Call { Function: { Schema: SystemSchema, Name: "array" } };

    public SqlType? TypeOf(Call call, NameScope scope)
    {
        var syntax = call.Function.Schema == SystemSchema ? call.Function.Name : "";
        if (call.Arguments.Count == 0 && TypeOfKeyword(syntax) is { } keywordType)
        {
            typer.Log.NoteVolatility(Volatility.Stable, syntax.ToUpperInvariant);
            return Types.Named(keywordType);
        }

        switch (syntax)
        {
            case "coalesce" or "greatest" or "least":
                return typer.Conversions.Unify(typer.TypeAll(call.Arguments, scope), syntax.ToUpperInvariant());
            case "array":
                return typer.Conversions.Unify(typer.TypeAll(call.Arguments, scope), "ARRAY")?.AsArray;
            case "nullif" when call.Arguments.Count == 2:
                return OfNullIf(typer.Type(call.Arguments[0], scope), typer.Type(call.Arguments[1], scope));
            case "row":
                typer.TypeAll(call.Arguments, scope);
                return null;
        }

        var invocation = InvocationOf(call, scope);
        if (CastTarget(invocation) is { } target)
        {
            typer.Conversions.Cast(invocation.Arguments[0], target);
            return target;
        }

        return Resolve(call, invocation)?.Result;
    }

    /// <summary>Resolves a function in FROM.</summary>
    public Resolution? Resolve(Call call, NameScope scope)
    {
        var invocation = InvocationOf(call, scope);

        // In FROM, unnest(a, b) is syntax for one call per array.
        var isSyntax = call is { Function.Name: "unnest", Arguments.Count: > 1 } || CastTarget(invocation) is not null;
        return isSyntax ? null : Resolve(call, invocation);
    }

    private static string? TypeOfKeyword(string keyword) =>
        keyword switch
        {
            "current_date" => "date",
            "current_time" => "timetz",
            "current_timestamp" => "timestamptz",
            "localtime" => "time",
            "localtimestamp" => "timestamp",
            "current_role" or "current_user" or "user" or "session_user" => "name",
            "current_catalog" or "current_schema" => "name",
            _ => null,
        };

    private static (string? Name, Expr Value) SplitName(Expr argument) =>
        argument is Operator { Symbol: "=>", Operands: [Literal name, var value] }
            ? (name.Value, value)
            : (null, argument);

    private Invocation InvocationOf(Call call, NameScope scope)
    {
        typer.TypeAll([.. call.Clauses, .. call.Partition ?? []], scope);
        var arguments = call.Arguments.Select(SplitName).ToList();
        var values = typer.TypeAll(arguments.Select(argument => argument.Value), scope);
        return new Invocation(call.Function, values, IsOperator: false)
        {
            ArgumentNames = arguments.ConvertAll(argument => argument.Name),
            SpreadsArray = call.SpreadsArray,
        };
    }

    private Resolution? Resolve(Call call, Invocation invocation)
    {
        // A call such as uuid(x) may be a cast, which only the type of x can tell.
        var mayBeCast = invocation.Arguments is [{ Type: null }] && NamedType(call.Function) is not null;
        if (call.IsOrderedSet || mayBeCast)
        {
            typer.Log.NoteUnresolved();
            return null;
        }

        var resolution = typer.Resolver.Resolve(invocation);
        if (resolution is not null)
        {
            typer.Log.Calls.Add(new ResolvedCall(call, resolution.Overload));
        }

        return resolution;
    }

    private SqlType? NamedType(QualifiedName name) =>
        Types.Known(typer.Catalog.Resolve(new TypeName(name, Modifiers: [], IsArray: false)));

    /// <summary>
    /// A call such as <c>text(1)</c> is a cast, if no function matches exactly and the cast needs none.
    /// </summary>
    private SqlType? CastTarget(Invocation call)
    {
        if (call.Arguments is not [{ Type: { } source }] || NamedType(call.Name) is not { } target)
        {
            return null;
        }

        var needsNoFunction =
            typer.Casts.Find(source, target, CastContext.Explicit) is { Method: not CastMethod.Function };
        return needsNoFunction && !typer.Resolver.HasExactFunction(call.Name, source) ? target : null;
    }

    // The result is the first argument, as the = operator takes it.
    private SqlType? OfNullIf(Operand value, Operand other)
    {
        var compared = typer.Operators.Apply("=", value, other)?.Parameters[0];
        return compared is not null && value.Type is { } type && type.Matches(compared) ? type : compared;
    }
}
