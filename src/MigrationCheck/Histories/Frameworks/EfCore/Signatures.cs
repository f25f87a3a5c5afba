using MigrationCheck.Languages.Values;

namespace MigrationCheck.Histories.Frameworks.EfCore;

/// <summary>Gives the arguments of EF Core's methods their names. A list goes by the name of its single form.</summary>
internal static class Signatures
{
    private const string Reference = "principalSchema principalColumn onUpdate onDelete";
    private const string Limits = "incrementBy minValue maxValue cyclic";

    /// <summary>The parameters of each overload, in order.</summary>
    private static readonly Dictionary<string, string[]> Overloads = new()
    {
        ["AddColumn"] =
        [
            "name table type unicode maxLength rowVersion schema nullable defaultValue defaultValueSql "
                + "computedColumnSql fixedLength comment collation precision scale stored",
        ],
        ["AlterColumn"] =
        [
            "name table type unicode maxLength rowVersion schema nullable defaultValue defaultValueSql "
                + "computedColumnSql oldClrType oldType oldUnicode oldMaxLength oldRowVersion oldNullable "
                + "oldDefaultValue oldDefaultValueSql oldComputedColumnSql fixedLength oldFixedLength comment "
                + "oldComment collation oldCollation precision oldPrecision scale oldScale stored oldStored",
        ],
        ["DropColumn"] = ["name table schema"],
        ["RenameColumn"] = ["name table newName schema"],
        ["CreateTable"] = ["name column schema constraints comment"],
        ["AlterTable"] = ["name schema comment oldComment"],
        ["DropTable"] = ["name schema"],
        ["RenameTable"] = ["name schema newName newSchema"],
        ["AddPrimaryKey"] = ["name table column schema"],
        ["AddUniqueConstraint"] = ["name table column schema"],
        ["AddCheckConstraint"] = ["name table sql schema"],
        ["CreateCheckConstraint"] = ["name table sql schema"],
        ["AddForeignKey"] = [$"name table column principalTable schema {Reference}"],
        ["DropPrimaryKey"] = ["name table schema"],
        ["DropUniqueConstraint"] = ["name table schema"],
        ["DropCheckConstraint"] = ["name table schema"],
        ["DropForeignKey"] = ["name table schema"],
        ["CreateIndex"] = ["name table column schema unique filter descending"],
        ["DropIndex"] = ["name table schema"],
        ["RenameIndex"] = ["name newName table schema"],
        ["EnsureSchema"] = ["name"],
        ["DropSchema"] = ["name"],
        ["AlterDatabase"] = ["collation oldCollation"],
        ["EnsurePostgresExtension"] = ["name schema version"],
        ["CreateSequence"] = [$"name schema startValue {Limits}"],
        ["AlterSequence"] = [$"name schema {Limits} oldIncrementBy oldMinValue oldMaxValue oldCyclic"],
        ["RestartSequence"] = ["name startValue schema"],
        ["RenameSequence"] = ["name schema newName newSchema"],
        ["DropSequence"] = ["name schema"],
        ["InsertData"] = ["table column value schema", "table column columnType value schema"],
        ["DeleteData"] = ["table keyColumn keyValue schema", "table keyColumn keyColumnType keyValue schema"],
        ["UpdateData"] =
        [
            "table keyColumn keyValue column value schema",
            "table keyColumn keyColumnType keyValue column columnType value schema",
        ],
        ["Sql"] = ["sql suppressTransaction"],

        // These are methods of the builders that CreateTable hands out.
        ["table.Column"] =
        [
            "type unicode maxLength rowVersion name nullable defaultValue defaultValueSql computedColumnSql "
                + "fixedLength comment collation precision scale stored",
        ],
        ["table.PrimaryKey"] = ["name column"],
        ["table.UniqueConstraint"] = ["name column"],
        ["table.CheckConstraint"] = ["name sql"],
        ["table.ForeignKey"] = ["name column principalTable principalColumn principalSchema onUpdate onDelete"],
    };

    /// <summary>Null when no overload fits.</summary>
    public static MapValue? Bind(string method, Arguments arguments) =>
        Overloads
            .GetValueOrDefault(method, [])
            .Select(parameters => Bind(parameters.Split(' '), arguments))
            .FirstOrDefault(bound => bound is not null);

    private static MapValue? Bind(string[] parameters, Arguments arguments)
    {
        var bound = new MapValue();
        foreach (var (name, value) in arguments.Named.Entries)
        {
            var parameter = parameters.Contains(name) ? name : name.TrimEnd('s');
            if (!parameters.Contains(parameter))
            {
                return null;
            }

            bound.Entries[parameter] = value;
        }

        var open = parameters.Where(parameter => !bound.Entries.ContainsKey(parameter)).ToList();
        foreach (var (parameter, value) in open.Zip(arguments.Positional))
        {
            bound.Entries[parameter] = value;
        }

        var hasRowsForSchema = bound["schema"]?.AsList is not null || EfValues.GridOf(bound["schema"]) is not null;
        return arguments.Positional.Count > open.Count || arguments.IsPartial || hasRowsForSchema ? null : bound;
    }
}
