using MigrationCheck.Parsing;

namespace MigrationCheck.Histories.Frameworks.Scripts;

/// <summary>The SQL for an enum type that a framework makes along with a column.</summary>
internal static class EnumTypes
{
    public static string Create(string type, IEnumerable<string> labels) =>
        $"CREATE TYPE {type} AS ENUM ({string.Join(", ", labels.Select(Identifier.QuoteLiteral))})";

    public static string CreateIfMissing(string type, IEnumerable<string> labels) =>
        $"DO $enum$ BEGIN {Create(type, labels)}; EXCEPTION WHEN duplicate_object THEN NULL; END $enum$";
}
