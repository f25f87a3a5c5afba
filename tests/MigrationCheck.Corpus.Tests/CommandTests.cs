using System.Diagnostics;
using System.Text.Json;
using MigrationCheck.Corpus.Postgres;
using MigrationCheck.Corpus.Record;
using MigrationCheck.Corpus.Sources;

namespace MigrationCheck.Corpus.Tests;

/// <summary>Runs the command in a scratch repository whose one pin is a local git repository.</summary>
[Collection(nameof(Court))]
public sealed class CommandTests : IDisposable
{
    private readonly Court _court;
    private readonly string _root = Directory.CreateTempSubdirectory("corpus-test-").FullName;
    private readonly Pin _pin;

    public CommandTests(Court court)
    {
        _court = court;
        Write("upstream/shop/README.md", "Not a migration.");
        Write(
            "upstream/shop/migrations/001_users.sql",
            "CREATE ROLE intruder;\nALTER SYSTEM SET work_mem = '1GB';\nCREATE TABLE users (id int);\nGRANT SELECT ON users TO shop_app;"
        );
        Write(
            "upstream/shop/migrations/002_company.sql",
            $"\\! touch {_root}/ran\nCOPY users FROM PROGRAM 'touch {_root}/ran';\nALTER TABLE users ADD company text NOT NULL;"
        );
        Git("init", "--quiet");
        Git("config", "uploadpack.allowAnySHA1InWant", "true");
        Git("config", "uploadpack.allowFilter", "true");
        _pin = new Pin("shop", "small", new Uri(Upstream).AbsoluteUri, Commit(), ["migrations"], "MIT", "")
        {
            Roles = ["shop_app"],
        };
        _pin = _pin with { Sha256 = new CorpusTree(Upstream, _pin).Checksum };

        Write("README.md", "Before\n<!-- measured:start -->\n<!-- measured:end -->\nAfter\n");
        Write(
            "corpus/pins.json",
            JsonSerializer.Serialize(new { Format = 1, Items = new[] { _pin } }, JsonSerializerOptions.Web)
        );
        Write("corpus/published-dm18.json", """{"format": 1, "items": []}""");
        Write("corpus/rules.json", File.ReadAllText(Path.Combine(Court.Corpus.Repository, "corpus", "rules.json")));
        Directory.CreateDirectory(Path.Combine(_root, "corpus", "stand-ins", "extensions"));
    }

    private string Upstream => Path.Combine(_root, "upstream", "shop");

    public void Dispose() => Directory.Delete(_root, recursive: true);

    [Fact]
    public void The_fetch_gets_only_the_roots_at_the_pinned_commit()
    {
        Write("upstream/shop/migrations/003_later.sql", "DROP TABLE users;");
        Commit();

        var checkout = SparseFetch.Get(_pin, Path.Combine(_root, "cache"));

        new CorpusTree(checkout, _pin).Checksum.ShouldBe(_pin.Sha256);
        File.Exists(Path.Combine(checkout, "README.md")).ShouldBeFalse();
    }

    [Fact]
    public void A_run_is_recorded_and_a_changed_record_fails_both_checks()
    {
        Run("--record").ExitCode.ShouldBe(0);
        Read("corpus/results/shop.jsonl")
            .ShouldContain(
                """{"project":"shop","file":"migrations/002_company.sql","line":3,"rule":"DM-18","target":"users.company","verdict":"confirmed","sqlstate":"23502","""
            );
        Read("README.md").ShouldContain("confirmed **1 of 1** NOT NULL errors");
        Read("README.md").ShouldEndWith("<!-- measured:end -->\nAfter\n");
        Run("--check").ExitCode.ShouldBe(0);

        Write("corpus/results/shop.jsonl", Read("corpus/results/shop.jsonl").Replace("confirmed", "refuted"));

        Run("--check").ExitCode.ShouldBe(1);
        Invoke("generate", "--check").ExitCode.ShouldBe(1);
    }

    [Fact]
    public void A_held_out_project_is_judged_only_by_name_and_never_shows_its_faults()
    {
        Run("--record").ExitCode.ShouldBe(0);
        Pin[] pins = [_pin, _pin with { Name = "secret", Set = "unseen" }];
        Pool[] pools = [new("unseen", "unseen projects", ["unseen"]) { HeldOut = true }];
        var file = new
        {
            Format = 1,
            Pools = pools,
            Items = pins,
        };
        Write("corpus/pins.json", JsonSerializer.Serialize(file, JsonSerializerOptions.Web));

        Invoke("generate", "--check").ExitCode.ShouldBe(0);
        Run("--no-mutants").Output.ShouldNotContain("secret");
        Run("unseen", "--faults").Output.ShouldContain("secret is held out, so its faults are not listed.");

        var (exitCode, output) = Run("unseen", "--check");
        exitCode.ShouldBe(1);
        output.ShouldContain("corpus/results/secret.jsonl differs.");
        output.ShouldNotContain("users.company");
    }

    [Fact]
    public void Any_folder_is_judged_without_a_pin()
    {
        Write("own/migrations/1_t.sql", "CREATE TABLE t (a int); GRANT SELECT ON t TO shop_app;");
        Write("own/migrations/2_a.sql", "ALTER TABLE t ALTER a SET NOT NULL;");

        var (exitCode, output) = Run("--dir", Path.Combine(_root, "own"), "--like", "shop", "--no-mutants");

        exitCode.ShouldBe(0, output);
        output.ShouldContain("own: 2 of 2 migrations applied");
        output.ShouldContain("Failures on data");
    }

    [Fact]
    public void Recording_keeps_the_verdicts_of_a_project_that_cannot_be_fetched()
    {
        Run("--record", "--from", Path.Combine(_root, "upstream")).ExitCode.ShouldBe(0);
        var stored = Read("corpus/results/shop.jsonl");
        Directory.Delete(Upstream, recursive: true);

        var (exitCode, output) = Run("--record");

        exitCode.ShouldBe(0, output);
        output.ShouldContain("Keeping the stored verdicts of shop");
        Read("corpus/results/shop.jsonl").ShouldBe(stored);
    }

    [Fact]
    public void Recording_keeps_the_verdicts_of_a_copy_that_is_not_its_commit()
    {
        Run("--record").ExitCode.ShouldBe(0);
        Write(
            "corpus/pins.json",
            Read("corpus/pins.json")
                .Replace(_pin.Sha256, "other")
                .Replace("\"provenance\":null", "\"provenance\":\"Copied.\"")
        );

        var (exitCode, output) = Run("--record");

        exitCode.ShouldBe(0, output);
        output.ShouldContain("Keeping the stored verdicts of shop");
    }

    [Fact]
    public void The_tree_has_the_settings_that_layouts_read_and_its_checksum_does_not()
    {
        Write("upstream/shop/migrations/003_index/metadata.toml", "run_in_transaction = false");

        var tree = new CorpusTree(Upstream, _pin);

        tree.Paths.ShouldContain("migrations/003_index/metadata.toml");
        tree.Checksum.ShouldBe(_pin.Sha256);
    }

    [Fact]
    public void Someone_elses_server_is_left_as_it_was()
    {
        var before = Inventory();

        var (exitCode, output) = Run();

        exitCode.ShouldBe(0, output);
        output.ShouldContain("shop: 2 of 2 migrations applied");
        Inventory().ShouldBe(before);
        File.Exists(Path.Combine(_root, "ran")).ShouldBeFalse();
    }

    [Fact]
    public void Files_that_are_not_the_pinned_ones_are_refused()
    {
        Write("upstream/shop/migrations/002_company.sql", "SELECT 1;");
        var (exitCode, output) = Run("--from", Path.Combine(_root, "upstream"));
        exitCode.ShouldBe(2);
        output.ShouldContain($"corpus/pins.json expects {_pin.Sha256}");
    }

    [Theory]
    [InlineData("shoop", "The sets and projects are small, shop.")]
    [InlineData("--postgres localhost", "--postgres takes a URL")]
    [InlineData("--record --no-mutants", "at most one of")]
    [InlineData("--from nowhere", "does not exist")]
    [InlineData("--dir nowhere", "does not exist")]
    [InlineData("--dir . --record", "--dir cannot be given with")]
    [InlineData("--dir . --like shoop", "no project called shoop")]
    [InlineData("--like shop", "--like needs --dir")]
    [InlineData("generate", "corpus/results holds no record")]
    public void Bad_input_is_explained(string arguments, string message)
    {
        var (exitCode, output) = Invoke(arguments.Split(' '));
        exitCode.ShouldBe(2);
        output.ShouldContain(message);
    }

    [Fact]
    public void A_killed_run_leaves_no_server_behind()
    {
        using var run = StartEndlessRun();
        var folder = Directory.GetDirectories(Path.GetTempPath(), $"{ThrowawayServer.FolderPrefix}{run.Id}-*").Single();

        run.Kill();

        SpinWait.SpinUntil(() => !Directory.Exists(folder), TimeSpan.FromMinutes(1)).ShouldBeTrue();
        Tool.Run(_root, "ps", "-A", "-ww", "-o", "args=").ShouldNotContain(folder);
    }

    [Fact]
    public void An_interrupted_run_leaves_nothing_on_someone_elses_server()
    {
        var before = Inventory();
        using var run = StartEndlessRun("--postgres", _court.Server.Url);
        SpinWait
            .SpinUntil(() => Inventory().Length == before.Length + 2, TimeSpan.FromMinutes(1))
            .ShouldBeTrue("a database and a role appear");

        Tool.Run(_root, "sh", "-c", $"kill -TERM {run.Id}");
        run.WaitForExit();

        Inventory().ShouldBe(before);
    }

    private Process StartEndlessRun(params string[] arguments)
    {
        Write(
            "upstream/shop/migrations/003_slow.sql",
            "SELECT count(*) FROM (SELECT generate_series(1, 1e12)) AS numbers;"
        );
        Write(
            "corpus/pins.json",
            Read("corpus/pins.json").Replace(_pin.Sha256, new CorpusTree(Upstream, _pin).Checksum)
        );
        Directory.CreateSymbolicLink(Path.Combine(_root, "corpus", "postgres"), Court.Corpus.PostgresPackage);
        Tool.Run(_root, "cp", "-R", AppContext.BaseDirectory, "bin");
        var run = Process.Start(
            new ProcessStartInfo("dotnet", ["bin/MigrationCheck.Corpus.dll", "--from", "upstream", .. arguments])
            {
                WorkingDirectory = _root,
                RedirectStandardError = true,
            }
        )!;
        run.StandardError.ReadLine().ShouldStartWith("Judging 3 migrations");
        return run;
    }

    private string[] Inventory() =>
        [
            .. _court
                .Session.Query(
                    "SELECT datname FROM pg_database UNION ALL SELECT rolname FROM pg_roles UNION ALL SELECT name FROM pg_file_settings ORDER BY 1"
                )
                .Select(row => row[0]),
        ];

    private (int ExitCode, string Output) Run(params string[] arguments) =>
        Invoke(["--postgres", _court.Server.Url, .. arguments]);

    private (int ExitCode, string Output) Invoke(params string[] arguments)
    {
        using var output = new StringWriter();
        return (new CorpusCommand(new CorpusFolder(_root), output, output).Run(arguments), output.ToString());
    }

    private string Commit()
    {
        Git("add", "--all");
        Git(
            "-c",
            "user.name=Test",
            "-c",
            "user.email=test@example.com",
            "-c",
            "commit.gpgsign=false",
            "commit",
            "--quiet",
            "--message",
            "Migrations"
        );
        return Git("rev-parse", "HEAD").Trim();
    }

    private string Git(params string[] arguments) => Tool.Run(Upstream, "git", arguments);

    private string Read(string path) => File.ReadAllText(Path.Combine(_root, path));

    private void Write(string path, string text)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(Path.Combine(_root, path))!);
        File.WriteAllText(Path.Combine(_root, path), text);
    }
}
