namespace MigrationCheck.Corpus.Publishing;

/// <summary>Writes a Markdown table, padded so that it also reads well on a terminal.</summary>
internal static class Table
{
    // Markdown wants at least three dashes under a heading.
    private const int NarrowestColumn = 3;

    public static string Of(string[] header, IEnumerable<object?[]> rows)
    {
        List<string[]> lines = [header, .. rows.Select(row => Array.ConvertAll(row, Cell))];
        var widths = header
            .Select((_, column) => Math.Max(NarrowestColumn, lines.Max(line => line[column].Length)))
            .ToArray();
        var dashes = Array.ConvertAll(widths, width => new string('-', width));
        lines.Insert(1, dashes);
        return string.Join('\n', lines.Select(line => Line(line, widths)));
    }

    /// <summary>A percentage. It is rounded down, so that only the whole reads as 100%.</summary>
    public static string Share(long part, long whole)
    {
        if (whole == 0)
        {
            return "n/a";
        }

        var hundredthsOfPercent = part * 10_000 / whole;
        return $"{hundredthsOfPercent / 100.0:0.##}%";
    }

    private static string Line(string[] cells, int[] widths)
    {
        var padded = cells.Select((cell, column) => cell.PadRight(widths[column]));
        return $"| {string.Join(" | ", padded)} |";
    }

    private static string Cell(object? value) => value is int or long ? $"{value:N0}" : $"{value}".Replace("|", "\\|");
}
