using MigrationCheck.Corpus.Postgres;
using MigrationCheck.Histories;
using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Typing;

namespace MigrationCheck.Corpus.Tests;

/// <summary>Holds the types, errors and volatility that the analyzer works out against the server's.</summary>
[Collection(nameof(Court))]
public sealed class TypingTests(Court court)
{
    private const string Unknown = "?";

    [Fact]
    public void An_expression_has_the_type_or_the_error_that_PostgreSQL_gives_it() =>
        Differences(TypingCases.Expressions.Select(SelectOf), ServerColumns, OurColumns).ShouldBeEmpty();

    [Fact]
    public void A_query_has_the_columns_or_the_error_that_PostgreSQL_gives_it() =>
        Differences(TypingCases.Queries, ServerColumns, OurColumns).ShouldBeEmpty();

    [Fact]
    public void A_write_is_refused_exactly_when_PostgreSQL_refuses_it() =>
        Differences(TypingCases.Writes, ServerVerdict, OurVerdict).ShouldBeEmpty();

    [Fact]
    public void An_expression_is_immutable_exactly_when_PostgreSQL_can_index_it() =>
        Differences(TypingCases.IndexKeys, ServerImmutability, OurImmutability).ShouldBeEmpty();

    [Fact]
    public void What_is_not_modelled_has_no_type_and_no_problem()
    {
        var queries = TypingCases.NotModelled.Select(SelectOf).ToList();

        Differences(queries, ServerVerdict, OurVerdict).ShouldBeEmpty();
        queries.ShouldAllBe(query => OurColumns(Replayed(TypingCases.Schema), query).EndsWith(Unknown));
    }

    [Theory]
    [InlineData("", "auth.uid()", "UnknownFunction", null)]
    [InlineData("", "uuid_generate_v4()", "UnknownFunction", "uuid-ossp")]
    [InlineData("", "name % name", "UnknownOperator", "pg_trgm")]
    [InlineData("", "name::citext", "UnknownType", "citext")]
    [InlineData("CREATE EXTENSION pg_trgm; DROP EXTENSION pg_trgm", "name % name", "UnknownOperator", "pg_trgm")]
    [InlineData("CREATE EXTENSION orafce", "round(name)", "WrongArguments", null)]
    [InlineData("DROP OWNED BY someone", "name = 1", "WrongOperands", null)]
    [InlineData("DROP OWNED BY someone", "nmae", "MissingColumn", null)]
    public void What_may_come_from_elsewhere_is_only_a_suspicion(string sql, string value, string kind, string? from)
    {
        var check = Check(Replayed($"CREATE TABLE t (name text); {sql}"), SelectOf(value));

        check.Problems.ShouldBeEmpty();
        var suspicion = check.Suspicions.ShouldHaveSingleItem();
        suspicion.Kind.ToString().ShouldBe(kind);
        suspicion.Extension.ShouldBe(from);
    }

    [Theory]
    [InlineData("CREATE CAST (text AS uuid) WITH INOUT AS IMPLICIT")]
    [InlineData("CREATE OPERATOR = (LEFTARG = uuid, RIGHTARG = text, FUNCTION = same)")]
    public void The_history_may_define_what_PostgreSQL_lacks(string sql) =>
        OurVerdict(Replayed($"CREATE TABLE t (id uuid, name text); {sql}"), SelectOf("id = name")).ShouldBe("accepted");

    [Fact]
    public void Labels_are_noted_where_a_constant_is_read_as_an_enum()
    {
        var check = Check(Replayed(TypingCases.Schema), SelectOf("m = 'sad', 'ok'::text::mood, '{glad}'::mood[]"));

        check.Labels.Select(use => use.Label).ShouldBe(["sad", "glad"]);
    }

    private static string SelectOf(string expression) => $"SELECT {expression} FROM t";

    private static Replay.Objects.Catalog Replayed(string sql)
    {
        var history = Court.HistoryOf(MigrationScript.FromSql(sql));
        var replayer = new Replayer(history.Tool, postgresVersion: 18, new Unobserved());
        replayer.Run(ParsedMigration.Of(history.Migrations[0]));
        return replayer.Database.Catalog;
    }

    private static IReadOnlyList<Operation> Parse(string sql) =>
        ScriptParser.Parse(SqlText.Of(sql)).Single().Operations;

    private static Query QueryOf(string sql) => Parse(sql).OfType<Select>().First().Query;

    private static TypeCheck Check(IReadOnlyCatalog catalog, string sql)
    {
        var check = new TypeCheck(catalog);
        foreach (var operation in ScriptParser.Parse(SqlText.Of(sql)).AllOperations())
        {
            check.Statement(operation);
        }

        return check;
    }

    private static string? FirstError(TypeCheck check) =>
        check.Problems.Concat(check.Suspicions).FirstOrDefault()?.SqlState;

    private static string OurVerdict(IReadOnlyCatalog catalog, string sql) =>
        FirstError(Check(catalog, sql)) ?? "accepted";

    private static string ServerVerdict(Session session, string sql) =>
        session.Attempt($"EXPLAIN {sql}")?.SqlState ?? "accepted";

    private static string OurColumns(IReadOnlyCatalog catalog, string sql)
    {
        var check = new TypeCheck(catalog);
        var columns = check
            .ColumnsOf(QueryOf(sql))
            ?.Select(column => $"{column.Name} {column.Type?.ToString() ?? Unknown}");
        return FirstError(check) ?? string.Join(", ", columns ?? [Unknown]);
    }

    private static string ServerColumns(Session session, string sql)
    {
        const string Columns = """
            SELECT string_agg(attname || ' ' || format_type(atttypid, atttypmod), ', ' ORDER BY attnum)
            FROM pg_attribute WHERE attrelid = 'shown'::regclass
            """;
        return session.Attempt($"CREATE VIEW shown AS {sql}")?.SqlState ?? session.Query(Columns)[0][0];
    }

    private static string OurImmutability(IReadOnlyCatalog catalog, string key)
    {
        var check = new TypeCheck(catalog);
        check.ColumnsOf(QueryOf(SelectOf(key)));
        return check.Volatility switch
        {
            { AtLeast: not Volatility.Immutable } => "42P17",
            { IsExact: true } => "accepted",
            _ => Unknown,
        };
    }

    private static string ServerImmutability(Session session, string key) =>
        session.Attempt($"CREATE INDEX ON t ((({key}) IS NULL))")?.SqlState ?? "accepted";

    private List<string> Differences(
        IEnumerable<string> cases,
        Func<Session, string, string> askServer,
        Func<IReadOnlyCatalog, string, string> askAnalyzer
    )
    {
        var session = court.Given(TypingCases.Schema).Session;
        var catalog = Replayed(TypingCases.Schema);
        var differences = new List<string>();
        foreach (var sql in cases)
        {
            var expected = session.RolledBack(() => askServer(session, sql));
            var actual = askAnalyzer(catalog, sql);
            if (actual != expected)
            {
                differences.Add($"\n{sql}: PostgreSQL says {expected}, and the analyzer {actual}");
            }
        }

        return differences;
    }

    private sealed class Unobserved : IReplayObserver
    {
        public void Before(Step step) { }

        public void Skipped(Site site, string reason) { }
    }
}
