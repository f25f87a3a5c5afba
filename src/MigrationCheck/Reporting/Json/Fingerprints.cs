using System.Globalization;
using System.Text;
using MigrationCheck.Diagnostics;

namespace MigrationCheck.Reporting.Json;

/// <summary>
/// Names findings by rule, file and object, so that a dashboard knows them again after lines shift or a message is reworded.
/// Dashboards store these: the recipe must not change.
/// </summary>
internal sealed class Fingerprints
{
    private readonly Dictionary<string, int> _occurrences = [];

    /// <summary>Call it for each finding in report order; repeats on one object are told apart by their rank.</summary>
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
        var rank = _occurrences[key] = _occurrences.GetValueOrDefault(key) + 1;
        return Fnv1a(Encoding.UTF8.GetBytes($"{rank}\0{key}")).ToString("x32", CultureInfo.InvariantCulture);
    }

    // Nothing here is secret, and SHA-256 would make the native program need OpenSSL to write a report.
    private static UInt128 Fnv1a(byte[] bytes)
    {
        var hash = new UInt128(0x6c62272e07bb0142, 0x62b821756295c58d);
        var prime = new UInt128(0x1000000, 0x13b);
        foreach (var value in bytes)
        {
            hash = (hash ^ value) * prime;
        }

        return hash;
    }
}
