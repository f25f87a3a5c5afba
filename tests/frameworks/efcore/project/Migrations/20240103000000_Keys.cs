using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace Shop.Migrations;

public partial class Keys : Migration
{
    protected override void Up(MigrationBuilder b)
    {
        b.AddColumn<string>("Nick", "Users", nullable: true);
        b.CreateIndex(name: "IX_Name", table: "Users", column: "Name", unique: true, filter: "\"Active\"");
        b.CreateIndex(
                name: "IX_Two",
                table: "Users",
                columns: new[] { "Text", "Day" },
                descending: new[] { false, true }
            )
            .Annotation("Npgsql:IndexInclude", new[] { "Price" })
            .Annotation("Npgsql:IndexOperators", new[] { "text_pattern_ops" })
            .Annotation("Relational:Collation", new[] { "C" })
            .Annotation("Npgsql:IndexNullSortOrder", new[] { NullSortOrder.NullsFirst, NullSortOrder.Unspecified });
        b.CreateIndex("IX_Tags", "Users", "Tags")
            .Annotation("Npgsql:IndexMethod", "gin")
            .Annotation("Npgsql:CreatedConcurrently", true);
        b.CreateIndex("IX_Key", "Orders", "Key", "shop", unique: true, descending: new bool[0])
            .Annotation("Npgsql:NullsDistinct", false);
        b.CreateIndex("IX_Words", "Users", ["Name", "Nick"])
            .Annotation("Npgsql:IndexMethod", "gin")
            .Annotation("Npgsql:TsVectorConfig", "english");
        b.AddColumn<NpgsqlTypes.NpgsqlTsVector>("Search", "Users", "tsvector")
            .Annotation("Npgsql:TsVectorConfig", "english")
            .Annotation("Npgsql:TsVectorProperties", new[] { "Name", "Nick" });
        b.RenameIndex(name: "IX_Key", schema: "shop", table: "Orders", newName: "IX_Orders_Key");
        b.DropIndex(name: "IX_Name", table: "Users");
        b.DropForeignKey("FK_Orders", "Orders", "shop");
        b.AddForeignKey(
            name: "FK_Owner",
            schema: "shop",
            table: "Orders",
            column: "UserId",
            principalTable: "Users",
            principalColumn: "Id",
            onUpdate: ReferentialAction.Cascade,
            onDelete: ReferentialAction.Restrict
        );
        b.DropPrimaryKey("PK_Orders", "Orders", "shop");
        b.AddPrimaryKey("PK_Orders", "Orders", new[] { "Id", "At" }, "shop");
        b.DropUniqueConstraint("AK_Users", "Users");
        b.AddUniqueConstraint("AK_Mail", "Users", "e mail");
        b.DropCheckConstraint("CK_Users", "Users");
        b.AddCheckConstraint("CK_Price", "Users", "\"Price\" >= 0");
        b.AlterTable(name: "Cache", comment: "Kept")
            .Annotation("Npgsql:StorageParameter:fillfactor", 80)
            .OldAnnotation("Npgsql:UnloggedTable", true);
        b.RenameTable(name: "Cache", newName: "Store", newSchema: "shop");
        b.AlterSequence(name: "Numbers", schema: "shop", incrementBy: 2, oldIncrementBy: 5);
        b.RestartSequence(name: "Numbers", schema: "shop", startValue: 20L);
        b.RenameSequence(name: "Numbers", schema: "shop", newName: "Tickets", newSchema: "kinds");
        b.DropSequence("Spare");
        b.AlterDatabase()
            .Annotation("Npgsql:Enum:mood", "angry,sad,calm,happy,wild")
            .OldAnnotation("Npgsql:Enum:mood", "sad,happy")
            .OldAnnotation("Npgsql:Enum:kinds.size", "s,l");
    }
}
