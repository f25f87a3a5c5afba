using MigrationCheck.Histories.Frameworks.Scripts;
using MigrationCheck.Histories.Layouts;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Histories.Frameworks.TypeOrm;

/// <summary>An exported class that TypeORM takes for a migration.</summary>
internal sealed record MigrationClass(ClassValue Type)
{
    /// <summary>What TypeORM records once it has run.</summary>
    public string Name => Type.Find("name")?.AsString ?? Type.Name;

    public string? Timestamp => TimestampIn(Name);

    /// <summary>In the order in which they run.</summary>
    public static IEnumerable<MigrationClass> In(ModuleValue module) =>
        MigrationExports
            .Classes(module)
            .Select(type => new MigrationClass(type))
            .Where(migration => migration.Timestamp is not null || migration.Type.Find("up") is not null)
            .OrderBy(migration => migration.Timestamp is null)
            .ThenBy(migration => migration.Timestamp, StringComparer.Ordinal);

    /// <summary>The number at the start of the last 13 characters, padded so that it sorts as text.</summary>
    public static string? TimestampIn(string name)
    {
        var digits = string.Concat(name.TakeLast(Versions.UnixMillisecondDigits).TakeWhile(char.IsAsciiDigit));
        return digits == "" ? null : digits.PadLeft(Versions.UnixMillisecondDigits, '0');
    }
}
