using MigrationCheck.Tests.Histories;

namespace MigrationCheck.Tests.Frameworks.Django;

public class DjangoHistoryTests
{
    private const string AddSize = "migrations.AddField('item', 'x', models.IntegerField(null=True))";
    private const string Squashed = "shop/migrations/0001_squashed.py";

    private static MemoryTree TwoMigrations => Shop.Project.With((Shop.Second, Shop.File(AddSize)));

    private static string Replacement =>
        Shop.Project[Shop.First]
            .Replace("dependencies = []", $"replaces = {Shop.Keys("shop.0001_initial shop.0002_change")}")
            .Replace("])]", $"]), {AddSize}]");

    [Fact]
    public void All_apps_are_one_history_in_the_order_of_their_dependencies() =>
        Shop
            .Project.With(
                ("apps/blog/migrations/0001_initial.py", Shop.File(after: "shop.0001_initial auth.0012_alter")),
                (
                    "zoo/migrations/early.py",
                    Shop.File(after: "", attribute: $"run_before = {Shop.Keys("shop.0001_initial")}")
                ),
                ("zoo/migrations/helpers.py", "from django.db import migrations"),
                ("tests/sample/migrations/0001_initial.py", Shop.File(after: ""))
            )
            .Only()
            .Outline()
            .ShouldBe($"zoo/migrations/early.py {Shop.First} apps/blog/migrations/0001_initial.py");

    [Fact]
    public void Each_manage_file_begins_a_project()
    {
        var file = Shop.Project[Shop.First];
        var tree = new MemoryTree("a/manage.py", "b/manage.py").With(
            ($"a/{Shop.First}", file),
            ($"b/{Shop.First}", file)
        );

        tree.All().Histories.Select(history => history.Root).ShouldBe(["a", "b"]);
    }

    [Fact]
    public void The_migration_folders_alone_give_away_labels_and_the_user_model()
    {
        const string User =
            "migrations.CreateModel('Member', [('password', models.TextField()), ('last_login', models.DateField())])";
        const string Owner =
            "migrations.CreateModel('Pet', [('owner', models.ForeignKey(settings.AUTH_USER_MODEL, None))])";
        const string Pets = "src/animals/migrations/0001_initial.py";
        var tree = new MemoryTree
        {
            ["src/people/migrations/0001_initial.py"] = Shop.File(User, after: ""),
            ["src/people/migrations/0002_more.py"] = Shop.File(after: "accounts.0001_initial"),
            [Pets] = Shop.File(
                Owner,
                after: "",
                attribute: "dependencies = [migrations.swappable_dependency(settings.AUTH_USER_MODEL)]"
            ),
        };

        tree.Only().Outline().ShouldEndWith(Pets);
        tree.ScriptOf(Pets).Sql().ShouldContain("REFERENCES accounts_member (id)");
    }

    [Theory]
    [InlineData("shop.0001_initial", "more than one last migration")]
    [InlineData("shop.0002_gone", "does not exist")]
    public void A_graph_that_Django_refuses_is_a_finding(string dependency, string message) =>
        TwoMigrations
            .Changing(("shop/migrations/0003_other.py", Shop.File(after: dependency)))
            .Check()
            .Findings.ShouldHaveSingleItem()
            .Message.ShouldContain(message);

    [Fact]
    public void A_circle_is_a_finding() =>
        Shop
            .Project.Changing(
                (Shop.Second, Shop.File(after: "shop.0001_initial shop.0003_c")),
                ("shop/migrations/0003_c.py", Shop.File(after: "shop.0002_change"))
            )
            .Check()
            .Summary()
            .ShouldBe("DM-36 warning");

    [Fact]
    public void Merging_two_leaves_is_no_finding() =>
        TwoMigrations
            .Changing(
                ("shop/migrations/0002_other.py", Shop.File()),
                ("shop/migrations/0003_merge.py", Shop.File(after: "shop.0002_change shop.0002_other"))
            )
            .Check()
            .Findings.ShouldBeEmpty();

    [Fact]
    public void Squashing_is_no_finding()
    {
        var squashed = TwoMigrations.With((Squashed, Replacement));

        TwoMigrations.Changing((Squashed, Replacement)).Check().Findings.ShouldBeEmpty();
        squashed.Only().MigrationCount.ShouldBe(3);
        squashed.ScriptOf(Squashed).Sql().ShouldBeEmpty();
    }

    [Fact]
    public void Squashing_and_pruning_at_once_is_no_finding() =>
        TwoMigrations
            .Changing((Squashed, Replacement), (Shop.First, null), (Shop.Second, null))
            .Check()
            .Findings.ShouldBeEmpty();

    [Fact]
    public void Turning_a_squashed_migration_into_a_plain_one_is_no_finding() =>
        TwoMigrations
            .With((Squashed, Replacement))
            .Changing(
                (Squashed, Replacement.Replace("replaces =", "replaced =")),
                (Shop.First, null),
                (Shop.Second, null)
            )
            .Check()
            .Findings.ShouldBeEmpty();

    [Fact]
    public void Removing_a_migration_that_nothing_replaces_is_a_finding() =>
        TwoMigrations.Changing((Shop.Second, null)).Check().Summary().ShouldBe("DM-36 warning");

    [Theory]
    [InlineData("'x'", "\"x\"", "")]
    [InlineData("null=True", "null=True, help_text='Hi'", "")]
    [InlineData("IntegerField", "TextField", "DM-36 warning")]
    public void An_edit_counts_if_it_changes_the_SQL(string before, string after, string expected) =>
        TwoMigrations
            .Changing((Shop.Second, Shop.File(AddSize.Replace(before, after))))
            .Check()
            .Summary()
            .ShouldBe(expected);

    [Fact]
    public void Named_files_run_after_the_merged_migrations_of_other_apps()
    {
        const string Blog = "blog/migrations/0001_initial.py";
        var required = Shop.File("migrations.AddField('item', 'x', models.IntegerField())");
        var tree = Shop.Project.With((Blog, Shop.File(after: "")), (Shop.Second, required));

        tree.Named(Blog, Shop.Second).Check().Summary().ShouldBe("DM-18 error");
    }

    [Theory]
    [InlineData("'django.db.backends.sqlite3'", "", 0)]
    [InlineData("'django.db.backends.mysql'", "", 0)]
    [InlineData("'django.db.backends.sqlite3'", "psycopg==3.2", 1)]
    [InlineData("os.environ.get('ENGINE', 'django.db.backends.sqlite3')", "", 1)]
    public void A_project_for_another_database_only_is_skipped(string engine, string requirements, int histories)
    {
        var settings = $"DATABASES = {{'default': {{'ENGINE': {engine}}}}}";
        var found = Shop.Project.With(("site/settings.py", settings), ("requirements.txt", requirements)).All();

        (found.Histories.Count, found.Notices.Count).ShouldBe((histories, 1 - histories));
    }

    [Fact]
    public void The_number_of_requests_does_not_grow_with_the_apps()
    {
        RequestsFor(apps: 30).ShouldBe(RequestsFor(apps: 2));

        static int RequestsFor(int apps)
        {
            var files = Enumerable.Range(0, apps).SelectMany(FilesOfApp);
            var tree = Shop.Project.With([.. files, ("site/settings.py", "")]);
            tree.Changing((Shop.Second, Shop.File(AddSize))).Check();
            return tree.Requests;
        }

        static (string, string?)[] FilesOfApp(int app) =>
            [
                ($"app{app}/apps.py", ""),
                ($"app{app}/fields.py", ""),
                ($"app{app}/migrations/0001_initial.py", Shop.File(after: "", above: $"import app{app}.fields")),
            ];
    }
}
