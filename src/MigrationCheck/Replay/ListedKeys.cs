using System.Globalization;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows.Solving;

namespace MigrationCheck.Replay;

/// <summary>
/// The constants that a deploy's VALUES lists gave to some columns. The row facts summarize long lists, whereas this
/// keeps every entry. It reads each write once, and only when a rule asks.
/// </summary>
internal sealed class ListedKeys(IReadOnlyList<Column> columns)
{
    private const string NullSpelling = "\u0001";

    private readonly HashSet<string> _perhapsInserted = [];
    private readonly HashSet<string> _surelyPresent = [];
    private int _writesRead;

    /// <summary>The deploy has written nothing to the columns but the listed constants.</summary>
    public bool IsComplete { get; private set; } = true;

    /// <summary>One text for values that a column takes to be equal, such as 1 and '1.0' in a numeric one.</summary>
    public static string Spell(Column? column, Constant value) =>
        column?.Type?.Base switch
        {
            _ when value.MayBeNull => NullSpelling,
            { IsNumeric: true } when value.Number is { } number => number.ToString("G29", CultureInfo.InvariantCulture),
            { Name: "bool" } when value.Truth is { } truth => truth.ToString(),
            { Name: "citext" or "uuid" } => value.Value.Value.ToUpperInvariant(),
            _ => value.Value.Value,
        };

    public bool MayContain(IEnumerable<Constant> values) => _perhapsInserted.Contains(Spell(values));

    public bool SurelyContains(IEnumerable<Constant> values) => _surelyPresent.Contains(Spell(values));

    /// <summary>Reads the writes that have come since the last call.</summary>
    public void CatchUp(IReadOnlyList<LoggedWrite> writes)
    {
        for (; _writesRead < writes.Count; _writesRead++)
        {
            Read(writes[_writesRead]);
        }
    }

    private string Spell(IEnumerable<Constant> values) => string.Join('\0', columns.Zip(values, Spell));

    private void Read(LoggedWrite logged)
    {
        switch (logged.Write)
        {
            case Insert { Source.Values: [_, ..] rows } insert:
                ReadRows(logged, rows, isSure: logged.IsSure && !MaySkipForOtherKey(insert));
                break;
            case Insert:
                IsComplete = false;
                break;
            case Update update when update.Assignments.Any(SetsColumn):
                IsComplete = false;
                _surelyPresent.Clear();
                break;
            case Delete or Truncate:
                _surelyPresent.Clear();
                break;
        }
    }

    // A row that ON CONFLICT skips because of these very columns leaves another one with the same values.
    private bool MaySkipForOtherKey(Insert insert) =>
        insert.MaySkipRows && !columns.All(column => insert.ConflictColumns.Contains(column.Name));

    private bool SetsColumn(Assignment assignment) => columns.Any(column => column.Name == assignment.Column);

    private void ReadRows(LoggedWrite logged, IReadOnlyList<IReadOnlyList<Expr>> rows, bool isSure)
    {
        var targets = logged.Columns.ToList();
        var positions = columns.Select(column => targets.IndexOf(column)).ToList();
        foreach (var row in rows)
        {
            var values = positions.Select(position => row.ElementAtOrDefault(position)?.WithoutCasts);
            var constants = values.OfType<Literal>().Select(Constant.Of).ToList();
            if (constants.Count < columns.Count)
            {
                IsComplete = false;
                continue;
            }

            var key = Spell(constants);
            _perhapsInserted.Add(key);
            if (isSure)
            {
                _surelyPresent.Add(key);
            }
        }
    }
}
