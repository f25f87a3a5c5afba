using MigrationCheck.Corpus.Judging;
using MigrationCheck.Corpus.Record;
using MigrationCheck.Diagnostics;
using MigrationCheck.Histories;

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
}
