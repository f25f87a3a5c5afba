using MigrationCheck.Tests.Histories;

namespace MigrationCheck.Tests.Frameworks.Django;

/// <summary>What the recording cannot show: newer versions, apps outside the repository, and custom code.</summary>
public class DjangoSqlTests
{
    private const string Add = "ALTER TABLE shop_item ADD COLUMN ";

    [Theory]
    [InlineData("models.IntegerField(db_default=3, default=4)", "x integer DEFAULT 3 NOT NULL")]
    [InlineData("models.JSONField(db_default={'a': [1]})", "x jsonb DEFAULT '{a:[1]}' NOT NULL")]
    [InlineData("models.CharField(db_default=models.Value('a'))", "x varchar DEFAULT 'a' NOT NULL")]
    [InlineData("models.UUIDField(db_default=RandomUUID())", "x uuid DEFAULT (GEN_RANDOM_UUID()) NOT NULL")]
    [InlineData(
        "models.GeneratedField(expression=models.F('size') * 2, output_field=models.IntegerField(), db_persist=True)",
        "x integer GENERATED ALWAYS AS ((size * 2)) STORED"
    )]
    [InlineData("models.TextField(null=True, db_comment='Hi')", "x text NULL; COMMENT ON COLUMN shop_item.x IS 'Hi'")]
    [InlineData("other.Field(null=True)", "x placeholder_type NULL")]
    public void Adds_a_field(string field, string expected) =>
        Shop.Sql($"migrations.AddField('item', 'x', {field})").Replace(": [", ":[").ShouldBe(Add + expected);

    [Theory]
    [InlineData("settings.AUTH_USER_MODEL", "x_id integer NULL", "auth_user(id)")]
    [InlineData("'contenttypes.ContentType'", "x_id integer NULL", "django_content_type(id)")]
    [InlineData("'taggit.Tag'", "x_id placeholder_type NULL", "taggit_tag(id)")]
    public void Points_at_an_app_outside_the_repository(string target, string column, string key)
    {
        var operation = $"migrations.AddField('item', 'x', models.ForeignKey({target}, models.CASCADE, null=True))";

        Shop.Sql(operation).ShouldStartWith(Add + column);
        Shop.Sql(operation).ShouldContain($"REFERENCES {key}");
        Shop.Check(operation).Summary().ShouldBe("");
    }

    [Theory]
    [InlineData("requirements.txt", "Django==4.0.3", "id serial NOT NULL PRIMARY KEY)")]
    [InlineData("requirements/base.txt", "django-filter==2.1\ndjango>=4.2,<5", "id integer NOT NULL PRIMARY KEY GEN")]
    [InlineData("pyproject.toml", "django = \"^6.0\"", "id bigint NOT NULL PRIMARY KEY GENERATED")]
    [InlineData("site/settings.py", "DEFAULT_AUTO_FIELD = 'django.db.models.BigAutoField'", "id bigint NOT NULL")]
    public void The_version_and_the_settings_decide_an_automatic_key(string path, string text, string expected) =>
        Shop.Sql("migrations.CreateModel('Box', [])", otherFiles: (path, text)).ShouldContain(expected);

    [Fact]
    public void A_wider_key_takes_its_foreign_keys_along()
    {
        var sql = Shop.Sql("migrations.AlterField('team', 'id', models.BigAutoField(primary_key=True))");

        sql.ShouldContain("ALTER SEQUENCE IF EXISTS shop_team_id_seq AS bigint");
        sql.ShouldContain("ALTER TABLE shop_item ALTER COLUMN team_id TYPE bigint USING team_id::bigint");
        sql.ShouldEndWith("_fk FOREIGN KEY (team_id) REFERENCES shop_team (id) DEFERRABLE INITIALLY DEFERRED");
    }

    [Fact]
    public void A_database_default_fills_the_nulls_and_stays() =>
        Shop.Sql("migrations.AlterField('item', 'size', models.IntegerField(db_default=1))")
            .ShouldBe(
                "ALTER TABLE shop_item ALTER COLUMN size SET DEFAULT 1; "
                    + "UPDATE shop_item SET size = 1 WHERE size IS NULL; "
                    + "SET CONSTRAINTS ALL IMMEDIATE; ALTER TABLE shop_item ALTER COLUMN size SET NOT NULL"
            );

    [Theory]
    [InlineData(
        "models.UniqueConstraint(Lower('name'), name='c')",
        "CREATE UNIQUE INDEX c ON shop_item ((LOWER(name)))"
    )]
    [InlineData(
        "models.UniqueConstraint(fields=['size'], nulls_distinct=False, name='c')",
        "NULLS NOT DISTINCT (size)"
    )]
    [InlineData("models.CheckConstraint(condition=Q(name__startswith='a_'), name='c')", @"(name::text LIKE 'a\_%')")]
    [InlineData("models.CheckConstraint(condition=Q(name__length__gt=1), name='c')", "CHECK (LENGTH(name) > 1)")]
    [InlineData("models.CheckConstraint(condition=Q(size=1) ^ Q(note=None), name='c')", "ELSE 0 END, 2) = 1)")]
    public void Adds_a_constraint(string constraint, string ending) =>
        Shop.Sql($"migrations.AddConstraint('item', {constraint})").ShouldEndWith(ending);

    [Fact]
    public void Validates_a_constraint_later() =>
        Shop.Sql(
                "AddConstraintNotValid('item', models.CheckConstraint(check=Q(size__gt=0), name='c')), "
                    + "ValidateConstraint('item', 'c')"
            )
            .ShouldEndWith("CHECK (size > 0) NOT VALID; ALTER TABLE shop_item VALIDATE CONSTRAINT c");

    [Fact]
    public void Renames_an_index_that_had_no_name() =>
        Shop.Sql(
                "migrations.AlterIndexTogether('item', {('name', 'size')}), "
                    + "migrations.RenameField('item', 'size', 'n'), "
                    + "migrations.RenameIndex('item', new_name='i', old_fields=('name', 'n'))"
            )
            .ShouldMatch("ALTER INDEX shop_item_name_size_[0-9a-f]{8}_idx RENAME TO i$");

    [Fact]
    public void Makes_a_composite_key() =>
        Shop.Sql(
                "migrations.CreateModel('Pair', [('pk', models.CompositePrimaryKey('a', 'b', primary_key=True)), "
                    + "('a', models.IntegerField()), ('b', models.IntegerField())])"
            )
            .ShouldBe("CREATE TABLE shop_pair (a integer NOT NULL, b integer NOT NULL, PRIMARY KEY (a, b))");

    [Theory]
    [InlineData("class F(Mixin, models.SlugField):\n  pass", "x varchar(50) NULL")]
    [InlineData("class F(models.Field):\n  def get_internal_type(self):\n    return 'UUIDField'", "x uuid NULL")]
    [InlineData(
        "class F(models.TextField):\n  def db_type(self, connection):\n"
            + "    return 'ltree' if connection.vendor == 'postgresql' else 'text'",
        "x ltree NULL"
    )]
    [InlineData("class F(models.TextField):\n  def db_type(self, c):\n    return pick()", "x placeholder_type NULL")]
    public void Resolves_a_custom_field(string definition, string expected) =>
        Shop.Sql(
                "migrations.AddField('item', 'x', shop.fields.F(null=True))",
                above: "import shop.fields",
                ("shop/fields.py", $"from django.db import models\n{definition}")
            )
            .ShouldStartWith(Add + expected);

    [Fact]
    public void A_custom_operation_may_hand_over_to_its_base()
    {
        const string Definition = """
            class Careful(migrations.AddField):
                def database_forwards(self, app_label, schema_editor, from_state, to_state):
                    if schema_editor.connection.vendor == "postgresql":
                        schema_editor.execute("SET lock_timeout = 100")
                        super().database_forwards(app_label, schema_editor, from_state, to_state)
            """;

        Shop.Sql(
                "Careful('item', 'x', models.TextField(null=True)), migrations.RenameField('item', 'x', 'y')",
                Definition
            )
            .ShouldBe($"SET lock_timeout = 100; {Add}x text NULL; ALTER TABLE shop_item RENAME COLUMN x TO y");
    }

    [Fact]
    public void An_atomic_function_has_its_own_transaction()
    {
        var file = Shop.File(
            "migrations.RunSQL('SELECT 1'), migrations.RunPython(f, atomic=True)",
            above: "def f(apps, editor):\n  editor.execute('SELECT 2')\n  editor.execute('SELECT 3')",
            attribute: "atomic = False"
        );

        Shop.Project.With((Shop.Second, file))
            .ScriptOf()
            .Units()
            .ShouldBe(["Implicit: SELECT 1", "Wrapped: SELECT 2 | SELECT 3"]);
    }

    [Theory]
    [InlineData("migrations.RunPython(f)", "Rows")]
    [InlineData("migrations.RunPython(elsewhere.fill)", "Rows")]
    [InlineData("migrations.RunPython(lambda apps, editor: elsewhere.build(editor))", "Everything")]
    [InlineData("elsewhere.MakeView('v')", "Everything")]
    [InlineData("*elsewhere.OPERATIONS", "Everything")]
    public void What_cannot_be_read_is_an_unknown_step(string operation, string reach)
    {
        const string Fill =
            "def f(apps, editor):\n  for item in apps.get_model('shop', 'Item').objects.all():\n    item.save()";
        var script = Shop.Project.With((Shop.Second, Shop.File(operation, above: Fill))).ScriptOf();

        script.OpaqueSteps.ShouldHaveSingleItem().Reach.ToString().ShouldBe(reach);
    }
}
