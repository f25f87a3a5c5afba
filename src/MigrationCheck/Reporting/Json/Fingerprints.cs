using System.Globalization;
using System.Text;
using MigrationCheck.Diagnostics;

namespace MigrationCheck.Reporting.Json;

/// <summary>
/// Identifies findings by rule, file and object, so that a dashboard recognizes them after lines shift or a message
/// is reworded. Dashboards store fingerprints, so the way they are computed must not change.
/// </summary>
internal sealed class Fingerprints
{
    private static readonly UInt128 FnvOffsetBasis = new(0x6c62272e07bb0142, 0x62b821756295c58d);
    private static readonly UInt128 FnvPrime = new(0x1000000, 0x13b);

    private readonly Dictionary<string, int> _occurrences = [];

    /// <summary>Call this once for each finding, in report order. Repeats on one object differ by their rank.</summary>
    public string Next(Finding finding) =>
        Next(
            finding.Rule.Id.ToString(),
            finding.Location.File,
            finding.Target.Schema,
            finding.Target.Table,
            finding.Target.Column,
            finding.Target.Name
        );

    public string Next(params ReadOnlySpan<string?> identity)
    {
        var key = string.Join('\0', identity);
        var rank = _occurrences.GetValueOrDefault(key) + 1;
        _occurrences[key] = rank;

        var hash = Fnv1a(Encoding.UTF8.GetBytes($"{rank}\0{key}"));
        return hash.ToString("x32", CultureInfo.InvariantCulture);
    }

    // Nothing here is secret, and SHA-256 would make the native program need OpenSSL to write a report.
    private static UInt128 Fnv1a(byte[] bytes)
    {
        var hash = FnvOffsetBasis;
        foreach (var value in bytes)
        {
            hash = (hash ^ value) * FnvPrime;
        }

        return hash;
    }
}
