using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Parsing.Translation;

/// <summary>Turns the function calls in a statement's expressions into operations.</summary>
internal static class CallTranslator
{
    /// <param name="discardedQuery">The statement, when it is a query whose result goes nowhere.</param>
    public static void AddCalls(TranslationContext context, Query? discardedQuery)
    {
        foreach (var call in context.Expressions.Calls)
        {
            var isForEffect = discardedQuery is not null && IsResultOf(discardedQuery, call);
            var settingChange = SearchPathChange(call) ?? SettingTranslator.SetConfig(call);
            context.Add(settingChange ?? new CallRoutine(call, isForEffect));
            if (call is { Function.Name: "setval", Arguments: [var sequence, var value, ..] })
            {
                var mayRepeatValue = call.Arguments is [_, _, var isCalled] && isCalled != Literal.True;
                context.Add(
                    new RestartSequence(sequence)
                    {
                        Value = value,
                        MayRepeatValue = mayRepeatValue,
                        Query = discardedQuery,
                    }
                );
            }
        }
    }

    /// <summary>
    /// Whether the query only passes the call's result on: <c>SELECT f()</c>, <c>SELECT * FROM f()</c>.
    /// </summary>
    private static bool IsResultOf(Query query, Call call)
    {
        if (query.Outputs.Any(output => ReferenceEquals(output.Value.WithoutCasts, call)))
        {
            return true;
        }

        return query.From is [FromOther { Expressions: [var onlySource] }] && ReferenceEquals(onlySource, call);
    }

    // pg_dump sets the search path with set_config('search_path', '', false) rather than with SET.
    private static Operation? SearchPathChange(Call call)
    {
        if (call.Function.Name != "set_config")
        {
            return null;
        }

        if (call.Arguments is not [Literal { Value: "search_path" }, var path, var isLocal])
        {
            return null;
        }

        if (path is Literal constantPath)
        {
            return new SetSearchPath([.. SchemasIn(constantPath)], IsLocal: isLocal == Literal.True);
        }

        // The path is computed, so any constant in it may name a schema.
        var constants = path.Flatten().OfType<Literal>();
        return new MaySetSearchPath([.. constants.SelectMany(SchemasIn)]);
    }

    private static IEnumerable<string> SchemasIn(Literal path)
    {
        var names = path.Value.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        return names.Select(name => Identifier.Parse(name).Name);
    }
}
