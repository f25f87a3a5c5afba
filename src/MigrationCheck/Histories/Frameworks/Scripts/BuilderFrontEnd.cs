using System.Runtime.CompilerServices;
using MigrationCheck.Languages;
using MigrationCheck.Languages.Evaluation;
using MigrationCheck.Languages.Values;
using MigrationCheck.Parsing;

namespace MigrationCheck.Histories.Frameworks.Scripts;

/// <summary>A front end for a JavaScript framework whose migrations export <c>up</c> and chain builders.</summary>
/// <param name="usesSnakeCase">A plugin maps each name that the framework quotes.</param>
internal abstract class BuilderFrontEnd(Translation translation, bool usesSnakeCase) : FrontEnd(translation)
{
    /// <summary>Whether the SQL begins with one of these keywords.</summary>
    public static bool StartsWithAny(string sql, params string[] keywords) =>
        keywords.Any(keyword => sql.AsSpan().TrimStart().StartsWith(keyword, StringComparison.OrdinalIgnoreCase));

    /// <summary>The value of a flag: the fallback when it is left out, and null when it is not known.</summary>
    public static bool? Flag(Value? value, bool fallback) =>
        value is null || value == Value.Undefined ? fallback : Conversions.Truth(value, Language.JavaScript);

    /// <summary>A name as the database gets it.</summary>
    public string Mapped(string name) => usesSnakeCase ? SnakeCase.Of(name) : name;

    public string QuoteOne(string name)
    {
        if (name == "*" || TextValue.HasHole(name))
        {
            return name == "*" ? name : TextValue.Hole;
        }

        return Identifier.QuoteAlways(Mapped(name));
    }

    /// <summary>Quotes each part of a name such as <c>shop.orders as o</c>.</summary>
    public string Quote(string name)
    {
        const string As = " as ";
        var aliasAt = name.IndexOf(As, StringComparison.OrdinalIgnoreCase);
        var path = aliasAt < 0 ? name : name[..aliasAt];
        var quoted = string.Join('.', path.Split('.', StringSplitOptions.TrimEntries).Select(QuoteOne));
        return aliasAt < 0 ? quoted : $"{quoted} as {QuoteOne(name[(aliasAt + As.Length)..].Trim())}";
    }

    /// <summary>Calls a function that gets a builder, both as its argument and as <c>this</c>.</summary>
    public Value CallWith(Value callback, Value builder, params IEnumerable<Value> more)
    {
        var callee = callback.Resolved is FunctionValue function ? function.BoundTo(builder) : callback;
        return Code.Call(callee, [builder, .. more]);
    }

    /// <summary>Writes a part that may hold other builders, within the evaluator's limits.</summary>
    public T Nested<T>(Func<T> write)
        where T : notnull
    {
        if (!RuntimeHelpers.TryEnsureSufficientExecutionStack())
        {
            throw new CodeLimitException("is nested or recurses too deeply");
        }

        var written = write();
        Code.Spend(1 + (written.ToString()!.Length / 16));
        return written;
    }

    /// <summary>Sends what a query builder made. One that is only partly known still leaves the schema alone.</summary>
    public void SendQuery(Place place, QueryParts query)
    {
        var sql = query.ToString();
        if (!TextValue.HasHole(sql))
        {
            Output.Send(place, sql);
            return;
        }

        var onlyReads = query is { Kind: QueryKind.Select, With: [] };
        Output.Unknown(place, "a query that is only known when it runs", onlyReads ? Reach.Nothing : Reach.Rows);
    }

    /// <summary>Sends SQL whose bind parameters have been filled in.</summary>
    public void SendFilledIn(Place place, TextValue sql, bool hadParameters)
    {
        var text = sql.ToString();
        var mayHoldQuery = text.Contains("select", StringComparison.OrdinalIgnoreCase);
        if (hadParameters && !mayHoldQuery && StartsWithAny(text, "alter", "create", "drop", "comment", "do "))
        {
            NoteRefusedParameter(place);
        }

        Output.SendRaw(place, sql);
    }

    public void NoteRefusedParameter(Place place) =>
        Output.Unknown(place, "a bind parameter in a statement for which PostgreSQL accepts none", Reach.Nothing);

    /// <summary>Runs code in a transaction of its own, or in the one that is open.</summary>
    public Value InTransaction(Func<Value> body)
    {
        if (Output.Transaction != TransactionMode.None)
        {
            return body();
        }

        Output.Transaction = TransactionMode.Wrapped;
        var result = body();
        Output.Commit();
        Output.Transaction = TransactionMode.None;
        return result;
    }

    protected override Reach? ReachOf(Invocation call)
    {
        var package = call.Callee.Path.Split('.', '/', '(')[0];
        var onlyComputes = package is "lodash" or "lodash-es" or "ramda" or "assert" or "crypto" or "path";
        return onlyComputes && !UnknownCalls.IsGivenDatabase(call) ? null : base.ReachOf(call);
    }

    /// <summary>Calls the migration's <c>up</c>, and waits for what it returns.</summary>
    protected void RunUp(ModuleValue module, params IEnumerable<Value> arguments)
    {
        if (MigrationExports.Up(module) is not { } up)
        {
            Output.Unknown(Translation.File.Start, "no exported function \"up\" was found", Reach.Everything);
            return;
        }

        Code.Await(Code.Call(up, arguments));
    }

    /// <summary>Whether the value comes from an import, as the application's own connection does.</summary>
    protected static bool ComesFromImport(Value? value) =>
        value is Reference { IsImported: true } or Invocation { Callee: Reference { IsImported: true } };
}
