using CsCheck;
using MigrationCheck.Analysis;
using MigrationCheck.Diagnostics;
using MigrationCheck.Histories;
using MigrationCheck.Options;
using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Typing;
using MigrationCheck.Rules.Values.Walking;

namespace MigrationCheck.Tests.Analysis;

/// <summary>Holds each shortcut that is taken for speed to the results of the plain path.</summary>
public sealed class ShortcutTests
{
    private static readonly MigrationTool Tool = new("numbered", "The migration tool");

    private readonly RandomSql _sql = new(new PCG(1, 18));

    [Fact]
    public void Working_out_only_the_values_that_reach_a_hazard_finds_the_same_failures_and_writes()
    {
        var walks = new BothWalks();
        var replayer = Replayed(walks, RandomSql.Schema);
        for (var round = 0; round < 400; round++)
        {
            replayer.EndDeploy();
            Run(replayer, $"{_sql.Write()}; {_sql.Write()}");
        }

        walks.WithFailures.ShouldBeGreaterThan(100);
        walks.WithoutFailures.ShouldBeGreaterThan(100);
    }

    [Fact]
    public void A_remembered_overload_is_the_one_that_a_new_search_chooses()
    {
        string[] changes =
        [
            "",
            "CREATE EXTENSION pg_trgm; CREATE EXTENSION pgcrypto",
            "CREATE FUNCTION length(int) RETURNS bool LANGUAGE sql AS 'SELECT true'",
            "DROP EXTENSION pg_trgm; DROP FUNCTION length(int)",
        ];
        string[] forms = ["{0} = {1}", "{0} % {1}", "{0} || {1}", "length({0})", "max({0})", "digest({0}, 'md5')"];
        var history = RandomSql.Schema;
        var remembering = Replayed(new BothWalks(), history);
        List<string> expressions = [.. Enumerable.Range(0, 100).Select(_ => _sql.OverLeaves(forms))];
        expressions.AddRange(["name % name", "length(n)"]);
        var verdicts = new HashSet<string>();
        foreach (var change in changes)
        {
            history += $"; {change}";
            Run(remembering, change);
            foreach (var expression in expressions)
            {
                var expected = Typed(Replayed(new BothWalks(), history).Database.Catalog, expression);
                Typed(remembering.Database.Catalog, expression).ShouldBe(expected, expression);
                verdicts.Add(expected);
            }
        }

        verdicts.Count.ShouldBeGreaterThan(20);
    }

    [Fact]
    public void Reading_clauses_and_bodies_ahead_gives_the_same_findings()
    {
        var definitions = Enumerable.Range(0, 150).Select(number => $"{_sql.Write()};\n{_sql.Definition(number)}");
        var migrations = definitions.Prepend(RandomSql.Schema).Select((sql, number) => MigrationOf(sql, number));
        History[] histories = [new("db", Tool, [.. migrations])];
        var options = new AnalysisOptions { Audit = true };

        var plain = Described(Analyzer.Check(histories, options, parse: ParsedMigration.Of));

        Described(Analyzer.Check(histories, options)).ShouldBe(plain);
        plain.Count.ShouldBeGreaterThan(100);
    }

    [Fact]
    public void A_body_that_the_plpgsql_parser_accepts_has_no_error_that_stands_for_its_definition()
    {
        string[] forms =
        [
            "DECLARE x int := {0}; BEGIN RETURN x; END",
            "DECLARE x int := {0} {1}; BEGIN RETURN x; END",
            "BEGIN IF {2} THEN UPDATE t SET {3} = {0}; END IF; END",
            "BEGIN IF {2} THEN UPDATE t {3} = {0}; END IF; END",
        ];
        var verdicts = new HashSet<bool>();
        for (var round = 0; round < 60; round++)
        {
            var sql = $"CREATE FUNCTION f() RETURNS int LANGUAGE plpgsql AS $$ {_sql.OverLeaves(forms)} $$";
            var routine = ScriptParser.Parse(SqlText.Of(sql)).AllOperations().OfType<CreateRoutine>().Single();
            var whole = routine.Body.Value.ShouldNotBeNull().Where(part => part.Text == routine.QuotedDefinition);
            var isRefused = whole.AllOperations().Any(operation => operation is SyntaxError or UnknownStep);

            routine.IsValidPlpgsql.ShouldNotBeNull().Value.ShouldBe(!isRefused, sql);
            verdicts.Add(isRefused);
        }

        verdicts.Count.ShouldBe(2);
    }

    private static List<string> Described(Report report) =>
        [.. report.Findings.Select(found => $"{found.Location} {found.Rule.Id} {found.Severity} {found.Message}")];

    private static Migration MigrationOf(string sql, int number = 0) =>
        new($"db/{number}.sql", () => MigrationScript.FromSql(sql));

    private static void Run(Replayer replayer, string sql) => replayer.Run(ParsedMigration.Of(MigrationOf(sql)));

    private static Replayer Replayed(IReplayObserver observer, string sql)
    {
        var replayer = new Replayer(Tool, postgresVersion: 18, observer);
        Run(replayer, sql);
        return replayer;
    }

    private static string Typed(IReadOnlyCatalog catalog, string expression)
    {
        var select = ScriptParser.Parse(SqlText.Of($"SELECT {expression} FROM t")).AllOperations().OfType<Select>();
        var check = new TypeCheck(catalog);
        var type = check.ColumnsOf(select.First().Query)?[0].Type;
        var objections = check.Problems.Concat(check.Suspicions).Select(problem => problem.Message);
        return $"{type} {check.Volatility.AtLeast} {string.Join("; ", objections)}";
    }

    /// <summary>Walks each step with and without shortcuts, and compares the two.</summary>
    private sealed class BothWalks : IReplayObserver
    {
        public int WithFailures { get; private set; }

        public int WithoutFailures { get; private set; }

        public void Before(Step step)
        {
            if (!OperationWalk.Evaluates(step.Operation))
            {
                return;
            }

            var quick = OperationWalk.Of(step);
            var plain = OperationWalk.WithoutShortcuts(step);
            Results(quick).ShouldBe(Results(plain), step.Site.Statement.Text.ToString());
            if (plain.Failures.Count > 0)
            {
                WithFailures++;
            }
            else if (plain.Writes.Count > 0)
            {
                WithoutFailures++;
            }
        }

        public void Skipped(Site site, string reason) => throw new InvalidOperationException(reason);

        private static List<string> Results(Walk walk)
        {
            var failures = walk.Failures.Select(failure =>
                $"{failure.Action} {failure.Refusal.Circumstance} {failure.Target?.Name} {failure.WholeColumn?.Name}"
            );
            var writes =
                from write in walk.Writes
                let value = write.Value.Value
                select $"{write.Column.Name} {value.Type} {value.IsNull} {value.IsSmall} {value.Shape.MaxLength}";
            return [.. failures, .. writes, $"unknown type: {walk.WritesUnknownType}"];
        }
    }
}
