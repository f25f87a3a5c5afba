using static MigrationCheck.Tests.Scenario;

namespace MigrationCheck.Tests.Replay;

/// <summary>The statement under a test of the catalogs is checked only if it may run.</summary>
public sealed class CatalogGuardTests
{
    [Theory]
    [InlineData("pg_indexes WHERE indexname = 'users_pkey' AND tablename = 'users'", "")]
    [InlineData("pg_indexes WHERE indexname = 'users_pkey' AND tablename = 'teams'", "users.name")]
    [InlineData("pg_indexes WHERE indexname = 'users'", "users.name")]
    [InlineData("pg_tables WHERE tablename = 'users'", "")]
    [InlineData("pg_tables WHERE tablename = 'roster'", "users.name")]
    [InlineData("information_schema.tables WHERE table_name = 'roster'", "")]
    public void A_system_view_lists_only_its_own_kind_of_relation(string lookup, string reported) =>
        GivenBase("CREATE VIEW roster AS SELECT id FROM users;")
            .Adding(
                $"DO $$ BEGIN IF NOT EXISTS (SELECT FROM {lookup}) THEN "
                    + "ALTER TABLE users ALTER name SET NOT NULL; END IF; END $$;"
            )
            .Targets("DM-18")
            .ShouldBe(reported);

    [Fact]
    public void The_replay_goes_on_past_a_routine_with_two_parameters_of_one_name() =>
        GivenBase("CREATE FUNCTION f(a int, a int) RETURNS int LANGUAGE sql AS 'SELECT 1'; SELECT f(1, 2);")
            .Adding("ALTER TABLE users ALTER name SET NOT NULL;")
            .Targets("DM-18")
            .ShouldBe("users.name");
}
