using System.Globalization;
using System.Text;
using MigrationCheck.Diagnostics;
using MigrationCheck.Languages.Forms;
using MigrationCheck.Languages.Trees;

namespace MigrationCheck.Languages.Readers;

/// <summary>Divides the content of a string literal into what is copied from the file and what is not.</summary>
internal static class StringParts
{
    public static Form Verbatim(TreeNode node, TextSpan span) =>
        new CharactersForm(node.TextOf(span), IsVerbatim: true) { Span = span };

    public static Form Replaced(TreeNode node, string text) =>
        new CharactersForm(text, IsVerbatim: false) { Span = node.Span };

    /// <summary>The node's text, with another form in place of each child.</summary>
    public static IEnumerable<Form> Around(TreeNode content, Func<TreeNode, Form> readChild)
    {
        var position = content.Span.Start;
        foreach (var child in content.Children)
        {
            yield return Verbatim(content, new TextSpan(position, child.Span.Start));
            yield return readChild(child);
            position = child.Span.End;
        }

        yield return Verbatim(content, new TextSpan(position, content.Span.End));
    }

    /// <summary>An escape sequence with a backslash.</summary>
    public static Form Escape(TreeNode node, Language language) => Replaced(node, Unescape(node.Text, language));

    public static string Unescape(string escape, Language language) =>
        escape.AsSpan(Math.Min(1, escape.Length)) switch
        {
            "n" => "\n",
            "t" => "\t",
            "r" => "\r",
            "b" => "\b",
            "f" => "\f",
            "v" => "\v",
            "\n" => "",
            "0" => " ",
            "s" when language == Language.Ruby => " ",
            ['x' or 'u' or 'U', _, ..] => CharacterAt(escape[2..].Trim('{', '}')),
            "\\" or "'" or "\"" => escape[1..],
            _ => language == Language.Python ? escape : escape[1..],
        };

    private static string CharacterAt(string hexadecimal)
    {
        var isNumber = int.TryParse(hexadecimal, NumberStyles.AllowHexSpecifier, provider: null, out var code);
        return (isNumber && code != 0 && Rune.IsValid(code) ? new Rune(code) : Rune.ReplacementChar).ToString();
    }
}
