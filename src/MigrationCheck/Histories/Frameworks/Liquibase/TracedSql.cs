using System.Text;
using MigrationCheck.Diagnostics;
using MigrationCheck.Histories.Scripts;

namespace MigrationCheck.Histories.Frameworks.Liquibase;

/// <summary>Edits SQL that is written in a changelog, and keeps track of where each part came from.</summary>
internal sealed class TracedSql(List<SqlPiece> pieces)
{
    public List<SqlPiece> Pieces { get; private set; } = pieces;

    public string Text => string.Concat(Pieces.Select(piece => piece.Text));

    public void Prepend(SqlPiece opening, int replacedLength)
    {
        Replace([(0..replacedLength, "")]);
        Pieces.Insert(0, opening);
    }

    public void FillInProperties(Expander expander)
    {
        var text = Text;
        var edits = new List<(Range, string)>();
        var position = 0;
        while (Expander.Find(text, position) is { } placeholder)
        {
            edits.Add((placeholder, expander.Expand(text[placeholder])));
            position = placeholder.End.Value;
        }

        Replace(edits);
    }

    /// <summary>Turns each use of the delimiter into a semicolon.</summary>
    public void EndStatementsAt(string delimiter)
    {
        var text = Text;
        var script = new ScriptBuilder(Encoding.UTF8.GetBytes(text));
        Delimiters.Apply(script, script.Whole, delimiter);

        // A delimiter is overwritten byte for byte, so each piece keeps its place.
        var start = 0;
        for (var index = 0; index < Pieces.Count; index++)
        {
            var length = Encoding.UTF8.GetByteCount(Pieces[index].Text);
            Pieces[index] = Pieces[index] with { Text = Encoding.UTF8.GetString(script.Text, start, length) };
            start += length;
        }
    }

    private static (SqlPiece Head, SqlPiece Tail) Split(SqlPiece piece, int length)
    {
        var head = piece with { Text = piece.Text[..length] };
        var tail = piece with { Text = piece.Text[length..] };
        if (!piece.IsVerbatim)
        {
            return (head, tail);
        }

        var cut = piece.Source.Start + Encoding.UTF8.GetByteCount(head.Text);
        return (
            head with
            {
                Source = piece.Source with { End = cut },
            },
            tail with
            {
                Source = new TextSpan(cut, piece.Source.End),
            }
        );
    }

    /// <summary>Takes this many characters off the front.</summary>
    private static List<SqlPiece> Take(Stack<SqlPiece> rest, int length)
    {
        var taken = new List<SqlPiece>();
        while (length > 0)
        {
            var (head, tail) = Split(rest.Peek(), Math.Min(length, rest.Peek().Text.Length));
            rest.Pop();
            taken.Add(head);
            length -= head.Text.Length;
            if (tail.Text != "")
            {
                rest.Push(tail);
            }
        }

        return taken;
    }

    /// <param name="edits">In order of position.</param>
    private void Replace(List<(Range Place, string Text)> edits)
    {
        var rest = new Stack<SqlPiece>(Enumerable.Reverse(Pieces));
        var edited = new List<SqlPiece>();
        var position = 0;
        foreach (var (place, text) in edits)
        {
            edited.AddRange(Take(rest, place.Start.Value - position));
            var replaced = Take(rest, place.End.Value - place.Start.Value);
            if (text != "")
            {
                edited.Add(new SqlPiece(text, new TextSpan(replaced[0].Source.Start, replaced[^1].Source.End)));
            }

            position = place.End.Value;
        }

        Pieces = [.. edited, .. rest];
    }
}
