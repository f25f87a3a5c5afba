using MigrationCheck.Languages.Forms;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Languages.Evaluation;

/// <summary>Builds the strings, lists and maps that are written out in the code.</summary>
internal static class Literals
{
    public static TextValue Text(Evaluator code, Form form, Scope scope)
    {
        var text = form as TextForm ?? new TextForm([form]);
        return new TextValue(text.Parts.SelectMany(part => PiecesOf(code, part, scope))) { IsSymbol = text.IsSymbol };
    }

    public static ListValue List(Evaluator code, ListForm form, Scope scope) =>
        new(form.Items.SelectMany(item => ValuesOf(code, item, scope)));

    /// <summary>One value, or all those that are spread.</summary>
    public static List<Value> ValuesOf(Evaluator code, Form item, Scope scope) =>
        item is SpreadForm spread
            ? Conversions.Items(code.Evaluate(spread.Value, scope), scope.File.Language)
            : [code.Evaluate(item, scope)];

    public static MapValue Map(Evaluator code, MapForm form, Scope scope)
    {
        var map = new MapValue();
        foreach (var entry in form.Entries)
        {
            AddEntry(code, map, entry, scope);
        }

        return map;
    }

    public static void AddEntry(Evaluator code, MapValue map, Form entry, Scope scope)
    {
        if (entry is PairForm pair)
        {
            map.Set(code.Evaluate(pair.Key, scope), code.Evaluate(pair.Value, scope));
        }
        else
        {
            map.AddAll(code.Evaluate(entry is SpreadForm spread ? spread.Value : entry, scope));
        }
    }

    private static IEnumerable<TextPiece> PiecesOf(Evaluator code, Form part, Scope scope)
    {
        var place = new Place(scope.File, part.Span);
        if (part is CharactersForm characters)
        {
            return [new TextPiece(characters.Text, place, characters.IsVerbatim)];
        }

        // A finding in an interpolated clause belongs where the clause is written. One on a name belongs here.
        var text = Conversions.Text(code.Evaluate(part, scope), scope.File.Language);
        if (part is TextForm || text.ToString().Contains(' '))
        {
            return text.Pieces;
        }

        return text.Pieces.Select(piece => piece with { Origin = place, IsVerbatim = false });
    }
}
