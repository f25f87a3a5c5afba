using MigrationCheck.Languages.Values;

namespace MigrationCheck.Histories.Frameworks.Scripts;

internal enum QueryKind
{
    Select,
    Insert,
    Update,
    Delete,
    Truncate,
}

/// <summary>The clauses that a query builder has collected, each already written as SQL.</summary>
internal sealed class QueryParts
{
    public QueryKind Kind { get; set; }

    /// <summary>The builder got a call that is not known.</summary>
    public bool HasUnknownPart { get; set; }

    public bool IsRecursive { get; set; }

    public List<string> With { get; } = [];

    /// <summary>The table that is written to.</summary>
    public string Target { get; set; } = TextValue.Hole;

    public string Distinct { get; set; } = "";

    public List<string> Selected { get; } = [];

    public List<string> From { get; } = [];

    public List<string> Joins { get; } = [];

    public string Where { get; set; } = "";

    public List<string> GroupBy { get; } = [];

    public string Having { get; set; } = "";

    public List<string> Unions { get; } = [];

    public List<string> OrderBy { get; } = [];

    public string Limit { get; set; } = "";

    public string Offset { get; set; } = "";

    public List<string> Assignments { get; } = [];

    public List<string> InsertColumns { get; } = [];

    /// <summary>VALUES with its rows, or a query.</summary>
    public string InsertSource { get; set; } = "";

    public string OnConflict { get; set; } = "";

    public List<string> Returning { get; } = [];

    /// <summary>Joins the parts that are not empty.</summary>
    public static string Words(params IEnumerable<string?> parts) =>
        string.Join(' ', parts.Where(part => !string.IsNullOrEmpty(part)));

    public static string Commas(IEnumerable<string> parts) => string.Join(", ", parts);

    public static IEnumerable<TextPiece> WithCommas(List<TextPiece> items) =>
        items.Select((item, index) => index == items.Count - 1 ? item : item with { Text = $"{item.Text}, " });

    /// <summary>A keyword with its content, or nothing when there is no content.</summary>
    public static string Clause(string keyword, string content) => content == "" ? "" : $"{keyword} {content}";

    public static string Combine(string conditions, string connector, string next) =>
        conditions == "" || next == "" ? conditions + next : $"{conditions} {connector} {next}";

    /// <summary>Takes one object or a list of them as the rows to insert. A missing entry gets its default.</summary>
    /// <returns>The names of the columns.</returns>
    public List<string> SetRows(Value given, Func<string, string> quote, Func<Value, string> valueOf)
    {
        var rows = ScriptLiterals.Items(given).Select(row => row.AsMap ?? new MapValue { IsPartial = true }).ToList();
        var columns = rows.SelectMany(row => row.Entries.Keys.Where(key => row[key] is not null)).Distinct().ToList();
        HasUnknownPart |= rows.Exists(row => row.IsPartial) || (columns.Count == 0 && rows.Count != 1);
        InsertColumns.AddRange(columns.Select(quote));
        InsertSource = columns.Count == 0 ? "default values" : $"values {Commas(rows.Select(RowOf))}";
        return columns;

        string RowOf(MapValue row) =>
            $"({Commas(columns.Select(column => row[column] is { } value ? valueOf(value) : "default"))})";
    }

    /// <summary>An object as <c>"a" = 1</c> for each entry that is not undefined.</summary>
    public static List<string> Equalities(Value given, Func<string, string> quote, Func<Value, string> valueOf)
    {
        if (given.AsMap is not { IsPartial: false } map)
        {
            return [TextValue.Hole];
        }

        var defined = map.Entries.Where(entry => entry.Value != Value.Undefined).ToList();
        return defined.ConvertAll(entry => $"{quote(entry.Key)} = {valueOf(entry.Value)}");
    }

    public override string ToString()
    {
        var with = Clause(IsRecursive ? "with recursive" : "with", Commas(With));
        var returning = Clause("returning", Commas(Returning));
        return Words(with, Body(), returning, HasUnknownPart ? TextValue.Hole : null);
    }

    private string Body()
    {
        var sources = Words([Commas(From), .. Joins]);
        var where = Clause("where", Where);
        var columns = InsertColumns.Count == 0 ? "" : $"({Commas(InsertColumns)})";
        return Kind switch
        {
            QueryKind.Insert => Words("insert into", Target, columns, InsertSource, OnConflict),
            QueryKind.Update => Words("update", Target, "set", Commas(Assignments), Clause("from", sources), where),
            QueryKind.Delete => Words("delete from", Target, Clause("using", sources), where),
            QueryKind.Truncate => $"truncate {Target} restart identity",
            _ => Words(
                "select",
                Distinct,
                Commas(Selected),
                Clause("from", sources),
                where,
                Clause("group by", Commas(GroupBy)),
                Clause("having", Having),
                Words(Unions),
                Clause("order by", Commas(OrderBy)),
                Clause("limit", Limit),
                Clause("offset", Offset)
            ),
        };
    }
}
