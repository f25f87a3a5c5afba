using static MigrationCheck.Tests.Scenario;

namespace MigrationCheck.Tests.Rules;

public sealed class TypeChangeRuleTests
{
    [Theory]
    [InlineData("", "ALTER TABLE users ALTER name TYPE int USING name::int;", "not valid as integer")]
    [InlineData("", "ALTER TABLE users ALTER age TYPE numeric(5, 2);", "out of that type's range")]
    [InlineData(
        "",
        "ALTER TABLE users ALTER name TYPE varchar(5) USING name::varchar(5);",
        "longer than 5 characters are cut"
    )]
    [InlineData("", "ALTER TABLE users ALTER age TYPE bool;", "no automatic cast")]
    [InlineData(
        "ALTER TABLE users ADD c numeric(10, 4);",
        "ALTER TABLE users ALTER c TYPE numeric(10, 2);",
        "rounded to 2 decimal places"
    )]
    [InlineData(
        "ALTER TABLE users ADD c timestamptz;",
        "ALTER TABLE users ALTER c TYPE date;",
        "time of day is dropped"
    )]
    [InlineData("CREATE VIEW v AS SELECT bio FROM users;", "ALTER TABLE users ALTER bio TYPE text;", "view v uses it")]
    [InlineData(
        "CREATE TYPE role AS ENUM ('admin', 'guest'); ALTER TABLE users ADD role role NOT NULL DEFAULT 'admin'; ALTER TABLE users ALTER role DROP DEFAULT;",
        "CREATE TYPE kept AS ENUM ('admin'); ALTER TABLE users ALTER role TYPE kept USING role::text::kept;",
        "holds 'guest'"
    )]
    [InlineData(
        "CREATE TYPE role AS ENUM ('admin', 'guest'); ALTER TABLE users ADD role role NOT NULL DEFAULT 'admin'; ALTER TABLE users ALTER role DROP DEFAULT; ALTER TABLE users ALTER role SET DEFAULT 'admin';",
        "CREATE TYPE more AS ENUM ('admin', 'guest'); ALTER TABLE users ALTER role TYPE more USING role::text::more;",
        "its default cannot be cast"
    )]
    [InlineData(
        "CREATE TYPE role AS ENUM ('admin', 'guest'); ALTER TABLE users ADD role role NOT NULL DEFAULT 'admin'; ALTER TABLE users ALTER role DROP DEFAULT;",
        "ALTER TABLE users ALTER name TYPE role USING name::role;",
        "none of that type's"
    )]
    [InlineData(
        "",
        "ALTER TABLE users ALTER email TYPE int USING nullif(trim(email), '')::int;",
        "not valid as integer"
    )]
    [InlineData(
        "",
        "ALTER TABLE users ALTER name TYPE int USING CASE WHEN name = '' THEN NULL ELSE name::int END;",
        "not valid as integer"
    )]
    [InlineData(
        "",
        "UPDATE users SET name = NULL WHERE name = ''; ALTER TABLE users ALTER name TYPE jsonb USING name::jsonb;",
        "not valid as jsonb"
    )]
    [InlineData("", "ALTER TABLE users ALTER age TYPE smallint USING COALESCE(age, 0);", "out of that type's range")]
    [InlineData("", "ALTER TABLE users ALTER team_id TYPE text;", "could then not compare")]
    [InlineData("", "ALTER TABLE users ALTER age TYPE uuid USING age::uuid;", "no cast from integer to uuid")]
    [InlineData(
        "",
        "UPDATE users SET email = lower(email); ALTER TABLE users ALTER email TYPE int USING email::int;",
        "not valid as integer"
    )]
    [InlineData("", "ALTER TABLE users ALTER age TYPE varchar(5) USING age::text;", "longer than 5")]
    [InlineData("", "ALTER TABLE users ALTER age TYPE smallint USING age::bigint;", "out of that type's range")]
    public void A_change_that_fails_or_loses_data_says_why(string history, string change, string reason) =>
        GivenBase(history).Adding(change).Findings("DM-17").ShouldHaveSingleItem().Message.ShouldContain(reason);

    [Theory]
    [InlineData(
        "",
        "ALTER TABLE users ALTER age TYPE bigint; ALTER TABLE users ALTER bio TYPE text; ALTER TABLE users ALTER id TYPE text;"
    )]
    [InlineData("", "ALTER TABLE users ALTER age TYPE bool USING age <> 0;")]
    [InlineData("ALTER TABLE users ADD CHECK (age BETWEEN 0 AND 200);", "ALTER TABLE users ALTER age TYPE smallint;")]
    [InlineData("", "UPDATE users SET bio = NULL WHERE length(bio) > 9; ALTER TABLE users ALTER bio TYPE varchar(9);")]
    [InlineData("", "UPDATE users SET bio = left(bio, 9); ALTER TABLE users ALTER bio TYPE varchar(9);")]
    [InlineData("", "ALTER TABLE users ALTER bio TYPE varchar(9) USING left(bio, 9);")]
    [InlineData("", "ALTER TABLE users ADD c text; ALTER TABLE users ALTER c TYPE int USING c::int;")]
    [InlineData("", "DELETE FROM users; ALTER TABLE users ALTER age TYPE smallint;")]
    [InlineData(
        "CREATE TYPE role AS ENUM ('admin', 'guest'); ALTER TABLE users ADD role role NOT NULL DEFAULT 'admin'; ALTER TABLE users ALTER role DROP DEFAULT;",
        "CREATE TYPE kept AS ENUM ('admin'); UPDATE users SET role = 'admin' WHERE role = 'guest'; ALTER TABLE users ALTER role TYPE kept USING role::text::kept;"
    )]
    [InlineData(
        "CREATE TYPE role AS ENUM ('admin', 'guest'); ALTER TABLE users ADD role role NOT NULL DEFAULT 'admin'; ALTER TABLE users ALTER role DROP DEFAULT;",
        "CREATE TYPE kept AS ENUM ('admin'); DELETE FROM users WHERE role IN ('guest'); ALTER TABLE users ALTER role TYPE kept USING role::text::kept;"
    )]
    [InlineData(
        "CREATE TYPE role AS ENUM ('admin', 'guest'); ALTER TABLE users ADD role role NOT NULL DEFAULT 'admin'; ALTER TABLE users ALTER role DROP DEFAULT;",
        "CREATE TYPE kept AS ENUM ('admin'); ALTER TABLE users ALTER role TYPE kept USING (CASE role WHEN 'guest' THEN 'admin' ELSE role::text END)::kept;"
    )]
    [InlineData(
        "CREATE TYPE role AS ENUM ('admin', 'guest'); ALTER TABLE users ADD role role NOT NULL DEFAULT 'admin'; ALTER TABLE users ALTER role DROP DEFAULT;",
        "ALTER TABLE users ALTER role TYPE text; DELETE FROM users WHERE role = 'guest'; CREATE TYPE kept AS ENUM ('admin'); ALTER TABLE users ALTER role TYPE kept USING role::kept;"
    )]
    [InlineData("", "ALTER TABLE users ALTER name TYPE int USING CASE WHEN name ~ '^[0-9]$' THEN name::int END;")]
    [InlineData(
        "",
        "DELETE FROM users WHERE name !~ '^[0-9]$'; ALTER TABLE users ALTER name TYPE int USING name::int;"
    )]
    [InlineData("", "ALTER TABLE users ALTER team_id TYPE bigint;")]
    [InlineData("", "ALTER TABLE users ALTER age TYPE varchar(255) USING age::text;")]
    [InlineData(
        "ALTER TABLE users ADD c numeric(8, 2);",
        "ALTER TABLE users ALTER c TYPE numeric(12, 4) USING c::numeric;"
    )]
    [InlineData("ALTER TABLE users ADD c bool;", "ALTER TABLE users ALTER c TYPE smallint USING c::int;")]
    [InlineData(
        "CREATE TYPE short AS ENUM ('a'); ALTER TABLE users ADD c short;",
        "ALTER TABLE users ALTER c TYPE text; ALTER TABLE users ALTER c TYPE varchar(50);"
    )]
    public void A_change_that_every_row_survives_is_silent(string history, string change) =>
        GivenBase(history).Adding(change).Findings("DM-17").ShouldBeEmpty();
}
