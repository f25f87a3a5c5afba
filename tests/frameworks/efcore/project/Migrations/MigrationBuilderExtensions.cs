using Microsoft.EntityFrameworkCore.Migrations;

namespace Shop.Migrations;

public static class MigrationBuilderExtensions
{
    public static void AddStamp(this MigrationBuilder builder, string name, string table = "Users") =>
        builder.AddColumn<DateTime>(name + "At", table, nullable: true);
}
