namespace MigrationCheck.Corpus.Publishing;

/// <summary>A Markdown table, padded so that it also reads well on a terminal.</summary>
internal static class Table
{
    public static string Of(string[] header, IEnumerable<object?[]> rows)
    {
        var cells = rows.Select(row => Array.ConvertAll(row, Cell)).Prepend(header).ToList();
        var widths = header.Select((_, column) => Math.Max(3, cells.Max(row => row[column].Length))).ToArray();
        cells.Insert(1, Array.ConvertAll(widths, width => new string('-', width)));
        return string.Join(
            '\n',
            cells.Select(row =>
                $"| {string.Join(" | ", row.Select((cell, column) => cell.PadRight(widths[column])))} |"
            )
        );
    }

    /// <summary>Rounded down, so that only the whole reads as 100%.</summary>
    public static string Share(long part, long whole) => whole == 0 ? "n/a" : $"{part * 10_000 / whole / 100.0:0.##}%";

    private static string Cell(object? value) => value is int or long ? $"{value:N0}" : $"{value}".Replace("|", "\\|");
}
