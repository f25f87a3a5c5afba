using System.Text;
using CsCheck;
using MigrationCheck.Analysis;
using MigrationCheck.Diagnostics;
using MigrationCheck.Files;
using MigrationCheck.Histories;
using MigrationCheck.Histories.Layouts;
using MigrationCheck.Histories.Scripts;
using MigrationCheck.Options;
using MigrationCheck.Parsing;

namespace MigrationCheck.Tests.Histories;

public sealed class PropertyTests
{
    private const string Schema = """
        CREATE TABLE teams (id int PRIMARY KEY, name text NOT NULL);
        CREATE TABLE users (id serial PRIMARY KEY, email text, "Größe" int, bio varchar(50), team_id int REFERENCES teams);
        CREATE TYPE mood AS ENUM ('ok', 'sad');
        CREATE VIEW bios AS SELECT bio FROM users;
        """;

    private static readonly string[] Statements =
    [
        "ALTER TABLE users ADD COLUMN company text NOT NULL",
        "ALTER TABLE users ADD plan text NOT NULL DEFAULT 'it''s free; €0', ALTER \"Größe\" SET NOT NULL",
        "UPDATE users SET email = coalesce(email, 'x') WHERE email IS NULL",
        "UPDATE users SET email = CASE WHEN id > 1 THEN bio ELSE 'y' END",
        "ALTER TABLE users ALTER COLUMN email SET NOT NULL",
        "ALTER TABLE users ALTER email DROP NOT NULL",
        "ALTER TABLE public.users ALTER bio TYPE varchar(10) USING bio",
        "ALTER TABLE users ADD CONSTRAINT positive CHECK (id > 0) NOT VALID",
        "ALTER TABLE users ADD UNIQUE (email), ADD token uuid DEFAULT gen_random_uuid()",
        "ALTER TABLE users RENAME email TO address",
        "ALTER TABLE users DROP COLUMN bio",
        "ALTER TYPE mood ADD VALUE 'glad'",
        "CREATE UNIQUE INDEX CONCURRENTLY ON users (lower(email))",
        "CREATE TABLE notes (id int GENERATED ALWAYS AS IDENTITY, user_id int NOT NULL REFERENCES users (id))",
        "CREATE FUNCTION one() RETURNS int LANGUAGE sql BEGIN ATOMIC SELECT 1; END",
        "DO $$ BEGIN IF true THEN ALTER TABLE teams ADD size int NOT NULL; END IF; END $$",
        "INSERT INTO teams (id, name) VALUES (1, 'a'), (2, 'b') ON CONFLICT DO NOTHING",
        "DROP TABLE teams CASCADE",
        "TRUNCATE users",
        "BEGIN",
        "COMMIT",
    ];

    private static readonly string[] Debris =
    [
        "'",
        "\"",
        "$$",
        "$a$",
        "/*",
        "*/",
        "--",
        "(",
        ")",
        "[",
        ";",
        ",",
        "\n",
        "\r",
        "\\",
        "é",
        "😀",
        "E'\\",
        "${",
        "}",
        "${x}",
        "{{",
        "}}",
        "{{ if x }}",
        "{{ end }}",
        "\"{{ a \"b\" }}\"",
        ":x",
        ":'x'",
        ":X",
        "$x$",
        "$X",
        "\n\\if a\n",
        "\n\\else\n",
        "\n\\endif\n",
        "\n\\q\n",
        "\\gexec",
        "\n\\set x 1\n",
        "\n\\copy t from stdin\n",
        "\n\\.\n",
        "COPY users FROM stdin;",
        "DO $$",
        "BEGIN ATOMIC",
        "-- verify: ack DM-18 ",
        "--> statement-breakpoint",
        "\n-- +goose Up\n",
        "\n-- +goose Down\n",
        "\n-- +goose StatementBegin\n",
        "\n-- +goose StatementEnd\n",
        "\n-- +goose NO TRANSACTION\n",
        "\n-- +goose ENVSUB ON\n",
        "\n-- +migrate Up notransaction\n",
        "\n-- migrate:up\n",
        "\n-- migrate:down\n",
        "\n--liquibase formatted sql\n--changeset a:\"1 endDelimiter:/\n",
        "\n--changeset :\n",
        "\n--ignoreLines:2\n",
        "\n/\n",
        "\n-- atlas:delimiter \\n\n",
        "\n-- atlas:txtar\n-- a.sql --\n",
        "\n# --- !Ups",
        "\n# --- !Downs",
    ];

    private static readonly Gen<string> Script = AnyOf(Statements)
        .Array[1, 6]
        .Select(statements => string.Join(";\n", statements));

    [Fact]
    public Task Mangled_SQL_never_crashes_or_hangs()
    {
        var damage = Gen.Select(Gen.Int[0, 999], Gen.Int[0, 12], AnyOf(Debris)).Array[1, 10];
        return ForAll(Gen.Select(Script, damage, AnyOf([.. LayoutList.All])), 1500, example =>
        {
            var (text, edits, layout) = example;
            foreach (var (place, length, debris) in edits)
            {
                var at = place % (text.Length + 1);
                text = text[..at] + debris + text[Math.Min(text.Length, at + length)..];
            }

            var lines = text.ReplaceLineEndings("\n").Split('\n').Length;
            var report = Check(Encoding.UTF8.GetBytes(text), layout);
            report.Findings.ShouldAllBe(
                finding => finding.Location.Line >= 1 && finding.Location.Line <= lines && finding.Location.Column >= 1,
                text
            );
        });
    }

    [Fact]
    public Task Random_bytes_are_analyzed_or_refused_by_name() => ForAll(Gen.Byte.Array[0, 200], 300, bytes =>
        {
            var error = Record.Exception(() => Check(bytes));

            (
                error is null
                || (error is InputException && error.Message.StartsWith("2.sql: ", StringComparison.Ordinal))
            ).ShouldBeTrue(error?.ToString());
        });

    [Fact]
    public Task Comments_white_space_and_keyword_case_change_no_finding()
    {
        var filler = AnyOf(
            " ",
            " ",
            "\t",
            "\n\n",
            "  \r\n ",
            " /* it's; $$ /* nested */ */ ",
            " -- DROP TABLE users; \\i ${x} '\n"
        );
        return ForAll(Gen.Select(Script, filler.Array[7], Gen.Bool.Array[11]), 300, example =>
        {
            var (text, fillers, upper) = example;
            var respelled = Respell(text, fillers, upper);

            Describe(Check(Encoding.UTF8.GetBytes(respelled)), withPlace: false)
                .ShouldBe(Describe(Check(Encoding.UTF8.GetBytes(text)), withPlace: false), respelled);
        });
    }

    [Fact]
    public Task Encodings_and_line_ends_move_no_finding()
    {
        var encodings = AnyOf(
            Encoding.UTF8,
            Encoding.Unicode,
            Encoding.BigEndianUnicode,
            CodePagesEncodingProvider.Instance.GetEncoding(1252)!
        );
        return ForAll(
            Gen.Select(Script, encodings, Gen.Bool, AnyOf("\n", "\r\n", "\r"), AnyOf("", ";", ";\n")),
            200,
            example =>
            {
                var (text, encoding, hasMark, lineEnd, ending) = example;
                byte[] saved =
                [
                    .. hasMark ? encoding.Preamble : [],
                    .. encoding.GetBytes((text + ending).ReplaceLineEndings(lineEnd)),
                ];

                Describe(Check(saved), withPlace: true)
                    .ShouldBe(Describe(Check(Encoding.UTF8.GetBytes(text)), withPlace: true), text);
            }
        );
    }

    private static Gen<T> AnyOf<T>(params T[] values) => Gen.Int[0, values.Length - 1].Select(index => values[index]);

    // CsCheck's own seed fixes only the first example, so all are drawn from one seeded stream. The deadline catches
    // hangs.
    private static Task ForAll<T>(Gen<T> examples, int count, Action<T> holds) =>
        Task.Run(() =>
            {
                var random = new PCG(stream: 1, seed: 18);
                for (var i = 0; i < count; i++)
                {
                    holds(examples.Generate(random, null, out _));
                }
            })
            .WaitAsync(TimeSpan.FromMinutes(5));

    private static string Respell(string text, string[] fillers, bool[] upper)
    {
        var bytes = Encoding.UTF8.GetBytes(text);
        var lexer = new SqlLexer(bytes);
        var result = new StringBuilder();
        for (var i = 0; lexer.Next() is { Kind: not TokenKind.End } token; i++)
        {
            var word = Encoding.UTF8.GetString(token.Span.Of(bytes));
            result
                .Append(fillers[i % fillers.Length])
                .Append(
                    token.Kind != TokenKind.Word ? word
                    : upper[i % upper.Length] ? word.ToUpperInvariant()
                    : word.ToLowerInvariant()
                );
        }

        return result.ToString();
    }

    private static List<string> Describe(Report report, bool withPlace) =>
        [
            .. report.Findings.Select(finding =>
                $"{finding.Rule.Id.ToString()} {finding.Severity} {finding.Target} {(withPlace ? $"{finding.Location.Line}:{finding.Location.Column} {finding.Message}" : "")}"
            ),
            .. report.NotAnalyzed.Select(gap => gap.Reason),
        ];

    private static Report Check(byte[] saved, Layout? layout = null)
    {
        layout ??= new PrismaLayout();
        var added = new Migration("2.sql", () =>
        {
            var script = new ScriptBuilder(TextDecoder.ToUtf8(saved, "2.sql"));
            layout.Shape(script);
            return script.Build(ProjectConfiguration.Empty.Placeholders);
        });
        var history = new History(
            ".",
            layout.Tool,
            [new Migration("1.sql", () => MigrationScript.FromSql(Schema)), added with { State = ChangeState.Added }]
        );
        return Analyzer.Check([history], new AnalysisOptions());
    }
}
