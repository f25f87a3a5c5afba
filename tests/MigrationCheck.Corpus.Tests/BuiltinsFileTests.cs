using MigrationCheck.Corpus.Knowledge;
using MigrationCheck.Replay.Postgres;

namespace MigrationCheck.Corpus.Tests;

/// <summary>Holds the embedded list of what PostgreSQL brings, and the search in it, against the server.</summary>
[Collection(nameof(Court))]
public sealed class BuiltinsFileTests(Court court)
{
    private static string[] StoredLines => File.ReadAllLines(Path.Combine(Court.Corpus.Repository, BuiltinsFile.Path));

    [Fact]
    public void The_file_is_what_the_server_says()
    {
        var generated = BuiltinsFile.From(court.Server).TrimEnd('\n').Split('\n');

        generated.Except(StoredLines).ShouldBeEmpty("Run scripts/generate-builtins.");
        StoredLines.SequenceEqual(generated).ShouldBeTrue("Run scripts/generate-builtins.");
    }

    [Fact]
    public void Every_line_is_found_by_its_name()
    {
        var rows = StoredLines.Where(line => !line.StartsWith('#')).Select(line => line.Split('\t'));
        foreach (var namesakes in rows.GroupBy(row => (Section: row[0], Name: row[1])))
        {
            var name = namesakes.Key.Name;
            var found = namesakes.Key.Section switch
            {
                "cast" => SystemCatalog.CastsFrom(name).Count,
                "extension" => CountOf(SystemCatalog.Extension(name)),
                "function" => SystemCatalog.Functions(name).Count,
                "method" => CountOf(SystemCatalog.AccessMethod(name)),
                "opclass" => SystemCatalog.OperatorClasses(name).Count,
                "operator" => SystemCatalog.Operators(name).Count,
                "option" => SystemCatalog.StorageOptions(name).Count,
                "relation" => SystemCatalog.Relations(name).Count,
                _ => CountOf(SystemCatalog.Type(name)),
            };
            found.ShouldBe(namesakes.Count(), name);
        }

        static int CountOf(object? entry) => entry is null ? 0 : 1;
    }

    [Theory]
    [InlineData("")]
    [InlineData("lowe")]
    [InlineData("lower\ttext")]
    [InlineData("LOWER")]
    [InlineData("größe")]
    public void Other_names_are_not_found(string name)
    {
        SystemCatalog.Functions(name).ShouldBeEmpty();
        SystemCatalog.Type(name).ShouldBeNull();
    }

    [Fact]
    public void Entries_are_read_field_by_field()
    {
        var jsonbSet = SystemCatalog.Functions("jsonb_set").ShouldHaveSingleItem();
        jsonbSet.Arguments.ShouldBe(["jsonb", "text[]", "jsonb", "bool"]);
        jsonbSet.Defaults.ShouldBe(1);
        jsonbSet.IsStrict.ShouldBeTrue();
        SystemCatalog.Functions("now").ShouldHaveSingleItem().Volatility.ShouldBe(Parsing.Syntax.Volatility.Stable);
        SystemCatalog.Operators("-").ShouldContain(minus => minus.Name == "-" && minus.Arguments.Count == 1);
        SystemCatalog
            .OperatorClasses("gin")
            .Single(entry => entry.Name == "gin_trgm_ops")
            .Extension.ShouldBe("pg_trgm");
        SystemCatalog
            .StorageOptions("table")
            .Single(entry => entry.Name == "fillfactor")
            .Values.ShouldBe(["10", "100"]);
        SystemCatalog.Extension("earthdistance").ShouldNotBeNull().Requires.ShouldBe(["cube"]);
        SystemCatalog.AccessMethod("hash").ShouldNotBeNull().CanBeUnique.ShouldBeFalse();
    }
}
