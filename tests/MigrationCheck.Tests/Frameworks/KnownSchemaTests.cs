using MigrationCheck.Histories;
using MigrationCheck.Histories.Frameworks;
using MigrationCheck.Parsing.Syntax;

namespace MigrationCheck.Tests.Frameworks;

public class KnownSchemaTests
{
    private static readonly QualifiedName Users = new(Schema: null, "users");

    [Theory]
    [InlineData("", true)]
    [InlineData("ALTER TABLE public.users DROP email", false)]
    [InlineData("ALTER TABLE users RENAME email TO mail", false)]
    [InlineData("DROP TABLE users", false)]
    [InlineData("DO $$ BEGIN IF random() > 0.5 THEN ALTER TABLE users DROP email; END IF; END $$", null)]
    [InlineData("ALTER TABLE users DROP migration_check_unknown", null)]
    [InlineData("UPDATE users SET email = migration_check_unknown", true)]
    public void TellsWhetherAColumnExists(string sql, bool? expected) =>
        After(sql).HasColumn(Users, "email").ShouldBe(expected);

    [Fact]
    public void NamesKeysAsPostgresDoesAndFollowsRenames()
    {
        var schema = After(
            "CREATE TABLE posts (user_id int REFERENCES users); CREATE INDEX ON users (email);"
                + "ALTER TABLE users RENAME email TO mail; ALTER TABLE users RENAME TO people"
        );

        var people = schema.Table(new(Schema: null, "people")).ShouldNotBeNull();
        people.Constraints.Select(key => key.Name).ShouldBe(["users_pkey", "users_email_key"]);
        people.Indexes.Single().Name.ShouldBe("users_email_idx");
        people.Indexes.Single().Columns.ShouldBe(["mail"]);
        people.Columns[0].Sequence.ShouldBe("users_id_seq");
        schema.Table(new(Schema: null, "posts"))!.ForeignKeys.Single().References.ShouldBe(people.Name);
    }

    [Fact]
    public void KeepsWhatWasLastKnownAfterAnUnknownStep()
    {
        var schema = After("");
        schema.NoteUnknown(Reach.Everything);
        schema.NoteSent("ALTER TABLE users ADD age int");

        schema.HasColumn(Users, "email").ShouldBeNull();
        schema.HasColumn(Users, "other").ShouldBeNull();
        schema.HasColumn(Users, "age").ShouldBe(true);
        schema.Table(Users)!.Column("email").ShouldNotBeNull();
    }

    [Fact]
    public void AvoidsTheNamesThatARenamedTableKept() =>
        After("ALTER TABLE users RENAME TO people; CREATE TABLE users (id int PRIMARY KEY)")
            .HasConstraint(Users, "users_pkey1")
            .ShouldBe(true);

    [Fact]
    public void DropsForeignKeysWithThePrimaryKeyThatTheyNeed() =>
        After("ALTER TABLE users DROP email, ADD boss int REFERENCES users; ALTER TABLE users DROP id CASCADE")
            .HasConstraint(Users, "users_boss_fkey")
            .ShouldBe(false);

    private static KnownSchema After(string sql)
    {
        var schema = new KnownSchema();
        schema.NoteSent("CREATE TABLE users (id serial PRIMARY KEY, email text UNIQUE)");
        schema.NoteSent(sql);
        return schema;
    }
}
