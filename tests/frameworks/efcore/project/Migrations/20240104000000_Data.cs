using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace Shop.Migrations;

public partial class Data : Migration
{
    protected override void Up(MigrationBuilder b)
    {
        b.InsertData(
            table: "Users",
            columns: new[] { "Id", "Name", "Text", "Tags", "Bytes" },
            columnTypes: new[] { "integer", "text", "text", "text[]", "bytea" },
            values: new object[,]
            {
                { 1, "O'Hara", "", new[] { "a b" }, new byte[] { 1, 255 } },
                { 2, "B", "", null, new byte[0] },
                { 3, "C", "", null, new byte[0] },
            }
        );
        b.UpdateData(
            table: "Users",
            keyColumns: ["Id"],
            keyColumnTypes: ["integer"],
            keyValues: [1],
            columns: ["Text", "Active"],
            columnTypes: ["text", "boolean"],
            values: ["x", true]
        );
        b.DeleteData(table: "Users", keyColumn: "Id", keyColumnType: "integer", keyValue: 2);
        if (b.IsNpgsql() && ActiveProvider != "Microsoft.EntityFrameworkCore.Sqlite")
        {
            b.Sql(
                $"""
                CREATE VIEW {Names.Schema}.names AS
                    SELECT "Name" FROM "Users";
                """
            );
        }
        else
        {
            b.Sql("PRAGMA foreign_keys = 0");
        }

        b.Sql("CREATE INDEX CONCURRENTLY by_day ON \"Users\" (\"Day\")", suppressTransaction: true);
        foreach (var name in new[] { "First", "Second" })
        {
            b.AddStamp(name);
        }

        using var reader = new StreamReader(GetType().Assembly.GetManifestResourceStream("Shop.Scripts.Function.sql"));
        b.Sql(reader.ReadToEnd());
        b.DropTable(name: "Store", schema: "shop");
        b.EnsureSchema("gone");
        b.DropSchema("gone");
    }
}
