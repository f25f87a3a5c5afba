using System.Text.RegularExpressions;
using MigrationCheck.Histories.Frameworks.Scripts;
using MigrationCheck.Languages.Values;
using static MigrationCheck.Histories.Frameworks.Scripts.ScriptLiterals;

namespace MigrationCheck.Histories.Frameworks.Knex;

/// <summary><c>knex.raw</c>: a statement, or a part of one.</summary>
internal sealed partial class RawQuery(KnexFrontEnd knex, Value sql, Value bindings) : Thenable(knex, "knex.raw()")
{
    private string _before = "";
    private string _after = "";
    private bool _isSent;
    private bool _hasParameters;

    public override bool HasEffect =>
        BuilderFrontEnd.StartsWithAny(Text(sql), "alter ", "create ", "drop ", "update ", "insert ", "delete ");

    public override bool TrySendNext()
    {
        if (_isSent)
        {
            return false;
        }

        _isSent = true;
        IsUsed = true;
        var filled = Fill();
        Knex.SendFilledIn(Place, filled, _hasParameters);
        return true;
    }

    protected override Value? Build(Invocation call)
    {
        switch (call.Name)
        {
            case "wrap":
                _before = Text(call.Arguments[0]);
                _after = Text(call.Arguments[1]);
                return this;
            case "as":
                _after += $" as {Knex.Name(call.Arguments[0] ?? Unknown)}";
                return this;
            default:
                return null;
        }
    }

    protected override string WritePart() => Fill().ToString();

    // Knex looks for placeholders without regard to SQL's strings and comments.
    [GeneratedRegex(@"\\\?|\?\??")]
    private static partial Regex Positional();

    [GeneratedRegex(@"\\\?|\\?:(?<key>\w+)(?<name>:(?=::)|:(?!:))?")]
    private static partial Regex Named();

    private TextValue Fill()
    {
        if (sql is Thenable builder)
        {
            return TextValue.Plain(builder.AsPart());
        }

        if (sql.Resolved is not TextValue text)
        {
            return TextValue.Missing;
        }

        var filled = bindings.AsMap is { } named ? FillNamed(text, named) : FillPositional(text);
        return TextValue.Concat(TextValue.Plain(_before), filled, TextValue.Plain(_after));
    }

    private TextValue FillPositional(TextValue text)
    {
        var values = bindings == Undefined ? [] : Items(bindings);
        var isCountKnown = !bindings.IsUnknown && !values.Contains(Unknown);
        var count = 0;
        return Replace(text, Positional(), Filled);

        string Filled(Match placeholder)
        {
            if (placeholder.Value == @"\?")
            {
                return "?";
            }

            count++;
            if (count <= values.Count && (isCountKnown || values.Take(count).All(value => value != Unknown)))
            {
                return Written(values[count - 1], isName: placeholder.Length == 2);
            }

            // Without a value it is still sent as a parameter, which is what breaks the ? operator of jsonb.
            return isCountKnown ? $"${count}" : TextValue.Hole;
        }
    }

    private TextValue FillNamed(TextValue text, MapValue values)
    {
        return Replace(text, Named(), Filled);

        string Filled(Match placeholder)
        {
            if (placeholder.Value.StartsWith('\\'))
            {
                return placeholder.Value[1..];
            }

            if (values[placeholder.Groups["key"].Value] is { } value)
            {
                return Written(value, isName: placeholder.Groups["name"].Success);
            }

            return values.IsPartial ? TextValue.Hole : placeholder.Value;
        }
    }

    private string Written(Value value, bool isName)
    {
        _hasParameters |= !isName && value is not Thenable;
        return isName ? Knex.Names(value) : Knex.Parameter(value);
    }

    private TextValue Replace(TextValue text, Regex placeholders, Func<Match, string> filled)
    {
        var matches = placeholders.Matches(text.ToString());
        Knex.Code.Spend((long)matches.Count * (1 + (text.Pieces.Count / 64)));
        return text.Replace(
            matches.Select(match => (match.Index, match.Index + match.Length, TextValue.Plain(filled(match))))
        );
    }
}
