using System.Text.RegularExpressions;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Histories.Frameworks.Alembic;

/// <summary>Reads a string or <c>text()</c>, and fills in its <c>:name</c> parameters.</summary>
internal static partial class TextClause
{
    // SQLAlchemy finds parameters before any SQL is parsed, so quotes do not hide them.
    [GeneratedRegex(@"\\:|(?<![:\w\\]):(?<name>\w+)(?![:\w])")]
    private static partial Regex Parameter { get; }

    public static bool Is(Value value) =>
        value.Resolved is TextValue or Invocation { Name: "text" or "bindparams" or "DDL" };

    /// <param name="parameters">Those that are passed along with it.</param>
    public static TextValue Of(Value clause, MapValue? parameters = null)
    {
        var values = parameters?.Copy() ?? new MapValue();
        var inner = clause.Resolved;
        while (inner is Invocation { Name: "bindparams", Receiver: { } receiver } binding)
        {
            values.AddAll(binding.Arguments.Named);
            values.IsPartial |= binding.Arguments.Positional.Count > 0;
            inner = receiver.Resolved;
        }

        var written = inner is Invocation { Name: "text" or "DDL" } call ? call.Arguments[0, "text"] : inner;
        if (written?.Resolved is not TextValue text)
        {
            return TextValue.Missing;
        }

        var replacements =
            from match in Parameter.Matches(text.ToString())
            let replacement = ReplacementOf(match, values)
            where replacement is not null
            select (match.Index, match.Index + match.Length, TextValue.Plain(replacement));
        return text.Replace(replacements);
    }

    private static string? ReplacementOf(Match match, MapValue values)
    {
        if (match.Groups["name"] is not { Success: true } name)
        {
            return ":";
        }

        var value = values.Read(name.Value);
        return value == Value.Undefined ? null : SaExpressions.Of(value);
    }
}
