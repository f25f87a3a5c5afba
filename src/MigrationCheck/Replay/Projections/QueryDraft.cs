using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing;

namespace MigrationCheck.Replay.Projections;

/// <summary>A query that is being written, with what has turned out about it so far.</summary>
/// <param name="isStrict">Where PostgreSQL would use any one of several rows, the query fails instead.</param>
internal sealed class QueryDraft(bool isStrict)
{
    // Each statement that reads its own table doubles the query, so its size needs a limit.
    private const int MaxSources = 300;

    private int _sources;
    private bool _hasGivenUp;

    public bool IsStrict { get; } = isStrict;

    /// <summary>It reads rows that the deploy may have deleted by then.</summary>
    public bool IsRough { get; set; }

    public List<DeployedTable> Tables { get; } = [];

    /// <summary>The names of the WITH queries in it, which would hide deployed tables of the same names.</summary>
    public HashSet<string> CommonTables { get; } = [];

    /// <summary>Whether all that the query needs could be written.</summary>
    public bool IsComplete => !_hasGivenUp && !Tables.Exists(table => CommonTables.Contains(table.Name.Name));

    /// <summary>Notes that a part cannot be written, and gives a text to go on with.</summary>
    public string GiveUp()
    {
        _hasGivenUp = true;
        return "";
    }

    /// <summary>An item of a FROM clause that has these columns of the rows, and goes by the given name.</summary>
    public string From(RowSet rows, IEnumerable<string> columns, string name)
    {
        var source = Source(rows, [.. columns.Distinct()]);
        var alias = Identifier.Quote(name);
        var isTableOfThatName = source == alias || source.EndsWith($".{alias}", StringComparison.Ordinal);
        return isTableOfThatName ? source : $"{source} AS {alias}";
    }

    /// <inheritdoc cref="RowSet.Write"/>
    public string Source(RowSet rows, IReadOnlyList<string> columns)
    {
        _sources++;
        return _hasGivenUp || _sources > MaxSources ? GiveUp() : rows.Write(this, columns);
    }
}
