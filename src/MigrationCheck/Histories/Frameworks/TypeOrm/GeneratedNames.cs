using System.Security.Cryptography;
using System.Text;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Histories.Frameworks.TypeOrm;

/// <summary>The names that TypeORM's default naming strategy gives to the parts of a table.</summary>
internal sealed class GeneratedNames(string table)
{
    private const int NameLength = 30;
    private const int MaxIdentifierLength = 63;
    private const int HalfOfLongName = 29;

    public string PrimaryKey(IEnumerable<string> columns) => Hashed("PK_", Sorted(columns));

    public string Unique(IEnumerable<string> columns) => Hashed("UQ_", Sorted(columns));

    public string ForeignKey(IEnumerable<string> columns) => Hashed("FK_", Sorted(columns));

    public string Index(IEnumerable<string> columns, string? where) =>
        Hashed("IDX_", where is null ? Sorted(columns) : $"{Sorted(columns)}_{where}");

    public string Check(string expression) => Hashed("CHK_", expression);

    public string Exclusion(string expression) => Hashed("XCL_", expression);

    public string Enum(string column) => $"{table}_{column.ToLowerInvariant()}_enum";

    public string Sequence(string column)
    {
        var name = $"{table}_{column}_seq";
        if (name.Length <= MaxIdentifierLength)
        {
            return name;
        }

        var columnLength = Math.Max(HalfOfLongName, MaxIdentifierLength - table.Length - "__seq".Length);
        return $"{string.Concat(table.Take(HalfOfLongName))}_{string.Concat(column.Take(columnLength))}_seq";
    }

    /// <summary>Null for a kind whose name does not follow from its columns.</summary>
    public string? Of(ConstraintKind kind, IEnumerable<string> columns) =>
        kind switch
        {
            ConstraintKind.PrimaryKey => PrimaryKey(columns),
            ConstraintKind.Unique => Unique(columns),
            ConstraintKind.ForeignKey => ForeignKey(columns),
            _ => null,
        };

    private static string Sorted(IEnumerable<string> columns) =>
        string.Join('_', columns.Order(StringComparer.Ordinal));

    private string Hashed(string prefix, string key)
    {
#pragma warning disable CA5350 // The hash only makes a name, and must be the one that TypeORM uses.
        var hash = SHA1.HashData(Encoding.UTF8.GetBytes($"{table}_{key}"));
#pragma warning restore CA5350
        return (prefix + Convert.ToHexStringLower(hash))[..NameLength];
    }
}
