namespace MigrationCheck.Tests.Frameworks.Django;

public class DjangoFindingTests
{
    private const string Fill = "def fill(apps, editor):\n  apps.get_model('shop', 'Item').objects.update(size=1)";
    private const string RequireSize = "migrations.AlterField('item', 'size', models.IntegerField())";

    [Theory]
    [InlineData("models.IntegerField()", "DM-18 error")]
    [InlineData("models.CharField(max_length=5)", "DM-18 error")]
    [InlineData("models.IntegerField(default=None)", "DM-18 error")]
    [InlineData("other.Field()", "DM-18 error")]
    [InlineData("models.IntegerField(default=0)", "DM-29 warning")]
    [InlineData("models.CharField(max_length=5, blank=True)", "DM-29 warning")]
    [InlineData("models.DateTimeField(auto_now_add=True)", "DM-29 warning")]
    [InlineData("models.FloatField(default=other.compute)", "DM-29 warning")]
    [InlineData("models.CharField(max_length=5, default=other.compute)", "DM-29 warning")]
    [InlineData("models.JSONField(default=other.compute)", "DM-29 warning")]
    [InlineData("ArrayField(models.IntegerField(), default=other.compute)", "DM-29 warning")]
    [InlineData("other.Field(default=other.compute)", "DM-29 warning")]
    [InlineData("models.IntegerField(db_default=0)", "")]
    [InlineData("models.IntegerField(null=True)", "")]
    [InlineData("models.ManyToManyField('shop.Team')", "")]
    public void Adding_a_field(string field, string expected) =>
        Shop.Check($"migrations.AddField('item', 'x', {field})").Summary().ShouldBe(expected);

    [Theory]
    [InlineData("uuid.uuid4")]
    [InlineData("other.make_token")]
    public void A_computed_default_is_the_same_for_all_rows(string function) =>
        Shop.Check(
                $"migrations.AddField('item', 'x', models.UUIDField(default={function}, unique=True))",
                "import uuid"
            )
            .Findings.Single(finding => finding.Rule.Name == "unique-fails")
            .Help.ShouldNotBeNull()
            .ShouldContain("once for all rows");

    [Theory]
    [InlineData(RequireSize, "DM-18 error")]
    [InlineData("migrations.AlterField('item', 'note', models.TextField(blank=True))", "DM-18 error")]
    [InlineData("migrations.AlterField('item', 'size', models.IntegerField(default=1))", "DM-29 warning")]
    [InlineData("migrations.RunPython(fill), " + RequireSize, "DM-18 warning, DM-29 warning")]
    [InlineData("migrations.RunPython(migrations.RunPython.noop), " + RequireSize, "DM-18 error")]
    [InlineData("migrations.RunSQL('UPDATE shop_item SET size = 1'), " + RequireSize, "DM-29 warning")]
    [InlineData("migrations.AlterField('item', 'name', models.CharField(max_length=10))", "DM-17 error, DM-33 warning")]
    [InlineData("migrations.AlterField('item', 'name', models.CharField(max_length=30))", "")]
    [InlineData("migrations.RemoveField('item', 'note')", "DM-35 warning")]
    [InlineData("migrations.RemoveField('item', 'missing')", "DM-02 error")]
    [InlineData("migrations.AddField('item', 'x', X(null=True)), migrations.RemoveField('item', 'y')", "DM-02 error")]
    [InlineData("migrations.AlterField('item', 'missing', models.IntegerField())", "DM-02 error")]
    [InlineData("migrations.SeparateDatabaseAndState(state_operations=[migrations.DeleteModel('Item')])", "")]
    [InlineData("migrations.AddField('itme', 'x', models.IntegerField(null=True))", "DM-01 error")]
    [InlineData("migrations.RunSQL('UPDATE django_site SET name = name')", "")]
    [InlineData("AddIndexConcurrently('item', models.Index(fields=['name'], name='i'))", "DM-32 error")]
    public void Changing_a_model(string operations, string expected) =>
        Shop.Check(operations, above: Fill).Summary().ShouldBe(expected);

    [Theory]
    [InlineData("migrations.AddField('item', 'x', elsewhere.make_field())")]
    [InlineData("elsewhere.AddColumns('item'), migrations.RemoveField('item', 'x')")]
    [InlineData("migrations.AddField('item', 'x', make(**options)), migrations.RenameField('item', 'x', 'y')")]
    [InlineData("migrations.AddConstraint('item', other.Rule(name='c')), migrations.RemoveConstraint('item', 'c')")]
    [InlineData(
        "migrations.AddIndex('item', models.Index(other.Key(), name='i')), migrations.RenameIndex('item', 'j', 'i')"
    )]
    [InlineData(
        "migrations.AlterField('item', 'size', other.Field(null=True)), "
            + "migrations.RunSQL(\"UPDATE shop_item SET size = 'a'\")"
    )]
    public void What_is_not_understood_gives_no_error_later(string operations)
    {
        var report = Shop.Check(operations);

        report.Summary().ShouldNotContain("error");
        report.NotAnalyzed.ShouldNotBeEmpty();
    }

    [Fact]
    public void Points_at_the_operation_with_advice_for_Django()
    {
        var finding = Shop.Check("\n  migrations.AddIndex('item', models.Index(fields=['name'], name='i'))")
            .Findings.ShouldHaveSingleItem();

        (finding.Location.Line, finding.Location.Column).ShouldBe((8, 3));
        finding.Help.ShouldNotBeNull().ShouldContain("AddIndexConcurrently");
        finding.Help.ShouldNotContain("db_index");
    }

    [Fact]
    public void The_index_of_a_field_has_to_move_to_Meta_first()
    {
        var report = Shop.Check("migrations.AddField('item', 'rank', models.IntegerField(null=True, db_index=True))");

        report.Findings.ShouldHaveSingleItem().Help.ShouldNotBeNull().ShouldContain("db_index=False");
    }

    [Fact]
    public void Following_the_advice_on_indexes_leaves_no_finding() =>
        Shop.Check("AddIndexConcurrently('item', models.Index(fields=['name'], name='i'))", attribute: "atomic = False")
            .Findings.ShouldBeEmpty();

    [Fact]
    public void A_comment_acknowledges_a_finding() =>
        Shop.Check(
                "\n  # verify: ack DM-18 the table is empty\n  migrations.AddField('item', 'x', models.IntegerField())"
            )
            .Findings.ShouldHaveSingleItem()
            .AcknowledgedBecause.ShouldBe("the table is empty");
}
