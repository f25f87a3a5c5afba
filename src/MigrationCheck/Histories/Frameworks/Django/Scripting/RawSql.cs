using MigrationCheck.Histories.Frameworks.Django.Editing;
using MigrationCheck.Histories.Frameworks.Django.Expressions;
using MigrationCheck.Languages;
using MigrationCheck.Languages.Evaluation.Builtins;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Histories.Frameworks.Django.Scripting;

/// <summary>Sends SQL that a migration writes out, with its parameters filled in.</summary>
internal static class RawSql
{
    /// <summary>The <c>sql</c> of a RunSQL: a string, or a list of strings and of pairs with parameters.</summary>
    public static void SendAll(Sender sender, Value sql)
    {
        foreach (var query in sql.AsList ?? [sql])
        {
            if (query.AsList is [var text, var parameters])
            {
                Send(sender, text, parameters);
            }
            else if (query is not Reference { Name: "noop" })
            {
                Send(sender, query, parameters: null);
            }
        }
    }

    public static void Send(Sender sender, Value sql, Value? parameters)
    {
        if (parameters is null || parameters.IsNull || sql.Resolved is not TextValue text)
        {
            sender.SendRaw(sql);
            return;
        }

        sender.SendRaw(TextFormats.Percent(text, AsSql(parameters), Language.Python));
    }

    private static Value AsSql(Value parameters)
    {
        if (parameters.AsMap is not { } named)
        {
            return new ListValue((parameters.AsList ?? []).Select(LiteralOf));
        }

        var literals = new MapValue();
        foreach (var (name, value) in named.Entries)
        {
            literals.Entries[name] = LiteralOf(value);
        }

        return literals;
    }

    private static Value LiteralOf(Value parameter) => Value.Of(Literals.Of(parameter, type: null));
}
