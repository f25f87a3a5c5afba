using MigrationCheck.Diagnostics;
using MigrationCheck.Options;

namespace MigrationCheck.Analysis;

/// <summary>Applies the acknowledgements that the configuration holds.</summary>
internal static class StoredAcknowledgements
{
    /// <param name="checkedFiles">An entry for any other file has nothing to match in this run.</param>
    /// <returns>A notice for each entry that matches nothing.</returns>
    public static List<Notice> Apply(
        List<Finding> findings,
        AnalysisOptions options,
        Func<HashSet<string>> checkedFiles
    )
    {
        var unused = options.Acknowledgements.ToList();
        for (var i = 0; options.Acknowledgements.Count > 0 && i < findings.Count; i++)
        {
            var finding = findings[i];
            if (options.Acknowledgements.FirstOrDefault(entry => Covers(entry, finding)) is { } covering)
            {
                findings[i] = finding with { AcknowledgedBecause = finding.AcknowledgedBecause ?? covering.Reason };
                unused.RemoveAll(entry => Covers(entry, finding));
            }
        }

        var files = unused.Count == 0 ? [] : checkedFiles();
        return
        [
            .. unused
                .Where(entry => files.Contains(entry.File) && options.IsEnabled(entry.Rule))
                .Select(entry => new Notice(
                    entry.DeclaredInFile,
                    entry.DeclaredAtLine,
                    $"This acknowledgement matches nothing: {entry.Rule.Id} has no such finding in {entry.File}."
                )),
        ];
    }

    private static bool Covers(StoredAcknowledgement entry, Finding finding)
    {
        var (schema, table, column) = finding.Target;
        return finding.Rule == entry.Rule
            && finding.Location.File == entry.File
            && (
                entry.Target is null
                || entry.Target == table
                || entry.Target == $"{table}.{column}"
                || entry.Target == $"{schema}.{table}"
                || entry.Target == $"{schema}.{table}.{column}"
            );
    }
}
