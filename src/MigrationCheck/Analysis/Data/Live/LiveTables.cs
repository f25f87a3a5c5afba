using MigrationCheck.Diagnostics;
using MigrationCheck.Parsing;

namespace MigrationCheck.Analysis.Data.Live;

/// <summary>Compares the database's tables with the replayed ones. Each that differs gets one notice.</summary>
internal sealed class LiveTables(LiveSession session, List<Notice> notices)
{
    private readonly Dictionary<DeployedTable, LiveTable?> _matches = [];

    /// <param name="finding">Where the notice goes.</param>
    /// <returns>Null unless the database has the table as the merged migrations leave it.</returns>
    public LiveTable? Matching(DeployedTable expected, Finding finding)
    {
        if (!_matches.TryGetValue(expected, out var match))
        {
            match = Look(expected, finding);
            _matches[expected] = match;
        }

        return match;
    }

    private static string? Difference(DeployedTable expected, LiveTable actual)
    {
        if (!actual.IsPlain)
        {
            return "it is not a plain table there, or has a foreign partition";
        }

        if (actual.HiddenBy != "")
        {
            return $"the search path there finds the table of that name in {actual.HiddenBy} first";
        }

        if (expected.IsComplete && expected.HasInheritors != actual.HasInheritors)
        {
            return "other tables inherit from it in only one of the two";
        }

        var extra = actual.Columns.FirstOrDefault(column => expected.Columns.All(other => other.Name != column.Name));
        if (expected.IsComplete && extra is not null)
        {
            return $"it has a column {extra.Name} there that the merged migrations do not add";
        }

        return expected
            .Columns.Where(column => !column.IsDoubtful)
            .Select(column => Difference(column, actual.Columns.FirstOrDefault(other => other.Name == column.Name)))
            .FirstOrDefault(difference => difference is not null);
    }

    private static string? Difference(DeployedColumn expected, LiveColumn? actual)
    {
        if (actual is null)
        {
            return $"it lacks the column {expected.Name} there";
        }

        if (expected.Type is { } type && !IsSameType(type, actual.Type))
        {
            return $"its column {expected.Name} is {actual.Type} there, and not {type}";
        }

        if (expected.IsNotNull != actual.IsNotNull)
        {
            return $"its column {expected.Name} is {(actual.IsNotNull ? "NOT NULL" : "nullable")} there";
        }

        var hasOtherLabels = expected.Labels is { } labels && !labels.ToHashSet().SetEquals(actual.Labels);
        return hasOtherLabels ? $"the enum of its column {expected.Name} has other labels there" : null;
    }

    /// <summary>A history seldom says which schema an extension's type is in, or how it spells its modifiers.</summary>
    private static bool IsSameType(string expected, string actual)
    {
        var isBuiltIn = !actual.Contains('.', StringComparison.Ordinal);
        return isBuiltIn ? expected == actual : BareName(expected) == BareName(actual);

        static (string Name, bool IsArray) BareName(string type) =>
            (Identifier.Parse(type.Split('(')[0]).Name, type.EndsWith("[]", StringComparison.Ordinal));
    }

    private LiveTable? Look(DeployedTable expected, Finding finding)
    {
        var name = expected.Name;
        var reply = session.Ask(LiveTable.Query, name.Schema, name.Name);
        if (reply.Text is not { } json)
        {
            Tell($"Table {name} could not be compared with the database: {reply.Failure}.");
            return null;
        }

        var actual = json == "" ? null : LiveTable.Read(name, json);
        if ((actual is null ? "it is missing there" : Difference(expected, actual)) is { } difference)
        {
            Tell($"The database's table {name} does not match the replayed schema: {difference}.");
            return null;
        }

        return actual;

        void Tell(string message) =>
            notices.Add(
                new Notice(finding.Location.File, finding.Location.Line, $"{message} Nothing about it is settled.")
            );
    }
}
