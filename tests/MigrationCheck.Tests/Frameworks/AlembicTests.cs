using MigrationCheck.Analysis;
using MigrationCheck.Diagnostics;
using MigrationCheck.Options;
using MigrationCheck.Reporting.Text;
using MigrationCheck.Tests.Histories;

namespace MigrationCheck.Tests.Frameworks;

public class AlembicTests
{
    private const string Folder = "app/alembic/versions";
    private const string Header =
        "import sqlalchemy as sa\nfrom alembic import op\nfrom app.things import Odd, helper\n";

    private static readonly MemoryTree Project = new MemoryTree().With(
        Revision(
            "z",
            parent: "None",
            "op.create_table('users', sa.Column('id', sa.Integer, primary_key=True), sa.Column('name', sa.Text),"
                + " sa.Column('plan', sa.Enum('free', 'paid', name='plan')))"
        )
    );

    [Theory]
    [InlineData("op.add_column('users', sa.Column('a', sa.Text, nullable=False, default='x'))", "DM-18 Error")]
    [InlineData("op.add_column('users', sa.Column('a', sa.Text, nullable=False, server_default='x'))", "")]
    [InlineData("op.add_column('users', sa.Column('a', Odd(), nullable=False))", "DM-18 Error")]
    [InlineData("op.add_column('users', sa.Column('a', Odd(), server_default='x'))", "")]
    [InlineData("op.add_column('users', sa.Column('a', Odd()))\nop.drop_table('usres')", "DM-01 Error")]
    [InlineData("op.add_column('users', sa.Column('a', Odd(), server_default=sa.cast('x', Odd())))", "")]
    [InlineData("op.create_table('t', sa.Column('a', Odd(), sa.ForeignKey('users.id'), index=True))", "")]
    [InlineData("op.create_table('teams', sa.Column('plan', sa.Enum('free', 'paid', name='plan')))", "DM-04 Error")]
    [InlineData("op.drop_column('users', 'nmae')", "DM-02 Error")]
    [InlineData("op.execute('alter tabel users')", "DM-00 Error")]
    [InlineData("names = {'gone': 1}\ndel names['gone']\nfor name in names: op.drop_column('users', name)", "")]
    [InlineData("if op.get_bind().engine.url.drivername.startswith('sqlite'): op.execute('PRAGMA a')", "")]
    [InlineData("if Odd.enabled: op.drop_column('users', 'nmae')", "DM-02 Warning")]
    [InlineData("if sa.inspect(op.get_bind()).has_table('old'): op.drop_table('old')", "")]
    [InlineData("op.create_index('i', 'users', ['name'], postgresql_concurrently=True)", "DM-32 Error")]
    [InlineData(
        "with op.get_context().autocommit_block():\n    op.create_index('i', 'users', ['name'], postgresql_concurrently=True)",
        ""
    )]
    [InlineData("op.execute('COMMIT')\nop.create_index('i', 'users', ['name'], postgresql_concurrently=True)", "")]
    [InlineData("sa.Enum('free', 'paid', name='plan').create(op.get_bind(), checkfirst=True)", "")]
    [InlineData("sa.Enum('free', 'paid', name='plan').create(op.get_bind())", "DM-04 Error")]
    [InlineData("op.add_column('users', sa.Column('a', sa.Enum('x', name='fresh')))", "DM-45 Warning")]
    [InlineData("helper()\nop.drop_column('users', 'made_by_helper')", "DM-35 Warning")]
    public void The_rules_see_what_Alembic_sends(string upgrade, string expected) =>
        string.Join(", ", Check(upgrade).Findings.Select(finding => $"{finding.Rule.Id} {finding.Severity}"))
            .ShouldBe(expected);

    [Theory]
    [InlineData("", "Error")]
    [InlineData("for user in sa.orm.Session(op.get_bind()).scalars(sa.select(Odd)): user.a = 1", "Warning")]
    [InlineData("sa.orm.Session(bind=op.get_bind()).query(Odd).update({'a': 1})", "Warning")]
    [InlineData("op.execute(sa.table('users', sa.column('a')).update().values(a='x'))", null)]
    [InlineData("op.get_bind().execute(sa.text('update users set a = :a'), {'a': 'x'})", null)]
    public void A_backfill_decides_whether_NOT_NULL_fails(string backfill, string? severity)
    {
        var report = Check(
            $"op.add_column('users', sa.Column('a', sa.Text))\n{backfill}\nop.alter_column('users', 'a', nullable=False)"
        );

        var finding = report.Findings.SingleOrDefault(finding => finding.Rule == RuleCatalog.NotNullFails);
        (finding?.Severity.ToString()).ShouldBe(severity);
    }

    [Theory]
    [InlineData("op.alter_column('users', 'name', type_=sa.Integer())", "postgresql_using")]
    [InlineData("op.add_column('users', sa.Column('a', sa.Enum('x', name='fresh')))", ".create(op.get_bind())")]
    [InlineData("op.create_check_constraint('c', 'users', 'id > 5')", "postgresql_not_valid")]
    [InlineData(
        "op.add_column('users', sa.Column('a', sa.Float, server_default=sa.text('random()')))",
        "no server_default"
    )]
    [InlineData(
        "op.execute(\"alter type plan add value 'a'\")\nop.execute(\"update users set plan = 'a'\")",
        "autocommit_block"
    )]
    public void Advice_is_in_the_words_of_Alembic(string upgrade, string words) =>
        Check(upgrade).Findings[0].Help.ShouldNotBeNull().ShouldContain(words);

    [Fact]
    public void A_finding_points_at_the_call_and_advises_in_Python()
    {
        var finding = Check("pass\nop.add_column('users', sa.Column('a', sa.Text, nullable=False, default='x'))")
            .Findings.Single();

        (finding.Location.Line, finding.Location.Column).ShouldBe((8, 5));
        finding.Help.ShouldNotBeNull().ShouldStartWith("default= is only known to Python");
        finding.Fix.ShouldBeNull();
    }

    [Fact]
    public void A_comment_acknowledges_only_the_next_call()
    {
        const string Add = "op.add_column('users', sa.Column('{0}', sa.Text, nullable=False))";
        var report = Check(
            $"# verify: ack-next DM-18 no users yet\n{Add.Replace("{0}", "a")}\n{Add.Replace("{0}", "b")}"
        );

        report.Findings.Select(finding => finding.AcknowledgedBecause).ShouldBe(["no users yet", null]);
    }

    [Theory]
    [InlineData("helper()", "a call of app.things.helper")]
    [InlineData("op.made_up('users')", "a call of alembic.op.made_up")]
    [InlineData("op.execute(Odd.sql)", "SQL that is only known when it runs")]
    [InlineData("op.add_column('users', Odd.column)", "SQL with a part that is only known when it runs")]
    [InlineData("op.add_column(", "the code does not parse")]
    public void What_cannot_be_read_is_no_all_clear(string upgrade, string reason)
    {
        var gap = Check(upgrade).NotAnalyzed.ShouldHaveSingleItem();

        (gap.Reason, gap.IsChecked).ShouldBe((reason, true));
    }

    [Fact]
    public void Revisions_run_in_the_order_of_their_graph() =>
        Project
            .With(
                Revision("a", "('m', 'b')"),
                Revision("b", "'z'"),
                Revision("m", "'z'"),
                ($"{Folder}/util.py", "X = 1")
            )
            .Only()
            .Outline()
            .ShouldBe("z.py m.py b.py a.py");

    [Theory]
    [InlineData("'z'", "The history has 2 heads (b.py, c.py)")]
    [InlineData("'gone'", "No file in this folder has the revision gone")]
    [InlineData("'b'", null)]
    [InlineData("'z'\nbranch_labels = ('billing',)", null)]
    public void A_second_head_is_a_finding(string parent, string? message)
    {
        var histories = Project.With(Revision("b", "'z'")).Changing(Revision("c", parent)).Histories;

        var findings = Analyzer.Check(histories, new AnalysisOptions()).Findings;
        findings.Count.ShouldBe(message is null ? 0 : 1);
        findings.ShouldAllBe(finding => finding.Message.StartsWith(message!, StringComparison.Ordinal));
    }

    [Fact]
    public void A_project_for_SQLite_is_skipped()
    {
        var found = Project
            .With(
                ("app/alembic.ini", "sqlalchemy.url = sqlite:///a.db"),
                ("app/alembic/env.py", "engine_from_config(x)")
            )
            .All();

        found.Histories.ShouldBeEmpty();
        found.Notices.ShouldHaveSingleItem().Message.ShouldContain("SQLite");
    }

    [Fact]
    public void A_name_from_a_convention_that_cannot_be_found_is_not_called_missing()
    {
        var report = Check(
            "op.create_unique_constraint(None, 'users', ['id'])\nop.drop_constraint('uq_users_id', 'users')"
        );

        report.Findings.ShouldAllBe(finding => finding.Severity != Severity.Error);
        report.NotAnalyzed.ShouldHaveSingleItem();
    }

    [Fact]
    public void The_listing_shows_each_statement_under_its_line()
    {
        var added = Project
            .Changing(Revision("b", "'z'", "op.drop_column('users', 'name')\nhelper()"))
            .Histories[0]
            .Migrations[^1];

        SqlListing
            .Of(added)
            .ShouldBe(
                $"""
                -- {Folder}/b.py
                BEGIN;
                -- line 7: op.drop_column('users', 'name')
                ALTER TABLE users DROP COLUMN name;
                COMMIT;
                -- line 8: helper()
                -- Not read: a call of app.things.helper.

                """
            );
    }

    private static (string Path, string? Text) Revision(string id, string parent, string upgrade = "pass") =>
        (
            $"{Folder}/{id}.py",
            $"{Header}revision = '{id}'\ndown_revision = {parent}\ndef upgrade():\n    {upgrade.Replace("\n", "\n    ")}\n"
        );

    private static Report Check(string upgrade) =>
        Analyzer.Check(Project.Changing(Revision("b", "'z'", upgrade)).Histories, new AnalysisOptions());
}
