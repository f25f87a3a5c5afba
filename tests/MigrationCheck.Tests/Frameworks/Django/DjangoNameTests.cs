using MigrationCheck.Diagnostics;
using MigrationCheck.Tests.Histories;

namespace MigrationCheck.Tests.Frameworks.Django;

/// <summary>Models and fields that an operation names, and Django does not find.</summary>
public class DjangoNameTests
{
    private const string Imports = "from django.db.migrations import *\nfrom django.db.models import *\nimport other";
    private const string Blog = "blog/migrations/0001_initial.py";
    private const string MisspeltIndex = "AddIndex('item', Index(fields=['nmae'], name='i'))";

    /// <summary>The shop, with a second app that points at one from outside the repository.</summary>
    private static MemoryTree WithBlog =>
        Shop.Project.With(
            (
                Blog,
                Shop.File(
                    "CreateModel('Post', [('id', AutoField(primary_key=True)),"
                        + " ('by', ForeignKey('auth.User', CASCADE)),"
                        + " ('tag', ForeignKey('taggit.Tag', CASCADE)), ('teams', ManyToManyField('shop.Team'))])",
                    after: "shop.0001_initial auth.0001_initial taggit.0001_initial",
                    Imports
                )
            )
        );

    [Theory]
    [InlineData(MisspeltIndex)]
    [InlineData("AddIndex('item', Index(fields=['-nmae'], name='i'))")]
    [InlineData("AddIndex('item', Index(Lower('nmae'), name='i'))")]
    [InlineData("AddIndex('item', Index(fields=['size'], include=['nmae'], name='i'))")]
    [InlineData("AddIndex('item', Index(fields=['size'], condition=Q(nmae='a'), name='i'))")]
    [InlineData("AddConstraint('item', UniqueConstraint(fields=['size', 'nmae'], name='c'))")]
    [InlineData("AddConstraint('item', CheckConstraint(check=Q(nmae__gt=''), name='c'))")]
    [InlineData("AddConstraint('item', CheckConstraint(check=~Q(note=F('nmae')), name='c'))")]
    [InlineData("AlterUniqueTogether('item', {('size', 'nmae')})")]
    [InlineData("AlterIndexTogether('item', {('size', 'nmae')})")]
    [InlineData("RemoveField('item', 'nmae')")]
    [InlineData("RenameField('item', 'nmae', 'title')")]
    [InlineData("AlterField('item', 'nmae', CharField(max_length=30))")]
    [InlineData("AlterField('item', 'nmae', TextField(null=True))")]
    [InlineData("AlterField('item', 'nmae', ManyToManyField('shop.Team'))")]
    [InlineData("AddField('team', 'best', ForeignKey('shop.Item', CASCADE, to_field='nmae', null=True))")]
    [InlineData("SeparateDatabaseAndState(state_operations=[RemoveField('item', 'nmae')])")]
    [InlineData("CreateModel('Box', [('name', TextField())], {'indexes': [Index(fields=['nmae'], name='i')]})")]
    [InlineData(
        "CreateModel('Box', [('name', TextField())], {'constraints': [CheckConstraint(check=Q(nmae='a'), name='c')]})"
    )]
    public void A_misspelt_field_is_one_error(string operation)
    {
        var finding = Errors(Shop.Check(operation, Imports)).ShouldHaveSingleItem();

        finding.Message.ShouldContain("nmae");
        finding.Message.ShouldContain("did you mean name?");
    }

    [Theory]
    [InlineData("AddField('itme', 'x', IntegerField(null=True))", "shop_item")]
    [InlineData("AlterField('itme', 'name', TextField())", "shop_item")]
    [InlineData("RemoveField('itme', 'name')", "shop_item")]
    [InlineData("RenameField('itme', 'name', 'title')", "shop_item")]
    [InlineData("AddIndex('itme', Index(fields=['name'], name='i'))", "shop_item")]
    [InlineData("AlterUniqueTogether('itme', {('name', 'size')})", "shop_item")]
    [InlineData("AlterModelOptions('itme', {})", "shop_item")]
    [InlineData("DeleteModel('itme')", "shop_item")]
    [InlineData("RenameModel('itme', 'Thing')", "shop_item")]
    [InlineData("SeparateDatabaseAndState(state_operations=[DeleteModel('itme')])", "shop_item")]
    [InlineData("AddField('team', 'x', ForeignKey('shop.Itme', CASCADE, null=True))", "shop_item")]
    [InlineData("AddField('team', 'x', ForeignKey('blog.Psot', CASCADE, null=True))", "blog_post")]
    [InlineData("AddField('team', 'x', ManyToManyField('blog.Psot'))", "blog_post")]
    [InlineData("AlterField('item', 'team', ForeignKey('blog.Psot', CASCADE, null=True))", "blog_post")]
    [InlineData("CreateModel('Box', [('post', ForeignKey('blog.Psot', CASCADE))])", "blog_post")]
    public void A_misspelt_model_is_one_error_although_outside_apps_are_used(string operation, string meant)
    {
        var finding = Errors(CheckWithBlog(operation)).ShouldHaveSingleItem();

        finding.Rule.ShouldBe(RuleCatalog.MissingTable);
        finding.Message.ShouldContain($"did you mean {meant}?");
    }

    [Theory]
    [InlineData("AddField('team', 'x', ForeignKey('taggit.Tga', CASCADE, null=True))")]
    [InlineData("AddField('team', 'x', ForeignKey('blog.Post_teams', CASCADE, null=True))")]
    [InlineData("CreateModel('Box', [('outer', ForeignKey('shop.Box', CASCADE))])")]
    [InlineData("AddIndex('item', Index(fields=['team', 'team_id'], condition=Q(pk__gt=1), name='i'))")]
    [InlineData("AlterOrderWithRespectTo('item', 'team'), AddIndex('item', Index(fields=['_order'], name='i'))")]
    [InlineData("SeparateDatabaseAndState(state_operations=[AlterField('item', 'nmae', TextField())])")]
    public void What_Django_may_find_is_neither_an_error_nor_listed(string operations)
    {
        var report = CheckWithBlog(operations);

        Errors(report).ShouldBeEmpty();
        report.NotAnalyzed.ShouldBeEmpty();
    }

    [Theory]
    [InlineData("SeparateDatabaseAndState(state_operations=[other.AddThings()]), " + MisspeltIndex)]
    [InlineData("SeparateDatabaseAndState(state_operations=[other.Add()]), AlterUniqueTogether('item', {('nmae',)})")]
    [InlineData("SeparateDatabaseAndState(state_operations=[other.AddThings()]), AlterModelOptions('itme', {})")]
    [InlineData("AddField('item', 'x', other.make_field()), " + MisspeltIndex)]
    [InlineData("CreateModel('Box', [], bases=(other.Base,)), AddIndex('box', Index(fields=['size'], name='i'))")]
    [InlineData("RunSQL('ALTER TABLE shop_item ADD nmae text'), " + MisspeltIndex)]
    public void A_name_that_is_in_doubt_is_only_listed(string operations)
    {
        var report = Shop.Check(operations, Imports);

        Errors(report).ShouldBeEmpty();
        report.NotAnalyzed.ShouldNotBeEmpty();
    }

    [Theory]
    [InlineData(MisspeltIndex)]
    [InlineData("AddConstraint('item', CheckConstraint(check=Q(nmae__gt=''), name='c'))")]
    [InlineData("AlterUniqueTogether('item', {('size', 'nmae')})")]
    [InlineData("AlterField('item', 'nmae', TextField())")]
    [InlineData("RemoveField('item', 'nmae')")]
    [InlineData("RenameField('item', 'nmae', 'title')")]
    [InlineData("AddField('itme', 'x', IntegerField(null=True))")]
    public void SQL_that_cannot_be_read_leaves_the_models_known(string operation)
    {
        var report = Shop
            .Project.With((Shop.Second, Shop.File("RunSQL(other.SQL)", above: Imports)))
            .Changing(("shop/migrations/0003_typo.py", Shop.File(operation, after: "shop.0002_change", Imports)))
            .Check();

        Errors(report).ShouldHaveSingleItem().Message.ShouldContain("did you mean");
    }

    [Fact]
    public void Python_code_may_give_a_model_a_field()
    {
        const string Function = """
            def run(apps, editor):
                item, field = apps.get_model('shop', 'Item'), TextField(null=True)
                field.contribute_to_class(item, 'extra')
                editor.add_field(item, field)
                editor.add_index(item, Index(fields=['extra'], name='i'))
            """;

        Errors(Shop.Check("RunPython(run)", $"{Imports}\n{Function}")).ShouldBeEmpty();
    }

    [Fact]
    public void A_custom_operation_may_use_the_field_that_it_adds()
    {
        const string Operation = """
            class AddIndexedField(AddField):
                def database_forwards(self, app, editor, before, after):
                    super().database_forwards(app, editor, before, after)
                    editor.add_index(after.apps.get_model(app, 'team'), Index(fields=['best'], name='i'))
            """;

        var report = Shop.Check(
            "AddIndexedField('team', 'best', ForeignKey('shop.Item', CASCADE, null=True))",
            $"{Imports}\n{Operation}"
        );

        Errors(report).ShouldBeEmpty();
    }

    [Fact]
    public void With_a_baseline_a_model_that_no_migration_creates_is_only_listed()
    {
        var report = CheckOnBaseline("AddField('legacy', 'x', IntegerField(null=True))");

        Errors(report).ShouldBeEmpty();
        report.NotAnalyzed.ShouldHaveSingleItem().Reason.ShouldContain("no migration creates the model shop.legacy");
    }

    [Fact]
    public void A_key_of_the_baseline_is_dropped_by_its_own_name()
    {
        const string Operations = """
            SeparateDatabaseAndState(state_operations=[
                CreateModel('Old', [('code', IntegerField(unique=True))], {'db_table': 'old_things'})]),
            AlterField('old', 'code', IntegerField()),
            RunSQL('ALTER TABLE old_things DROP CONSTRAINT one_code')
            """;

        Errors(CheckOnBaseline(Operations)).ShouldHaveSingleItem().Message.ShouldContain("one_code");
    }

    [Fact]
    public void Code_behind_a_test_for_a_table_of_the_baseline_is_checked()
    {
        const string Function = """
            def run(apps, editor):
                if 'old_things' in editor.connection.introspection.table_names():
                    editor.execute('ALTER TABLE old_things ADD size int NOT NULL')
            """;

        CheckOnBaseline("RunPython(run)", Function).Summary().ShouldContain("DM-18");
    }

    private static List<Finding> Errors(Report report) =>
        [.. report.Findings.Where(finding => finding.Severity == Severity.Error)];

    private static Report CheckWithBlog(string operations) =>
        WithBlog.Changing((Shop.Second, Shop.File(operations, "shop.0001_initial blog.0001_initial", Imports))).Check();

    private static Report CheckOnBaseline(string operations, string above = "") =>
        Shop
            .Project.With(("schema.sql", "CREATE TABLE old_things (code int NOT NULL CONSTRAINT one_code UNIQUE);"))
            .ChangingWith("baseline = 'schema.sql'", (Shop.Second, Shop.File(operations, above: $"{Imports}\n{above}")))
            .Check();
}
