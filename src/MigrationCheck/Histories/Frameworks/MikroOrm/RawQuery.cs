using System.Text.RegularExpressions;
using MigrationCheck.Histories.Frameworks.Scripts;
using MigrationCheck.Languages.Values;
using MigrationCheck.Parsing;

namespace MigrationCheck.Histories.Frameworks.MikroOrm;

/// <summary>A call of <c>raw(sql, parameters)</c>, which runs when it is awaited, queued or executed.</summary>
internal sealed partial class RawQuery(MikroOrmFrontEnd migration, Invocation made) : HostValue("raw()")
{
    private bool _sharesTransaction;

    public Value Sql { get; } = SqlOf(made);

    /// <summary>
    /// The SQL of a call with its parameters: a value for each <c>?</c>, and a name for each <c>??</c>.
    /// </summary>
    public static Value SqlOf(Invocation call)
    {
        var sql = call.Arguments[0] ?? Value.Unknown;
        var parameters = call.Arguments[1];
        if (sql.Resolved is not TextValue text || parameters is null || parameters.AsList is [])
        {
            return sql;
        }

        if (parameters.AsMap is { } named)
        {
            return QueryParameters.Fill(text, ':', key => ScriptLiterals.Spread(named[key]));
        }

        var values = new Queue<Value>(parameters.Resolved is ListValue { IsWhole: true } list ? list.Items : []);
        return text.Replace(
            Marks().Matches(text.ToString()).Select(mark => (mark.Index, mark.Index + mark.Length, TextFor(mark.Value)))
        );

        TextValue TextFor(string mark) =>
            TextValue.Plain(
                mark switch
                {
                    "?" => ScriptLiterals.Spread(NextValue()),
                    "??" => string.Join('.', ScriptLiterals.Text(NextValue()).Split('.').Select(Identifier.Quote)),
                    _ => "?",
                }
            );

        Value NextValue() => values.TryDequeue(out var value) ? value : Unknown;
    }

    public override Value? Call(Invocation call)
    {
        _sharesTransaction |= call.Name == "transacting";
        return call.Name switch
        {
            "toQuery" or "toString" => Sql,
            "transacting" => this,
            _ => null,
        };
    }

    public override Value Await() =>
        _sharesTransaction
            ? migration.Execute(made.Place, this)
            : migration.ExecuteOutsideTransaction(made.Place, this);

    // MikroORM takes a question mark for a parameter even inside quotes.
    [GeneratedRegex(@"\\\?|\?\??")]
    private static partial Regex Marks();
}
