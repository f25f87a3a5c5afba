using System.Text;
using MigrationCheck.Analysis;
using MigrationCheck.Diagnostics;
using MigrationCheck.Files.Editing;
using MigrationCheck.Options;
using MigrationCheck.Tests.Histories;

namespace MigrationCheck.Tests.Fixing;

/// <summary>The edits that build an index concurrently, in each framework's own words.</summary>
public sealed class CodeEditTests
{
    private const string Table = "CREATE TABLE t (id int PRIMARY KEY, a int, b int)";
    private const string Concurrently = "algorithm: :concurrently";
    private const string RailsClass = "class B < ActiveRecord::Migration[7.1]\n";
    private const string RailsMarker = "  disable_ddl_transaction!\n\n";
    private const string DjangoImport = "from django.contrib.postgres.operations import AddIndexConcurrently\n";
    private const string DjangoClass =
        "from django.db import migrations, models\nclass Migration(migrations.Migration):\n";
    private const string NotAtomic = "    atomic = False\n\n";
    private const string IndexArguments = "('t', models.Index(fields=['a'], name='i'))";
    private const string AddIndex = $"migrations.AddIndex{IndexArguments}";
    private const string AddConcurrently = $"AddIndexConcurrently{IndexArguments}";
    private const string Block = "with op.get_context().autocommit_block():";
    private const string PerMigration = "context.configure(connection=c, transaction_per_migration=True)";

    [Theory]
    [InlineData("add_index :t, :a", $"add_index :t, :a, {Concurrently}")]
    [InlineData("add_index(:t, :a, name: 'é') # Why", $"add_index(:t, :a, name: 'é', {Concurrently}) # Why")]
    [InlineData("add_index(\n\t:t,\n\t:a,\n)", $"add_index(\n\t:t,\n\t:a,\n\t{Concurrently},\n)")]
    [InlineData($"add_index :t, :a, {Concurrently}", $"add_index :t, :a, {Concurrently}")]
    [InlineData(
        "execute <<~SQL\n  CREATE INDEX i ON t (a)\nSQL",
        "execute <<~SQL\n  CREATE INDEX CONCURRENTLY i ON t (a)\nSQL"
    )]
    [InlineData(
        "add_index :t, :a,\n  where: <<~SQL\n    a > 0\n  SQL",
        $"add_index :t, :a,\n  where: <<~SQL, {Concurrently}\n    a > 0\n  SQL"
    )]
    public void Rails_gets_the_option_and_the_marker(string body, string expected) =>
        Rails(RailsClass + Up(body)).ShouldBe($"Safe: {RailsClass}{RailsMarker}{Up(expected)}");

    [Fact]
    public void Rails_without_a_transaction_only_gets_the_option()
    {
        const string Start = RailsClass + RailsMarker;

        Rails(Start + Up("add_column :t, :c, :text\nadd_index :t, :a"))
            .ShouldBe($"Safe: {Start}{Up($"add_column :t, :c, :text\nadd_index :t, :a, {Concurrently}")}");
    }

    [Theory]
    [InlineData("add_column :t, :c, :text\nadd_index :t, :a")]
    [InlineData("add_index :t, :a, { name: 'i' }")]
    [InlineData("options = {}\nadd_index :t, :a, **options")]
    [InlineData("transaction { add_index :t, :a }")]
    [InlineData("[:a, :b].each { |name| add_index :t, name }")]
    [InlineData("change_table(:t) { |t| t.index :a }")]
    [InlineData("execute 'CREATE INDEX i ON t (a); SELECT 1'")]
    public void Other_shapes_in_Rails_get_no_edit(string body) => Rails(RailsClass + Up(body)).ShouldBeNull();

    [Theory]
    [InlineData("add_index :t, :a\nadd_index :t, :b", "postgresql")]
    [InlineData("add_index :t, :a\nend\ndef down\nremove_index :t, :a\nexecute 'ANALYZE t'", "postgresql")]
    [InlineData("add_index :t, :id, unique: true, if_not_exists: true", "postgresql")]
    [InlineData("add_index :t, :a", "sqlite3")]
    public void Rails_is_unsafe_where_more_than_the_index_is_at_stake(string body, string testAdapter) =>
        Rails(RailsClass + Up(body), testAdapter).ShouldStartWith("Unsafe: ");

    [Theory]
    [InlineData("", NotAtomic)]
    [InlineData("\n", NotAtomic)]
    [InlineData("    \"\"\"Why.\"\"\"\n", $"    \"\"\"Why.\"\"\"\n{NotAtomic}")]
    [InlineData(NotAtomic, NotAtomic)]
    public void Django_gets_the_operation_its_import_and_the_marker(string start, string expectedStart) =>
        Django(DjangoClass + start + Operations(AddIndex))
            .ShouldBe($"Safe: {DjangoImport}{DjangoClass}{expectedStart}{Operations(AddConcurrently)}");

    [Theory]
    [InlineData(AddIndex, AddConcurrently)]
    [InlineData(AddConcurrently, AddConcurrently)]
    [InlineData(
        "migrations.RunSQL('CREATE INDEX i ON shop_t (a)', 'DROP INDEX i')",
        "migrations.RunSQL('CREATE INDEX CONCURRENTLY i ON shop_t (a)', 'DROP INDEX i')"
    )]
    public void Django_gets_no_second_import(string operation, string expected) =>
        Django(DjangoImport + DjangoClass + Operations(operation))
            .ShouldBe($"Safe: {DjangoImport}{DjangoClass}{NotAtomic}{Operations(expected)}");

    [Theory]
    [InlineData("", $"migrations.AddField('t', 'c', models.TextField(null=True)), {AddIndex}")]
    [InlineData("", $"migrations.SeparateDatabaseAndState([{AddIndex}])")]
    [InlineData("", "migrations.AlterField('t', 'a', models.IntegerField(db_index=True))")]
    [InlineData("    atomic = True\n", AddIndex)]
    [InlineData("    # Generated by Django 2.2\n", AddIndex)]
    public void Other_shapes_in_Django_get_no_edit(string start, string operations) =>
        Django(DjangoClass + start + Operations(operations)).ShouldBeNull();

    [Fact]
    public void Django_is_unsafe_where_tests_run_on_another_database() =>
        Django(DjangoClass + Operations(AddIndex), testEngine: "sqlite3").ShouldStartWith("Unsafe: ");

    [Theory]
    [InlineData(
        "op.create_index('i', 't', ['a'])",
        $"{Block}\n        op.create_index('i', 't', ['a'], postgresql_concurrently=True)"
    )]
    [InlineData(
        "op.create_index(\n        'i', 't', ['a'],\n        postgresql_where='''a > 0\n  AND b > 0''',\n    )",
        $"{Block}\n        op.create_index(\n            'i', 't', ['a'],\n"
            + "            postgresql_where='''a > 0\n  AND b > 0''',\n"
            + "            postgresql_concurrently=True,\n        )"
    )]
    [InlineData(
        $"{Block} op.create_index('i', 't', ['a'])",
        $"{Block} op.create_index('i', 't', ['a'], postgresql_concurrently=True)"
    )]
    [InlineData(
        "op.execute('CREATE INDEX i ON t (a)')",
        $"{Block}\n        op.execute('CREATE INDEX CONCURRENTLY i ON t (a)')"
    )]
    public void Alembic_gets_the_option_and_the_block(string body, string expected) =>
        Alembic(body, PerMigration).ShouldBe($"Safe: {expected}");

    [Theory]
    [InlineData("", "context.configure(connection=c)")]
    [InlineData("", $"c.execute('SET search_path = app')\n{PerMigration}")]
    [InlineData("", $"with engine.begin() as c: {PerMigration}")]
    [InlineData("", $"c = context.config.attributes.get('connection')\n{PerMigration}")]
    [InlineData("op.execute('ANALYZE t')\n    ", PerMigration)]
    public void Alembic_is_unsafe_where_the_transaction_is_not_only_the_index_s(string before, string environment) =>
        Alembic($"{before}op.create_index('i', 't', ['a'])", environment).ShouldStartWith("Unsafe: ");

    [Theory]
    [InlineData("op.create_index('i', 't', ['a']); op.execute('ANALYZE t')")]
    [InlineData("op.create_index('i', 't', ['a'], postgresql_concurrently=False)")]
    [InlineData("with op.batch_alter_table('t') as batch: batch.create_index('i', ['a'])")]
    public void Other_shapes_in_Alembic_get_no_edit(string body) => Alembic(body, PerMigration).ShouldBeNull();

    private static string Up(string body) => $"  def up\n    {body}\n  end\nend\n";

    private static string Operations(string operations) =>
        $"    dependencies = [('shop', '0001_a')]\n    operations = [{operations}]\n";

    private static string? Rails(string code, string testAdapter = "postgresql")
    {
        var tree = new MemoryTree
        {
            ["config/database.yml"] = $"test:\n  adapter: {testAdapter}\nproduction:\n  adapter: postgresql\n",
            ["db/migrate/1_a.rb"] = $"class A < ActiveRecord::Migration[7.1]\n{Up($"execute '{Table}'")}",
        };
        return Applied(tree, "db/migrate/2_b.rb", code);
    }

    private static string? Django(string code, string testEngine = "postgresql")
    {
        const string Fields = "[('id', models.AutoField(primary_key=True)), ('a', models.IntegerField())]";
        var tree = new MemoryTree
        {
            ["manage.py"] = "",
            ["settings.py"] = "DATABASES = {'default': {'ENGINE': 'django.db.backends.postgresql'}}",
            ["test_settings.py"] = $"DATABASES = {{'default': {{'ENGINE': 'django.db.backends.{testEngine}'}}}}",
            ["shop/migrations/0001_a.py"] = $"{DjangoClass}    operations = [migrations.CreateModel('T', {Fields})]\n",
        };
        return Applied(tree, "shop/migrations/0002_b.py", code);
    }

    private static string? Alembic(string body, string environment)
    {
        static string Revision(string id, string parent) =>
            $"from alembic import op\nrevision = '{id}'\ndown_revision = {parent}\ndef upgrade():\n    'Why.'\n    ";
        var start = Revision("b", "'a'");
        var tree = new MemoryTree
        {
            ["alembic/env.py"] = $"from alembic import context\n{environment}\n",
            ["alembic/versions/a.py"] = $"{Revision("a", "None")}op.execute('{Table}')",
        };
        return Applied(tree, "alembic/versions/b.py", start + body)?.Replace(start, "");
    }

    /// <summary>The applicability and the edited file, which must be free of the finding; null without edits.</summary>
    private static string? Applied(MemoryTree tree, string path, string code)
    {
        var histories = tree.Changing((path, code)).Histories;
        var findings = Analyzer.Check(histories, new AnalysisOptions()).Findings.Where(IsAboutIndex).ToList();
        if (findings[0].Fix is not { Edits.Count: > 0 } fix)
        {
            return null;
        }

        var edited = EditedFile.Of(path, Encoding.UTF8.GetBytes(code)).With(fix.Edits);
        var history = histories.ShouldHaveSingleItem();
        var added = history.Migrations[^1];
        var script = added.LoadText.ShouldNotBeNull()(edited.ToBytes());
        var after = history with { Migrations = [history.Migrations[0], added with { Load = () => script }] };
        var report = Analyzer.Check([after], new AnalysisOptions());
        report.NotAnalyzed.ShouldBeEmpty();
        report.Findings.Count(IsAboutIndex).ShouldBe(findings.Count - 1);
        return $"{fix.Applicability}: {edited.Text}";
    }

    private static bool IsAboutIndex(Finding finding) =>
        finding.Rule == RuleCatalog.BlocksWrites || finding.Rule == RuleCatalog.NotInTransaction;
}
