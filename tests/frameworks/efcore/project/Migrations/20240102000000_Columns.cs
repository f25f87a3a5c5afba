using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace Shop.Migrations;

public partial class Columns : Migration
{
    protected override void Up(MigrationBuilder b)
    {
        b.AddColumn<string>(name: "Text", table: "Users", type: "text", nullable: false, defaultValue: "");
        b.AddColumn<string>(name: "Json", table: "Users", type: "jsonb", nullable: false, defaultValue: "");
        b.AddColumn<bool>("Flag", "Users", defaultValue: false, comment: "Set");
        b.AddColumn<decimal>("Price", "Users", "numeric(9,2)", defaultValue: 0m);
        b.AddColumn<double>("Ratio", "Users", "double precision", defaultValue: -1.5);
        b.AddColumn<float>("Real", "Users", "real", defaultValue: 0f);
        b.AddColumn<byte>("Small", "Users", "smallint", defaultValue: (byte)1);
        b.AddColumn<Guid>("Guid", "Users", "uuid", defaultValue: new Guid("00000000-0000-0000-0000-000000000000"));
        b.AddColumn<DateTime>(
            "Since",
            "Users",
            "timestamp with time zone",
            defaultValue: new DateTime(1, 1, 1, 0, 0, 0, 0, DateTimeKind.Unspecified)
        );
        b.AddColumn<DateTime>(
            "Local",
            "Users",
            "timestamp without time zone",
            defaultValue: new DateTime(2020, 2, 3, 4, 5, 6, 7, DateTimeKind.Unspecified).AddTicks(10)
        );
        b.AddColumn<DateTimeOffset>(
            "Offset",
            "Users",
            defaultValue: new DateTimeOffset(
                new DateTime(2020, 1, 1, 0, 0, 0, 0, DateTimeKind.Unspecified),
                new TimeSpan(0, 2, 0, 0, 0)
            )
        );
        b.AddColumn<DateOnly>("Day", "Users", "date", defaultValue: new DateOnly(1, 1, 1));
        b.AddColumn<TimeOnly>("Time", "Users", defaultValue: new TimeOnly(8, 30, 0));
        b.AddColumn<TimeSpan>("Span", "Users", "interval", defaultValue: new TimeSpan(1, 2, 0, 0, 0));
        b.AddColumn<byte[]>("Bytes", "Users", "bytea", defaultValue: new byte[0]);
        b.AddColumn<int[]>("Ints", "Users", "integer[]", defaultValue: new int[0]);
        b.AddColumn<string[]>("Words", "Users", "text[]", defaultValue: new[] { "a", "b" });
        b.AddColumn<int>("Id2", "Cache", "integer", defaultValue: 0)
            .Annotation("Npgsql:ValueGenerationStrategy", NpgsqlValueGenerationStrategy.IdentityAlwaysColumn);
        b.AlterColumn<string>(
            name: "Name",
            table: "Users",
            type: "character varying(50)",
            nullable: false,
            defaultValue: "",
            oldClrType: typeof(string),
            oldType: "character varying(50)",
            oldNullable: true,
            oldComment: "It's shown"
        );
        b.AlterColumn<string>(
            name: "Note",
            schema: "shop",
            table: "Orders",
            maxLength: 200,
            nullable: false,
            oldMaxLength: 80,
            oldNullable: true,
            collation: "C"
        );
        b.AlterColumn<long>(name: "Rank", schema: "shop", table: "Orders", nullable: true, oldClrType: typeof(short));
        b.AlterColumn<string>(name: "Text", table: "Users", type: "text", oldType: "text", oldDefaultValue: "");
        b.AlterColumn<string>(
            name: "Loud",
            table: "Users",
            type: "text",
            nullable: true,
            computedColumnSql: "lower(\"Name\")",
            stored: true,
            oldType: "text",
            oldNullable: true,
            oldComputedColumnSql: "upper(\"Name\")",
            oldStored: true
        );
        b.AlterColumn<long>(name: "Id", schema: "shop", table: "Orders")
            .Annotation("Npgsql:ValueGenerationStrategy", NpgsqlValueGenerationStrategy.IdentityByDefaultColumn)
            .OldAnnotation("Npgsql:ValueGenerationStrategy", NpgsqlValueGenerationStrategy.SerialColumn);
        b.AlterColumn<int>("Id", "Cache")
            .Annotation("Npgsql:ValueGenerationStrategy", NpgsqlValueGenerationStrategy.SerialColumn);
        b.AlterColumn<int>("Id2", "Cache")
            .OldAnnotation("Npgsql:ValueGenerationStrategy", NpgsqlValueGenerationStrategy.IdentityAlwaysColumn);
        b.AlterColumn<int>("Id", "Users")
            .Annotation("Npgsql:IdentitySequenceOptions", "'200', '3', '', '9000', 'False', '1'")
            .Annotation("Npgsql:ValueGenerationStrategy", NpgsqlValueGenerationStrategy.IdentityByDefaultColumn)
            .OldAnnotation("Npgsql:IdentitySequenceOptions", "'100', '2', '', '', 'False', '1'")
            .OldAnnotation("Npgsql:ValueGenerationStrategy", NpgsqlValueGenerationStrategy.IdentityByDefaultColumn);
        b.RenameColumn(name: "Flag", table: "Users", newName: "Active");
        b.DropColumn("Blob", "Orders", "shop");
    }
}
