using System.Runtime.CompilerServices;
using System.Text;
using MigrationCheck.Histories;
using MigrationCheck.Parsing;

namespace MigrationCheck.Replay.Changes;

/// <summary>
/// Judges by its words whether a migration may do more with sequences than let INSERT draw from them.
/// </summary>
internal static class SequenceMentions
{
    /// <summary>Strings are read as SQL too, because they may be a DO block or dynamic SQL inside one.</summary>
    private const int MaxStringDepth = 3;

    private static readonly ConditionalWeakTable<MigrationScript, StrongBox<bool>> Answers = [];

    public static bool MaySteer(MigrationScript script) =>
        Answers.GetValue(script, static asked => new(MaySteer(asked.Sql, depth: 0))).Value;

    private static bool MaySteer(ReadOnlySpan<byte> sql, int depth)
    {
        var lexer = new SqlLexer(sql);
        var previous = "";
        for (var token = lexer.NextSignificant(); token.Kind != TokenKind.End; token = lexer.NextSignificant())
        {
            var text = token.Span.Of(sql);
            if (token.Kind is TokenKind.String or TokenKind.DollarString)
            {
                if (depth == MaxStringDepth || MaySteer(ContentOf(text, token.Kind), depth + 1))
                {
                    return true;
                }

                previous = "";
                continue;
            }

            var word = Encoding.UTF8.GetString(text).Trim('"').ToLowerInvariant();
            if (Steers(previous, word))
            {
                return true;
            }

            previous = word;
        }

        return false;
    }

    private static bool Steers(string previous, string word) =>
        (previous, word) switch
        {
            (_, "nextval" or "setval" or "restart" or "increment" or "minvalue" or "maxvalue" or "cache") => true,
            ("start", "with" or "-" or "+") => true,
            ("start", [>= '0' and <= '9', ..]) => true,
            // CREATE TABLE t (LIKE other INCLUDING IDENTITY) copies the options of the other table's sequence.
            (_, "including") => true,
            // OVERRIDING USER VALUE draws an id although one is given.
            ("overriding", "user") => true,
            _ => false,
        };

    /// <summary>A string without its opening quote or tag, and without as much again at its end.</summary>
    private static ReadOnlySpan<byte> ContentOf(ReadOnlySpan<byte> literal, TokenKind kind)
    {
        var isDollarQuoted = kind == TokenKind.DollarString;
        var start = isDollarQuoted ? literal[1..].IndexOf((byte)'$') + 2 : literal.IndexOf((byte)'\'') + 1;
        var end = literal.Length - (isDollarQuoted ? start : 1);
        return start < end ? literal[start..end] : [];
    }
}
