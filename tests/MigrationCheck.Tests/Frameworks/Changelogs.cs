using MigrationCheck.Analysis;
using MigrationCheck.Diagnostics;
using MigrationCheck.Histories;
using MigrationCheck.Options;
using MigrationCheck.Tests.Histories;

namespace MigrationCheck.Tests.Frameworks;

/// <summary>Short ways to write Liquibase changelogs and check a change to them.</summary>
internal static class Changelogs
{
    public const string XmlPath = "db/changelog.xml";

    public const string Users =
        "<changeSet id='users' author='a'><createTable tableName='users'>"
        + "<column name='id' type='int'><constraints primaryKey='true'/></column>"
        + "<column name='email' type='varchar(50)'/></createTable></changeSet>";

    public const string RequiredAge =
        "<addColumn tableName='users'><column name='age' type='int'><constraints nullable='false'/></column></addColumn>";

    /// <summary>The first entry is on line 2.</summary>
    public static string Xml(params string[] entries) =>
        $"<databaseChangeLog>\n{string.Join('\n', entries)}\n</databaseChangeLog>\n";

    public static string ChangeSet(string changes, string attributes = "", string id = "new") =>
        $"<changeSet id='{id}' author='a' {attributes}>{changes}</changeSet>";

    /// <summary>Checks entries that are appended, from line 3 on, to a changelog that creates <c>users</c>.</summary>
    public static Report Appending(params string[] entries) => Editing(XmlPath, Xml(Users), Xml([Users, .. entries]));

    public static Report Editing(string path, string merged, string edited) =>
        Check(new MemoryTree { [path] = merged }.Changing((path, edited)));

    public static Report Check(Discovery found) => Analyzer.Check(found.Histories, new AnalysisOptions());

    /// <summary>The findings that are not acknowledged, as in <c>DM-18 Error 3</c>, which ends in the line.</summary>
    public static List<string> Open(this Report report) =>
        [
            .. report
                .Findings.Where(finding => !finding.IsAcknowledged)
                .Select(finding => $"{finding.Rule.Id} {finding.Severity} {finding.Location.Line}"),
        ];
}
