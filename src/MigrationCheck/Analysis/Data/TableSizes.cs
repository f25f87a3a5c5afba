using System.Globalization;
using MigrationCheck.Diagnostics;

namespace MigrationCheck.Analysis.Data;

/// <summary>Tells findings the size of their table, and what the sample of its rows shows.</summary>
/// <param name="find">Gives null for a table of which nothing is known.</param>
internal sealed class TableSizes(long smallTableRows, Func<DataQuestions, SizedTable, TableStatistics?> find)
{
    /// <summary>
    /// Puts the findings about locks in order, in the places that such findings have: large tables by their size,
    /// then those of unknown size, then the small ones.
    /// </summary>
    public static List<Finding> LargestFirst(IReadOnlyList<Finding> findings, long smallTableRows)
    {
        var locks = findings.Where(DependsOnSize).OrderByDescending(finding => finding.Rows ?? smallTableRows - 0.5);
        var inOrder = new Queue<Finding>(locks);
        return [.. findings.Select(finding => DependsOnSize(finding) ? inOrder.Dequeue() : finding)];
    }

    public Finding Apply(Finding finding)
    {
        if (finding.Questions is not { Tables.Count: > 0 } questions)
        {
            return finding;
        }

        var tables = questions.Tables.Select(table => (table.DisplayName, Known: find(questions, table))).ToList();
        var (name, largest) = tables.MaxBy(table => table.Known?.Rows ?? long.MaxValue);
        if (largest is not { Rows: { } rows })
        {
            return finding;
        }

        finding = finding with { Rows = rows };
        if (!DependsOnSize(finding))
        {
            // A sample may be older than the answer of a preflight query.
            var evidence =
                finding.PreflightResult == PreflightResult.Passes ? null : Evidence(questions, largest, rows);
            return evidence is null ? finding : finding with { Message = $"{finding.Message} {evidence}" };
        }

        if (rows < smallTableRows)
        {
            var message = $"{finding.Message} With about {Rows(rows)}, {name} counts as small.";
            return finding with { Severity = Severity.Info, Message = message };
        }

        var bytes = largest.Bytes is { } size ? $" ({Bytes(size)})" : "";
        return finding with { Message = $"{finding.Message} There are about {Rows(rows)}{bytes} in {name}." };
    }

    private static bool DependsOnSize(Finding finding) =>
        finding.Rule == RuleCatalog.TableRewrite || finding.Rule == RuleCatalog.BlocksWrites;

    /// <summary>A sample can show that rows will fail, but never that none will.</summary>
    private static string? Evidence(DataQuestions questions, TableStatistics table, long rows)
    {
        // An estimate of distinct values is often somewhat low, so only a clear gap is worth telling.
        const double ClearlyFewer = 0.8;
        var column = questions.ColumnNames.Select(table.Columns.GetValueOrDefault).FirstOrDefault(c => c is not null);
        var values = rows * (1 - (column?.NullShare ?? 0));
        return questions.Evidence switch
        {
            SampleEvidence.RowCount when rows > 0 => $"The statistics show about {Rows(rows)} there.",
            SampleEvidence.NullShare when column is { NullShare: > 0 and { } share } =>
                $"By the statistics, {Percentage(share)} of {Rows(rows)} are NULL.",
            SampleEvidence.DistinctCount
                when column is { Distinct: { } distinct } && distinct < values * ClearlyFewer =>
                $"By the statistics, {Rows(rows)} hold only about {Count(distinct)} different values.",
            _ => null,
        };
    }

    private static string Percentage(double share) =>
        share < 0.01 ? "less than 1%" : string.Create(CultureInfo.InvariantCulture, $"about {share * 100:0}%");

    private static string Rows(long rows) => rows == 1 ? "1 row" : $"{Count(rows)} rows";

    /// <summary>An estimate has no more than three digits that mean something.</summary>
    private static string Count(long count)
    {
        var unit = Math.Pow(10, Math.Max(0, Math.Floor(Math.Log10(Math.Max(1, count))) - 2));
        return (Math.Round(count / unit) * unit).ToString("N0", CultureInfo.InvariantCulture);
    }

    private static string Bytes(long bytes)
    {
        string[] units = ["bytes", "kB", "MB", "GB", "TB"];
        var power = Math.Min((int)Math.Log(Math.Max(1, bytes), 1024), units.Length - 1);
        var amount = bytes / Math.Pow(1024, power);
        return $"{amount.ToString(amount < 10 ? "0.#" : "N0", CultureInfo.InvariantCulture)} {units[power]}";
    }
}
