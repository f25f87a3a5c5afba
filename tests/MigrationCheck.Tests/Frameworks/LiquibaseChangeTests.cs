using MigrationCheck.Diagnostics;
using MigrationCheck.Tests.Histories;
using static MigrationCheck.Tests.Frameworks.Changelogs;

namespace MigrationCheck.Tests.Frameworks;

/// <summary>What the changes of a changeset send, and what is found in them.</summary>
public sealed class LiquibaseChangeTests
{
    private const string Index = "<createIndex tableName='users' indexName='i'><column name='email'/></createIndex>";
    private const string Concurrently =
        "<modifySql><replace replace=' INDEX ' with=' INDEX CONCURRENTLY '/></modifySql>";
    private const string RequireEmail = "<addNotNullConstraint tableName='users' columnName='email'/>";

    [Theory]
    [InlineData(RequiredAge, "", "DM-18 Error 3")]
    [InlineData(
        "<addColumn tableName='users'><column name='age' type='int' defaultValueNumeric='0'><constraints nullable='false'/></column></addColumn>",
        ""
    )]
    [InlineData(
        "<addColumn tableName='users'><column name='age' type='int' valueNumeric='0'><constraints nullable='false'/></column></addColumn>",
        "",
        "DM-29 Warning 3"
    )]
    [InlineData("<dropColumn tableName='users' columnName='mail'/>", "", "DM-02 Error 3")]
    [InlineData("<dropTable tableName='Users'/>", "", "DM-01 Error 3")]
    [InlineData(Index, "", "DM-34 Warning 3")]
    [InlineData(Index + Concurrently, "", "DM-32 Error 3")]
    [InlineData(Index + Concurrently, "runInTransaction='false'")]
    [InlineData(RequiredAge, "dbms='mysql, oracle'")]
    public void A_change_is_checked_as_the_SQL_that_it_sends(
        string changes,
        string attributes,
        params string[] findings
    )
    {
        var found = Appending(ChangeSet(changes, attributes), ChangeSet("<sql>SELECT 1</sql>", id: "last")).Open();

        // Filling a new column and then requiring it also takes a lock, which is not the point here.
        found
            .Where(finding =>
                changes.Contains("createIndex", StringComparison.Ordinal)
                || !finding.StartsWith("DM-34", StringComparison.Ordinal)
            )
            .ShouldBe(findings);
    }

    [Fact]
    public void A_change_to_only_an_included_file_is_checked()
    {
        const string Included = "db/schema/users.yaml";
        const string Start = "databaseChangeLog:\n- changeSet: {id: 1, author: a, changes: [sql: {sql: SELECT 1}]}\n";
        const string Added = "- changeSet: {id: 2, author: a, changes: [sql: {sql: DROP TABLE usres}]}\n";
        var project = new MemoryTree { [XmlPath] = Xml(Users, $"<include file='{Included}'/>"), [Included] = Start };

        Check(project.Changing((Included, Start + Added))).Open().ShouldBe(["DM-01 Error 3"]);
    }

    [Fact]
    public void A_cast_of_a_column_from_a_changeset_is_checked()
    {
        const string Cast = "--liquibase formatted sql\n--changeset a:2\nALTER TABLE users ALTER email TYPE int;";

        var found = new MemoryTree { [XmlPath] = Xml(Users) }.Changing(
            (XmlPath, Xml(Users, "<include file='db/2.sql'/>")),
            ("db/2.sql", Cast)
        );

        Check(found).Open().ShouldContain("DM-17 Error 3");
    }

    [Theory]
    [InlineData(RequiredAge, "DM-18", "defaultValue")]
    [InlineData(RequireEmail, "DM-18", "defaultNullValue")]
    [InlineData(Index, "DM-34", "runInTransaction=\"false\"")]
    [InlineData("<modifyDataType tableName='users' columnName='id' newDataType='bigint'/>", "DM-33", "addColumn")]
    [InlineData("<renameColumn tableName='users' oldColumnName='email' newColumnName='m'/>", "DM-35", "dropColumn")]
    public void Advice_is_in_the_words_of_a_changelog(string change, string rule, string words)
    {
        var finding = Appending(ChangeSet(change)).Findings.First(found => found.Rule.Id.ToString() == rule);

        finding.Help.ShouldNotBeNull().ShouldContain(words);
        finding.Fix.ShouldBeNull();
    }

    [Theory]
    [InlineData("<customChange class='a.Fill'/>", "customChange runs the class a.Fill")]
    [InlineData("<ext:createEnum xmlns:ext='x' name='e'/>", "createEnum is not a change that we know")]
    [InlineData("<dropTable/>", "dropTable has no tableName")]
    [InlineData(
        "<dropView viewName='v' ifExists='true' force='true'/>",
        "force is not a part of dropView that we know"
    )]
    [InlineData("<loadData tableName='users' file='gone.csv'/>", "loadData reads gone.csv, which was not found")]
    public void What_cannot_be_read_is_listed_and_softens_what_follows(string change, string reason)
    {
        var report = Appending(ChangeSet($"\n{change}\n{RequireEmail}"));

        var gap = report.NotAnalyzed.ShouldHaveSingleItem();
        (gap.Line, gap.Reason, gap.IsChecked).ShouldBe((4, reason, true));
        report.Open().ShouldContain("DM-18 Warning 5");
    }

    [Fact]
    public void A_key_that_is_dropped_without_its_name_can_be_replaced() =>
        Appending(ChangeSet("<dropPrimaryKey tableName='users'/><addPrimaryKey tableName='users' columnNames='id'/>"))
            .Count(Severity.Error)
            .ShouldBe(0);

    [Theory]
    [InlineData("<column name='at' type='${timeType}' defaultValueComputed='${now}'/>")]
    [InlineData("<column name='at' type='varchar(${length})'/>")]
    [InlineData("<column name='at' type='int' defaultValueNumeric='${start}'/>")]
    [InlineData("<column name='at' type='int' defaultValue='${start}'/>")]
    [InlineData("<column name='at' type='boolean' defaultValueBoolean='${flag}'/>")]
    [InlineData("<column name='at' type='date' defaultValueDate='${today}'/>")]
    public void A_property_without_a_value_gives_no_error(string column) =>
        Appending(
                ChangeSet($"<addColumn tableName='users'>{column}</addColumn>"),
                ChangeSet("<sql>UPDATE users SET at = at</sql>", id: "last")
            )
            .Count(Severity.Error)
            .ShouldBe(0);

    [Fact]
    public void The_configuration_wins_over_a_property() =>
        new MemoryTree { [XmlPath] = Xml("<property name='t' value='a'/>", ChangeSet("<dropTable tableName='${t}'/>")) }
            .Only("[placeholders]\nt = 'b'")
            .Migrations[0]
            .Load()
            .Statements()
            .ShouldBe(["DROP TABLE b"]);

    [Theory]
    [InlineData("MARK_RAN", "<not><columnExists tableName='users' columnName='age'/></not>", "DM-18 Error 3")]
    [InlineData("MARK_RAN", "<not><columnExists tableName='users' columnName='EMAIL'/></not>")]
    [InlineData("CONTINUE", "<or><dbms type='h2'/><not><tableExists tableName='users'/></not></or>")]
    [InlineData("WARN", "<dbms type='h2'/>", "DM-18 Error 3")]
    [InlineData("HALT", "<columnExists tableName='users' columnName='other'/>", "DM-18 Error 3")]
    public void A_precondition_is_answered_from_the_schema(string onFail, string test, params string[] findings) =>
        Appending(ChangeSet($"<preConditions onFail='{onFail}'>{test}</preConditions>{RequiredAge}"))
            .Open()
            .ShouldBe(findings);

    [Theory]
    [InlineData("", "", false)]
    [InlineData("context='test'", "", true)]
    [InlineData("failOnError='false'", "", true)]
    [InlineData(
        "",
        "<preConditions onFail='MARK_RAN'><sqlCheck expectedResult='1'>SELECT 1</sqlCheck></preConditions>",
        true
    )]
    [InlineData("", "<preConditions onFail='MARK_RAN'><tableExists tableName='users'/></preConditions>", false)]
    public void A_changeset_that_may_not_run_proves_nothing(string attributes, string precondition, bool isReported)
    {
        const string Fill = "<update tableName='users'><column name='email' value=''/></update>";

        var found = Appending(ChangeSet(precondition + Fill, attributes), ChangeSet(RequireEmail, id: "last")).Open();

        found.Exists(finding => finding.StartsWith("DM-18", StringComparison.Ordinal)).ShouldBe(isReported);
    }

    [Theory]
    [InlineData(
        "<createView viewName='v' path='db/v.sql' replaceIfExists='true'/>",
        "SELECT 1",
        "CREATE OR REPLACE VIEW v AS SELECT 1"
    )]
    [InlineData(
        "<createView viewName='v' path='db/v.sql' fullDefinition='true' replaceIfExists='true'/>",
        "create view v as SELECT 1",
        "CREATE OR REPLACE view v as SELECT 1"
    )]
    [InlineData("<createProcedure path='db/v.sql'/>", "CREATE PROCEDURE p()", "CREATE PROCEDURE p()")]
    public void A_file_that_a_change_names_is_its_SQL(string change, string text, string sql)
    {
        var history = new MemoryTree { [XmlPath] = Xml(ChangeSet(change)), ["db/v.sql"] = text }.Only();

        history.Gaps.ShouldBeEmpty();
        history.Migrations.ShouldHaveSingleItem().Load().Statements().ShouldBe([sql]);
    }

    [Theory]
    [InlineData("id,email\n1,a\nNULL,b", "DM-18 Warning 3", 0)]
    [InlineData("id,email\n1,", null, 1)]
    [InlineData("id,email\n1,a,b", null, 1)]
    public void Loaded_rows_are_checked_where_their_values_are_known(string csv, string? finding, int gaps)
    {
        var edited = Xml(Users, ChangeSet("<loadData tableName='users' file='db/users.csv'/>"));

        var report = Check(
            new MemoryTree { [XmlPath] = Xml(Users), ["db/users.csv"] = csv }.Changing((XmlPath, edited))
        );

        report.Open().Find(found => found.StartsWith("DM-18", StringComparison.Ordinal)).ShouldBe(finding);
        report.NotAnalyzed.Count.ShouldBe(gaps);
    }
}
