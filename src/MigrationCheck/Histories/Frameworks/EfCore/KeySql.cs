using MigrationCheck.Languages.Values;
using MigrationCheck.Parsing;

namespace MigrationCheck.Histories.Frameworks.EfCore;

/// <summary>Writes a constraint, whether it is a part of a new table or is added later.</summary>
internal static class KeySql
{
    public static string Of(Operation key)
    {
        var definition = key.Kind switch
        {
            "PrimaryKey" or "AddPrimaryKey" => $"PRIMARY KEY {IndexedColumns(key)}",
            "UniqueConstraint" or "AddUniqueConstraint" => $"UNIQUE {IndexedColumns(key)}",
            "ForeignKey" or "AddForeignKey" => ForeignKey(key),
            _ => $"CHECK ({key.Text("sql")})",
        };
        return key["name"] is null ? definition : $"CONSTRAINT {key.Name} {definition}";
    }

    private static string IndexedColumns(Operation key)
    {
        var overlaps = key.Truth(key.Annotation("WithoutOverlaps")) == true ? " WITHOUT OVERLAPS" : "";
        return $"({Identifier.QuoteAll(key.Names("column"))}{overlaps}){IndexSql.Options(key)}";
    }

    private static string ForeignKey(Operation key)
    {
        var principal = Operation.Quote(key.Text("principalSchema"), key.Text("principalTable"));
        var principalColumns = key["principalColumn"] is null ? "" : $" ({Columns(key, "principalColumn")})";
        return $"FOREIGN KEY ({Columns(key, "column")}) REFERENCES {principal}{principalColumns}"
            + ActionOn("UPDATE", key["onUpdate"])
            + ActionOn("DELETE", key["onDelete"]);
    }

    private static string Columns(Operation key, string parameter)
    {
        var names = key.Names(parameter).ConvertAll(Identifier.Quote);
        if (key.Truth(key.Annotation("Period")) == true && names.Count > 0)
        {
            names[^1] = $"PERIOD {names[^1]}";
        }

        return string.Join(", ", names);
    }

    private static string ActionOn(string change, Value? action) =>
        EfValues.Member(action) switch
        {
            null or "NoAction" => "",
            "Restrict" => $" ON {change} RESTRICT",
            "Cascade" => $" ON {change} CASCADE",
            "SetNull" => $" ON {change} SET NULL",
            "SetDefault" => $" ON {change} SET DEFAULT",
            _ => $" ON {change} {TextValue.Hole}",
        };
}
