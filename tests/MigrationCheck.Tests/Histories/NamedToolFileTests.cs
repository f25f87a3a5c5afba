namespace MigrationCheck.Tests.Histories;

public class NamedToolFileTests
{
    [Theory]
    [InlineData("schema.prisma")]
    [InlineData("prisma/schema.prisma")]
    [InlineData("prisma/models/user.prisma")]
    public void A_Prisma_schema_is_skipped_with_a_note(string path)
    {
        var tree = new MemoryTree("prisma/migrations/1_init/migration.sql") { [path] = "model User {}" };

        var found = tree.Named(path);

        found.Histories.ShouldBeEmpty();
        found.Notices.ShouldHaveSingleItem().Message.ShouldStartWith("Skipped: it is not SQL");
    }
}
