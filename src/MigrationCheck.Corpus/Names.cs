namespace MigrationCheck.Corpus;

/// <summary>Looks for names in SQL text without parsing it.</summary>
internal static class Names
{
    /// <summary>Whether the name stands in the text as a whole word, in any letter case, inside quotes too.</summary>
    public static bool OccursIn(string text, string name)
    {
        if (name.Length == 0)
        {
            return false;
        }

        var start = text.IndexOf(name, StringComparison.OrdinalIgnoreCase);
        while (start >= 0)
        {
            var isWholeWord = !IsWordPart(text, start - 1) && !IsWordPart(text, start + name.Length);
            if (isWholeWord)
            {
                return true;
            }

            start = text.IndexOf(name, start + 1, StringComparison.OrdinalIgnoreCase);
        }

        return false;
    }

    private static bool IsWordPart(string text, int index) =>
        index >= 0 && index < text.Length && (char.IsLetterOrDigit(text[index]) || text[index] == '_');
}
