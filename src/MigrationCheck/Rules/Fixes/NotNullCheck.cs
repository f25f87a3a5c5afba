using MigrationCheck.Parsing;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Rules.Fixes;

/// <summary>The CHECK constraint that fixes use as a stand-in for NOT NULL, since it can be added NOT VALID.</summary>
internal static class NotNullCheck
{
    /// <summary>A free name for it, as SQL.</summary>
    public static string NameFor(Column column)
    {
        var table = column.Table;
        return Identifier.Quote(GeneratedNames.ForConstraint(table.Schema, table.Name, column.Name, "required"));
    }

    /// <summary>The subcommand of ALTER TABLE that adds it. Both names are SQL.</summary>
    public static string AddNotValid(string checkName, string columnName) =>
        $"ADD CONSTRAINT {checkName} CHECK ({columnName} IS NOT NULL) NOT VALID";
}
