using MigrationCheck.Analysis;
using MigrationCheck.Histories;
using MigrationCheck.Options;
using MigrationCheck.Tests.Histories;

namespace MigrationCheck.Tests.Frameworks;

public class AlembicInspectorTests
{
    private const string Typo = "op.drop_column('users', 'nmae')";

    private const string Start = """
        op.create_table('teams', sa.Column('id', sa.Integer, primary_key=True))
        op.create_table('users', sa.Column('id', sa.Integer, primary_key=True), sa.Column('name', sa.Text, unique=True),
            sa.Column('team_id', sa.Integer, sa.ForeignKey('teams.id')))
        op.create_index('by_team', 'users', ['team_id'])
        op.create_index('by_lower', 'teams', [sa.text('abs(id)')])
        op.execute('CREATE VIEW names AS SELECT 1 AS a')
        """;

    [Theory]
    [InlineData("db.has_table('users')")]
    [InlineData("db.has_table('users', schema='public')")]
    [InlineData("not db.has_table('pets')")]
    [InlineData("conn.dialect.has_table(conn, 'users')")]
    [InlineData("'users' in db.get_table_names() and 'pets' not in db.get_table_names()")]
    [InlineData("'name' in [c['name'] for c in db.get_columns('users')]")]
    [InlineData("'age' not in {c['name'] for c in db.get_columns('users')}")]
    [InlineData("{c['name']: c for c in db.get_columns('users')}['name']['nullable']")]
    [InlineData("any(i['name'] == 'by_team' for i in db.get_indexes('users'))")]
    [InlineData("all(i['name'] != 'users_pkey' for i in db.get_indexes('users'))")]
    [InlineData("db.has_index('users', 'users_name_key')")]
    [InlineData("db.get_unique_constraints('users')[0]['column_names'][0] == 'name'")]
    [InlineData("db.get_foreign_keys('users')[0]['name'] == 'users_team_id_fkey'")]
    public void Code_behind_a_known_answer_runs_or_is_skipped(string test)
    {
        Findings($"if {test}: {Typo}").ShouldBe("DM-02 Error");
        Findings($"if not ({test}): {Typo}").ShouldBe("");
    }

    [Theory]
    [InlineData("", "db.has_table('names')")]
    [InlineData("", "db.has_table('alembic_version')")]
    [InlineData("", "db.has_table('users', schema=other.SCHEMA)")]
    [InlineData("", "db.has_index('teams', 'by_lower')")]
    [InlineData("", "sa.inspect(other.engine).has_table('users')")]
    [InlineData("", "db.get_columns('users')[0]['type'] == 1")]
    [InlineData("if other.flag: op.create_table('pets')", "'pets' in db.get_table_names()")]
    [InlineData("db.has_table('pets')\nop.create_table('pets')", "db.has_table('pets')")]
    [InlineData("op.execute(other.sql)", "'age' in [c['name'] for c in db.get_columns('users')]")]
    public void An_answer_in_doubt_decides_nothing(string before, string test)
    {
        var script = ScriptOf(Start, $"{before}\nif {test}: {Typo}");

        script.Sections[^1].IsConditional.ShouldBeTrue();
    }

    [Fact]
    public void A_history_without_tables_may_start_on_a_database_that_has_some() =>
        ScriptOf("pass", "if not db.has_table('users'): op.create_table('users')")
            .Sections.ShouldHaveSingleItem()
            .IsConditional.ShouldBeTrue();

    private static string Revision(string id, string parent, string upgrade) =>
        $"""
            import other
            import sqlalchemy as sa
            from alembic import op
            revision = '{id}'
            down_revision = {parent}
            def upgrade():
                conn = op.get_bind()
                db = sa.inspect(conn)
                {upgrade.Replace("\n", "\n    ", StringComparison.Ordinal)}
            """;

    private static Discovery Change(string start, string upgrade) =>
        new MemoryTree { ["versions/a.py"] = Revision("a", "None", start) }.Changing(
            ("versions/b.py", Revision("b", "'a'", upgrade))
        );

    private static MigrationScript ScriptOf(string start, string upgrade) =>
        Change(start, upgrade).Histories[0].Migrations[^1].Load();

    private static string Findings(string upgrade)
    {
        var report = Analyzer.Check(Change(Start, upgrade).Histories, new AnalysisOptions());
        return string.Join(", ", report.Findings.Select(finding => $"{finding.Rule.Id} {finding.Severity}"));
    }
}
