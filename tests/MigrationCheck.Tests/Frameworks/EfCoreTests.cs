using MigrationCheck.Analysis;
using MigrationCheck.Diagnostics;
using MigrationCheck.Files;
using MigrationCheck.Histories;
using MigrationCheck.Options;
using MigrationCheck.Reporting.Text;
using MigrationCheck.Tests.Histories;

namespace MigrationCheck.Tests.Frameworks;

public class EfCoreTests
{
    private const string Folder = "Shop/Migrations";
    private const string Script = "Shop/Scripts/001_Fill.sql";
    private const string CreateUsers = """
        b.CreateTable("Users", t => new { Id = t.Column<int>(type: "integer"), Name = t.Column<string>(nullable: true) });
        """;

    private static readonly MemoryTree Project = new MemoryTree().With(
        ("Shop/Shop.csproj", ""),
        Migration("20240101000000_Init", CreateUsers)
    );

    [Theory]
    [InlineData("""b.AddColumn<string>("A", "Users");""", "DM-18")]
    [InlineData("""b.AddColumn<string>("A", "Users", defaultValue: "");""", "")]
    [InlineData("""b.AlterColumn<string>("Name", "Users", oldNullable: true);""", "DM-18")]
    [InlineData("""b.AlterColumn<string>("Name", "Users", oldNullable: true, defaultValue: "");""", "")]
    [InlineData("""b.DropColumn(name: "Nmae", table: "Users");""", "DM-02")]
    [InlineData("""b.Sql("CREATE INDEX CONCURRENTLY i ON \"Users\" (\"Id\")");""", "DM-32")]
    [InlineData("""b.Sql("CREATE INDEX CONCURRENTLY i ON \"Users\" (\"Id\")", suppressTransaction: true);""", "")]
    [InlineData("""b.CreateIndex("i", "Users", "Id").Annotation("Npgsql:CreatedConcurrently", true);""", "")]
    [InlineData("""if (b.IsSqlite()) b.Sql("PRAGMA x");""", "")]
    [InlineData(
        """if (b.ActiveProvider.Contains("npgsql", StringComparison.OrdinalIgnoreCase)) b.Sql("oops");""",
        "DM-00"
    )]
    [InlineData("""b.InsertData("Users", new[] { "Id", "Nmae" }, new object[] { 1, "a" });""", "DM-02")]
    [InlineData("""b.Mystery(); b.DropColumn("Other", "Users");""", "")]
    public void The_rules_see_what_Npgsql_sends(string up, string errors)
    {
        var findings = Check(Migration("20240102000000_Next", up)).Findings;

        var found = findings.Where(finding => finding.Severity == Severity.Error).Select(finding => finding.Rule.Id);
        string.Join(", ", found).ShouldBe(errors);
    }

    [Theory]
    [InlineData("b.Mystery();")]
    [InlineData("Tools.Apply(b);")]
    [InlineData("""b.AddColumn<Odd>("A", "Users", nullable: true);""")]
    [InlineData("base.Up(b);")]
    [InlineData("""b.DropColumn("Name", "Users", odd: true);""")]
    [InlineData("""b.AddColumn<int>("A", "Users", nullable: Settings.Lax);""")]
    [InlineData("""b.CreateIndex("i", "Users", "Id").Annotation("Npgsql:Novel", 1);""")]
    [InlineData("""b.Sql(Resources.Read("Missing.sql"));""")]
    public void What_is_not_known_is_listed(string up) =>
        Check(Migration("20240102000000_Next", up)).NotAnalyzed.ShouldHaveSingleItem().IsChecked.ShouldBeTrue();

    [Theory]
    [InlineData("""b.Sql(Resources.Read("Shop.Scripts.001_Fill.sql"));""")]
    [InlineData("""b.Sql(File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "Scripts", "001_Fill.sql")));""")]
    [InlineData("""b.RunFile(@"Scripts\001_Fill.sql");""")]
    [InlineData("""b.Sql(new StringBuilder("SELECT").Append(string.Format(" {0}", 7)).ToString());""")]
    public void SQL_is_loaded_or_built(string up)
    {
        var found = Project.With((Script, "SELECT 7;")).Changing(Migration("20240102000000_Next", up));

        SqlListing.Of(found.Histories.ShouldHaveSingleItem().Migrations[^1]).ShouldContain("\nSELECT 7;");
    }

    [Fact]
    public void An_edit_to_a_script_is_an_edit_to_the_migration_whose_attribute_names_it()
    {
        const string Loader = $"{Folder}/20240102000000_Fill.cs";
        var project = Project.With(
            (Script, "SELECT 1;"),
            (Loader, """[Migration("20240102000000_Fill")] [Script("001_Fill.sql")] class Fill : Scripted { }""")
        );

        var finding = Analyzer
            .Check(project.Changing((Script, "DROP TABLE \"Users\";")).Histories, new AnalysisOptions())
            .Findings.Single(finding => finding.Rule == RuleCatalog.HistoryChanged);

        finding.Location.File.ShouldBe(Loader);
        new HistoryFinder(new ProjectConfiguration()).InTree(project).Histories.ShouldHaveSingleItem();
    }

    [Fact]
    public void A_Designer_file_is_fetched_only_where_the_name_is_not_the_id()
    {
        var project = Project.With(
            ($"{Folder}/20240101000000_Init.Designer.cs", """[Migration("20240101000000_Init")]"""),
            Migration("Earlier", ""),
            ($"{Folder}/Earlier.Designer.cs", """[Migration("20230101000000_Earlier")]""")
        );

        var history = new HistoryFinder(new ProjectConfiguration()).InTree(project).Histories.ShouldHaveSingleItem();

        TreePath.NameOf(history.Migrations[0].Path).ShouldBe("Earlier.cs");
        project.Fetched.ShouldNotContain($"{Folder}/20240101000000_Init.Designer.cs");
    }

    [Fact]
    public void Each_context_is_a_history_and_other_providers_are_skipped()
    {
        var project = Project.With(
            Migration("Audit/20240101000000_Init", CreateUsers),
            Migration("Lite/20240101000000_Init", CreateUsers.Replace("integer", "INTEGER"))
        );

        var found = new HistoryFinder(new ProjectConfiguration()).InTree(project);

        found.Histories.Select(history => history.Root).ShouldBe([Folder, $"{Folder}/Audit"]);
        found.Notices.ShouldHaveSingleItem().Message.ShouldContain("SQLite");
    }

    [Fact]
    public void A_comment_acknowledges_a_finding() =>
        Check(Migration("20240102000000_Next", "// verify: ack DM-18 no rows\nb.AddColumn<int>(\"A\", \"Users\");"))
            .Findings.Single(finding => finding.Rule == RuleCatalog.NotNullFails)
            .IsAcknowledged.ShouldBeTrue();

    private static (string Path, string? Text) Migration(string name, string up) =>
        (
            $"{Folder}/{name}.cs",
            $"partial class M : Migration\n{{\nprotected override void Up(MigrationBuilder b)\n{{\n{up}\n}}\n}}\n"
        );

    private static Report Check((string Path, string? Text) added) =>
        Analyzer.Check(Project.Changing(added).Histories, new AnalysisOptions());
}
