namespace MigrationCheck.Corpus;

internal static class Names
{
    /// <summary>Whether the name stands in the text as a whole word, in any letter case, inside quotes too.</summary>
    public static bool OccursIn(string text, string name)
    {
        static bool IsWordPart(string text, int index) =>
            index >= 0 && index < text.Length && (char.IsLetterOrDigit(text[index]) || text[index] == '_');

        for (
            var at = 0;
            name.Length > 0 && (at = text.IndexOf(name, at, StringComparison.OrdinalIgnoreCase)) >= 0;
            at++
        )
        {
            if (!IsWordPart(text, at - 1) && !IsWordPart(text, at + name.Length))
            {
                return true;
            }
        }

        return false;
    }
}
