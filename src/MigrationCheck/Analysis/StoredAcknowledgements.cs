using MigrationCheck.Diagnostics;
using MigrationCheck.Options;

namespace MigrationCheck.Analysis;

/// <summary>Applies the acknowledgements that the configuration holds.</summary>
internal static class StoredAcknowledgements
{
    /// <summary>Replaces each finding that an entry covers with an acknowledged copy.</summary>
    /// <param name="checkedFiles">An entry for any other file has nothing to match in this run.</param>
    /// <returns>A notice for each entry that matches nothing.</returns>
    public static List<Notice> Apply(
        List<Finding> findings,
        AnalysisOptions options,
        Func<HashSet<string>> checkedFiles
    )
    {
        var entries = options.Acknowledgements;
        if (entries.Count == 0)
        {
            return [];
        }

        var unused = entries.ToList();
        for (var i = 0; i < findings.Count; i++)
        {
            var finding = findings[i];
            if (entries.FirstOrDefault(entry => Covers(entry, finding)) is { } covering)
            {
                findings[i] = finding with { AcknowledgedBecause = finding.AcknowledgedBecause ?? covering.Reason };
                unused.RemoveAll(entry => Covers(entry, finding));
            }
        }

        if (unused.Count == 0)
        {
            return [];
        }

        var files = checkedFiles();
        var expectedToMatch = unused.Where(entry => files.Contains(entry.File) && options.IsEnabled(entry.Rule));
        return [.. expectedToMatch.Select(MatchesNothing)];
    }

    private static bool Covers(StoredAcknowledgement entry, Finding finding)
    {
        if (finding.Rule != entry.Rule || finding.Location.File != entry.File)
        {
            return false;
        }

        return entry.Target is null || NamesTarget(entry.Target, finding.Target);
    }

    private static bool NamesTarget(string written, Target target)
    {
        var (schema, table, column) = target;
        return written == table
            || written == $"{table}.{column}"
            || written == $"{schema}.{table}"
            || written == $"{schema}.{table}.{column}";
    }

    private static Notice MatchesNothing(StoredAcknowledgement entry)
    {
        var message = $"This acknowledgement matches nothing: {entry.Rule.Id} has no such finding in {entry.File}.";
        return new Notice(entry.DeclaredInFile, entry.DeclaredAtLine, message);
    }
}
