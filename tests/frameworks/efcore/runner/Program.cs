using Microsoft.EntityFrameworkCore.Diagnostics;
using Microsoft.EntityFrameworkCore.Migrations;

using var context = new ShopContext(new Uri(args[0]));
context.GetService<IMigrator>().Migrate(args[1]);

public class ShopContext(Uri url) : DbContext
{
    protected override void OnConfiguring(DbContextOptionsBuilder options) =>
        options
            .UseNpgsql(
                $"Host={url.Host};Port={url.Port};Username={url.UserInfo};Database={url.AbsolutePath[1..]}",
                npgsql => npgsql.SetPostgresVersion(18, 0)
            )
            .ConfigureWarnings(warnings => warnings.Ignore(RelationalEventId.PendingModelChangesWarning));
}
