using System.Globalization;

namespace MigrationCheck.Diagnostics;

/// <summary>A rule's id, such as DM-18. <see cref="RuleCatalog"/> gives each one its meaning.</summary>
internal readonly record struct RuleId(int Number)
{
    public override string ToString() => string.Create(CultureInfo.InvariantCulture, $"DM-{Number:00}");
}
