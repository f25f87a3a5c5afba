using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace Shop.Migrations;

public partial class Tables : Migration
{
    protected override void Up(MigrationBuilder b)
    {
        b.EnsureSchema(name: Names.Schema);
        b.AlterDatabase()
            .Annotation("Npgsql:CollationDefinition:plain", "C,C,libc,True")
            .Annotation("Npgsql:Enum:mood", "sad,happy")
            .Annotation("Npgsql:Enum:kinds.size", "s,l")
            .Annotation("Npgsql:Range:floatrange", "float8,,,,")
            .Annotation("Npgsql:PostgresExtension:plpgsql", ",,");
        b.CreateSequence<int>(
            name: "Numbers",
            schema: Names.Schema,
            startValue: 10L,
            incrementBy: 5,
            maxValue: 900L,
            cyclic: true
        );
        b.CreateSequence("Spare");
        b.CreateTable(
            name: "Users",
            columns: table => new
            {
                Id = table
                    .Column<int>(type: "integer", nullable: false)
                    .Annotation("Npgsql:IdentitySequenceOptions", "'100', '2', '', '', 'False', '1'")
                    .Annotation(
                        "Npgsql:ValueGenerationStrategy",
                        NpgsqlValueGenerationStrategy.IdentityByDefaultColumn
                    ),
                Name = table.Column<string>(
                    type: "character varying(50)",
                    maxLength: 50,
                    nullable: true,
                    comment: "It's shown"
                ),
                Mail = table.Column<string>(name: "e mail", type: "text", nullable: true, collation: "plain"),
                Mood = table.Column<int>(type: "mood", nullable: true),
                Tags = table.Column<string[]>(type: "text[]", nullable: true),
                Loud = table.Column<string>(
                    type: "text",
                    nullable: true,
                    computedColumnSql: "upper(\"Name\")",
                    stored: true
                ),
                xmin = table.Column<uint>(type: "xid", rowVersion: true, nullable: false),
            },
            constraints: table =>
            {
                table.PrimaryKey("PK_Users", x => x.Id);
                table.UniqueConstraint("AK_Users", x => new { x.Id, x.Mail });
                table.CheckConstraint("CK_Users", @"""Id"" <> 0");
            },
            comment: "People"
        );
        b.CreateTable(
                name: "Orders",
                schema: Names.Schema,
                columns: table => new
                {
                    Id = table
                        .Column<long>(nullable: false)
                        .Annotation("Sqlite:Autoincrement", true)
                        .Annotation("Npgsql:ValueGenerationStrategy", NpgsqlValueGenerationStrategy.SerialColumn),
                    UserId = table.Column<int>(nullable: true),
                    Code = table.Column<string>(maxLength: 8, fixedLength: true, nullable: true),
                    Note = table.Column<string>(maxLength: 80, nullable: true),
                    Total = table.Column<decimal>(precision: 9, scale: 2, nullable: false),
                    At = table.Column<DateTime>(nullable: false, defaultValueSql: "now()"),
                    Blob = table.Column<byte[]>(nullable: true),
                    Key = table.Column<Guid?>(nullable: true),
                    Sizes = table.Column<List<int>>(nullable: true),
                    Rank = table.Column<short>(nullable: false),
                },
                constraints: table =>
                {
                    table.PrimaryKey("PK_Orders", x => x.Id);
                    table.ForeignKey(
                        name: "FK_Orders",
                        column: x => x.UserId,
                        principalTable: "Users",
                        principalColumn: "Id",
                        onDelete: ReferentialAction.SetNull
                    );
                }
            )
            .Annotation("Npgsql:StorageParameter:fillfactor", 70);
        b.CreateTable("Cache", table => new { Id = table.Column<int>() }).Annotation("Npgsql:UnloggedTable", true);
    }
}
