using MigrationCheck.Corpus.Judging;
using MigrationCheck.Corpus.Record;
using MigrationCheck.Diagnostics;
using MigrationCheck.Files;
using MigrationCheck.Histories;
using MigrationCheck.Options;

namespace MigrationCheck.Corpus.Tests;

[Collection(nameof(Court))]
public sealed class SafeFixTests(Court court)
{
    private const string Schema = "CREATE TABLE t (id int PRIMARY KEY, a int);";
    private const string Index = "CREATE INDEX i ON t (a);";
    private const string Check = "ALTER TABLE t ADD CONSTRAINT k CHECK (id = id)";
    private const string LateCheck = $"{Check} NOT VALID; ALTER TABLE t VALIDATE CONSTRAINT k;";

    [Theory]
    [InlineData(TransactionMode.None, Index, "CREATE INDEX CONCURRENTLY i ON t (a);", SafeFixOutcome.Holds)]
    [InlineData(TransactionMode.Wrapped, Index, "CREATE INDEX CONCURRENTLY i ON t (a);", SafeFixOutcome.Fails)]
    [InlineData(TransactionMode.None, Index, "CREATE INDEX CONCURRENTLY i ON t (id);", SafeFixOutcome.Differs)]
    [InlineData(TransactionMode.None, $"{Check};", LateCheck, SafeFixOutcome.Holds)]
    [InlineData(TransactionMode.None, $"{Check};", $"{Check} NOT VALID;", SafeFixOutcome.Differs)]
    [InlineData(TransactionMode.Wrapped, $"{Check};", LateCheck, SafeFixOutcome.Locks)]
    internal void Edits_that_are_called_safe_are_judged(
        TransactionMode mode,
        string sql,
        string edited,
        SafeFixOutcome expected
    )
    {
        var script = MigrationScript.FromSql(sql, mode);
        var analysis = new ChangeAnalysis(Court.HistoryOf(MigrationScript.FromSql(Schema), script), 1);
        var finding = analysis.Check(script).Single(found => found.Rule == RuleCatalog.BlocksWrites);
        var edit = new Edit("db/2.sql", script.Source.RangeOf(new TextSpan(0, sql.Length)), edited);

        var judgement = court.Judge(Schema, script, finding with { Fix = new Fix(edited, [edit], Applicability.Safe) });

        judgement.Verdicts.Single(verdict => verdict.Rule == "DM-34").SafeFix.ShouldBe(expected);
    }

    [Theory]
    [InlineData(false, SafeFixOutcome.Holds)]
    [InlineData(true, SafeFixOutcome.Fails)]
    internal void Edits_to_code_are_judged_by_what_the_edited_file_sends(bool dropsMarker, SafeFixOutcome expected)
    {
        var root = Directory.CreateTempSubdirectory("safe-fix-test-").FullName;
        try
        {
            var history = RailsHistory(root, $"execute '{Schema}'", "add_index :t, :a");
            var analysis = new ChangeAnalysis(history, 1);
            var script = analysis.Original.Load();
            var finding = analysis.Check(script).ShouldHaveSingleItem();
            var fix = finding.Fix.ShouldNotBeNull();
            finding = finding with { Fix = dropsMarker ? fix with { Edits = [fix.Edits[^1]] } : fix };
            var subject = new Subject("test", analysis.Original.Path, script, [finding], [], analysis);

            var judgement = new MigrationJudge(court.Given(Schema), Court.StandIns).Judge(subject);

            judgement.Verdicts.Single(verdict => verdict.Rule == "DM-34").SafeFix.ShouldBe(expected);
        }
        finally
        {
            Directory.Delete(root, recursive: true);
        }
    }

    private static History RailsHistory(string root, params string[] bodies)
    {
        var folder = Directory.CreateDirectory(Path.Join(root, "db", "migrate")).FullName;
        foreach (var (index, body) in bodies.Index())
        {
            var code = $"class Step{index} < ActiveRecord::Migration[7.1]\n  def up\n    {body}\n  end\nend\n";
            File.WriteAllText(Path.Join(folder, $"{index + 1}_step{index}.rb"), code);
        }

        return new HistoryFinder(ProjectConfiguration.Empty).InTree(new WorkingTree(root)).Histories.Single();
    }
}
