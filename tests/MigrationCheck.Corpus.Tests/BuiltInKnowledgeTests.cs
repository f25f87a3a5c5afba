using MigrationCheck.Corpus.Postgres;
using MigrationCheck.Corpus.Rows;
using MigrationCheck.Parsing;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;
using TypeConversion = MigrationCheck.Replay.Postgres.TypeConversion;

namespace MigrationCheck.Corpus.Tests;

/// <summary>Holds the analyzer's lists of keywords, functions and type conversions against the server.</summary>
[Collection(nameof(Court))]
public sealed class BuiltInKnowledgeTests(Court court)
{
    private const string Extensions =
        """CREATE EXTENSION pgcrypto; CREATE EXTENSION "uuid-ossp"; CREATE EXTENSION unaccent; CREATE EXTENSION citext""";

    private static readonly string[] Types =
    [
        "money",
        "oid",
        "bit(3)",
        "varbit(3)",
        "varbit(5)",
        "macaddr",
        "macaddr8",
        "tsvector",
        "int4range",
        "int2",
        "int4",
        "int8",
        "numeric",
        "numeric(8,2)",
        "numeric(10,2)",
        "numeric(10,4)",
        "float4",
        "float8",
        "text",
        "varchar",
        "varchar(10)",
        "varchar(20)",
        "bpchar(10)",
        "citext",
        "bool",
        "uuid",
        "bytea",
        "json",
        "jsonb",
        "date",
        "timestamp",
        "timestamp(3)",
        "timestamptz",
        "timestamptz(3)",
        "time",
        "time(3)",
        "timetz",
        "interval",
        "inet",
        "cidr",
        "int4[]",
        "int8[]",
        "text[]",
        "varchar(10)[]",
        "varchar(20)[]",
    ];

    [Fact]
    public void Names_are_quoted_as_PostgreSQL_quotes_them() =>
        court
            .Given("")
            .Session.Query(
                "SELECT word, quote_ident(word) FROM (SELECT word FROM pg_get_keywords() UNION SELECT unnest('{plain, Mixed, 1st, a b, _x1}'::text[])) AS words"
            )
            .Where(row => Identifier.Quote(row[0]) != row[1])
            .Select(row => row[0])
            .ShouldBeEmpty();

    [Fact]
    public void A_listed_function_is_called_volatile_exactly_when_it_is() =>
        court
            .Given(Extensions)
            .Session.Query("SELECT proname, bool_or(provolatile = 'v') FROM pg_proc GROUP BY 1")
            .Where(row =>
                (Builtins.YieldOf(row[0]) != Yield.Unknown || Builtins.IsVolatile(row[0]))
                && Builtins.IsVolatile(row[0]) != row.Flag(1)
            )
            .Select(row => row[0])
            .ShouldBeEmpty();

    [Fact]
    public void Listed_functions_return_NULL_only_where_the_list_says()
    {
        var session = court.Given(Extensions).Session;
        var overloads = session
            .Query(
                """
                SELECT proname, array_to_string(ARRAY(
                  SELECT concat_ws(' ', typname, typcategory) FROM unnest(proargtypes) WITH ORDINALITY AS a (id, n) JOIN pg_type t ON t.oid = id ORDER BY n), chr(31))
                FROM pg_proc WHERE prokind = 'f' AND NOT proretset AND oidvectortypes(proargtypes) NOT LIKE '%reg%' ORDER BY 1, 2
                """
            )
            .FindAll(row =>
                Builtins.YieldOf(row[0]) is Yield.Strict or Yield.Partial or Yield.NeverNull or Yield.Fresh
            );

        var calls = session.RolledBack(() =>
            overloads.SelectMany(overload => Calls(session, overload[0], overload.List(1))).ToList()
        );

        calls.Count.ShouldBeGreaterThan(500);

        // The list overlooks two oddities: to_char with an empty format is NULL, and array_to_string takes NULL as its
        // third argument.
        calls
            .Where(call => call.IsNull != call.Expected)
            .Select(call => call.Function)
            .Distinct()
            .ShouldBeSubsetOf(["to_char", "array_to_string"]);
    }

    [Fact]
    public void Casts_and_rewrites_are_those_that_PostgreSQL_makes()
    {
        var session = court.Given(Extensions).Session;
        var wrong = new List<string>();
        foreach (var from in Types)
        {
            session.Run("DROP TABLE IF EXISTS t", $"CREATE TABLE t (c {from})");
            var file = FileOfTable(session);
            foreach (var to in Types)
            {
                var (needsCast, rewrites) = session.RolledBack(() =>
                {
                    var refused = session.Attempt($"ALTER TABLE t ALTER c TYPE {to}") is not null;
                    return (refused, refused || FileOfTable(session) != file);
                });
                var (source, target) = (Parse(from), Parse(to));
                wrong.AddRange(
                    TypeConversion.NeedsExplicitCast(source, target) == needsCast
                        ? []
                        : [$"{from} to {to} needs {(needsCast ? "a" : "no")} cast"]
                );
                wrong.AddRange(
                    needsCast || TypeConversion.Rewrites(source, target) == rewrites
                        ? []
                        : [$"{from} to {to} {(rewrites ? "rewrites" : "does not rewrite")}"]
                );
            }
        }

        wrong.ShouldBeEmpty();
    }

    private static string FileOfTable(Session session) => session.Query("SELECT pg_relation_filenode('t')")[0][0];

    private static SqlType Parse(string type)
    {
        var parts = type.Split(['(', ',', ')', '[', ']'], StringSplitOptions.RemoveEmptyEntries);
        return new SqlType(parts[0], parts[1..], type.EndsWith(']'));
    }

    // Calls one overload with ordinary values, with empty or smallest ones, and with each argument NULL in turn.
    private static IEnumerable<(string Function, bool IsNull, bool Expected)> Calls(
        Session session,
        string function,
        string[] arguments
    )
    {
        var yield = Builtins.YieldOf(function);
        var types = Array.ConvertAll(arguments, argument => argument.Split(' ') switch
            {
                ["anyarray" or "anycompatiblearray" or "_text", _] => new PgType("_text", 'A', -1)
                {
                    Element = new("text", 'S', -1),
                },
                [_, "P"] => new PgType("text", 'S', -1),
                var named => new PgType(named[0], named[1][0], -1),
            });
        return from attempt in Enumerable.Range(-2, types.Length + 2)
            let values = types.Select(
                (type, at) =>
                    $"{Sql.Literal(at == attempt ? null : Sample(type, attempt == -2 ? SampleValues.Low : 0))}::pg_catalog.{Sql.Name(type.Name)}"
            )
            let sql = $"{Sql.Name(function)}({Sql.List(values)})"
            where attempt >= 0 ? yield != Yield.Fresh : yield != Yield.Partial
            let result = session.TryQuery($"SELECT num_nulls({sql})")
            where result is not null
            select (function, result[0][0] == "1", attempt >= 0 && yield != Yield.NeverNull);
    }

    private static string Sample(PgType type, int ordinal) =>
        type.Category == 'N' ? "2"
        : type.Name == "char" ? "a"
        : SampleValues.Of(new PgColumn(1, "c", type.Name, type, -1, false, null, false, false), ordinal) ?? "";
}
