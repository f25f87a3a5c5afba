using MigrationCheck.Parsing;

namespace MigrationCheck.Histories.Frameworks.EfCore;

/// <summary>Writes the expression of a full-text column or index.</summary>
internal static class TextSearch
{
    public static string Vector(string configuration, List<string> columns, Func<string, Source> describe)
    {
        var language = EfValues.Quoted(configuration);
        var groups = columns.Select(describe).GroupBy(column => column.Type is "json" or "jsonb" ? column.Type : null);
        return string.Join(" || ", groups.SelectMany(VectorsOf));

        IEnumerable<string> VectorsOf(IGrouping<string?, Source> group) =>
            group.Key is { } json
                ? group.Select(column => $"{json}_to_tsvector({language}, {column.Or("{}")}, '\"all\"')")
                : [$"to_tsvector({language}, {string.Join(" || ' ' || ", group.Select(column => column.Or("")))})"];
    }

    /// <summary>A column whose words are searched.</summary>
    internal sealed record Source(string Name, string? Type, bool IsRequired)
    {
        public static Source In(KnownTable? table, string name)
        {
            var column = table?.Column(name);
            return new Source(name, column?.Type?.Name.Name, column is { IsRequired: true });
        }

        public string Or(string empty) =>
            IsRequired ? Identifier.Quote(Name) : $"coalesce({Identifier.Quote(Name)}, '{empty}')";
    }
}
