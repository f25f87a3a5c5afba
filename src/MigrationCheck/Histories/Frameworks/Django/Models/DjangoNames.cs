using MigrationCheck.Parsing;

namespace MigrationCheck.Histories.Frameworks.Django.Models;

/// <summary>The names that Django gives to tables, indexes and constraints.</summary>
internal static class DjangoNames
{
    private const int MaxLength = 63;

    /// <summary>Django leaves a name alone that is in quotes already, such as <c>"sales"."orders"</c>.</summary>
    public static string Quote(string name) => name is ['"', .., '"'] ? name : $"\"{name}\"";

    public static string QuoteAll(IEnumerable<string> names) => string.Join(", ", names.Select(Quote));

    /// <summary>A table's name without its quotes and schema.</summary>
    public static string Bare(string table) =>
        table.Contains('"', StringComparison.Ordinal) ? Identifier.Parse(Quote(table)).Name : table;

    /// <summary>A name that is too long ends in a hash of the whole.</summary>
    public static string ForTable(string name)
    {
        const int HashLength = 4;
        return name.Length <= MaxLength ? name : name[..(MaxLength - HashLength)] + NameHash.Md5(name)[..HashLength];
    }

    /// <summary>A name such as <c>shop_order_total_1a2b3c4d_uniq</c>.</summary>
    public static string ForKey(string table, IReadOnlyList<string> columns, string suffix)
    {
        const int HashLength = 8;
        var tablePart = Bare(table);
        var columnsPart = string.Join('_', columns);
        var ending = NameHash.Md5(tablePart + string.Concat(columns))[..HashLength] + suffix;
        var whole = $"{tablePart}_{columnsPart}_{ending}";
        if (whole.Length <= MaxLength)
        {
            return whole;
        }

        // The ending may take a third of the name, and the table and the columns share the rest.
        ending = Start(ending, MaxLength / 3);
        var share = ((MaxLength - ending.Length) / 2) - 1;
        var shortened = $"{Start(tablePart, share)}_{Start(columnsPart, share)}_{ending}";
        var startsBadly = shortened[0] == '_' || char.IsDigit(shortened[0]);
        return startsBadly ? $"D{shortened[..^1]}" : shortened;
    }

    public static string ForForeignKey(string table, string column, string targetTable, string targetColumn) =>
        ForKey(table, [column], $"_fk_{Bare(targetTable)}_{targetColumn}");

    private static string Start(string text, int length) => text.Length <= length ? text : text[..length];
}
