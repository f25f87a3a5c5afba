using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Analysis;

/// <summary>Tells which reverts of a history are on tables that the change alters, indexes or writes to.</summary>
internal sealed class TouchedTables
{
    // A revert names its table as it was called then. Keeping the table itself follows it through a later rename.
    private readonly List<(Target Name, Table Table)> _loosened = [];
    private readonly HashSet<Table> _touched = [];

    public void Note(Step step, bool isChecked)
    {
        if (step.Table is not { } table)
        {
            return;
        }

        if (isChecked)
        {
            _touched.Add(table);
        }

        if (step.Operation is DropNotNull or DropConstraint)
        {
            _loosened.Add((new Target(table.Schema.Name, table.Name), table));
        }
    }

    /// <summary>Marks each revert whose table is neither touched nor the subject of another finding.</summary>
    public void MarkUnrelatedReverts(List<Finding> findings)
    {
        var touchedNames = _loosened.Where(entry => _touched.Contains(entry.Table)).Select(entry => entry.Name);
        var namesWithFinding = findings.Where(finding => finding.Revert is null).Select(TableOf);
        var related = touchedNames.Concat(namesWithFinding).ToHashSet();
        for (var index = 0; index < findings.Count; index++)
        {
            var finding = findings[index];
            if (finding.Revert is { } revert && !related.Contains(TableOf(finding)))
            {
                findings[index] = finding with { Revert = revert with { IsOnUntouchedTable = true } };
            }
        }
    }

    private static Target TableOf(Finding finding) => new(finding.Target.Schema, finding.Target.Table);
}
