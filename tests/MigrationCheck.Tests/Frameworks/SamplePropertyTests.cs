using System.Text;
using MigrationCheck.Analysis;
using MigrationCheck.Diagnostics;
using MigrationCheck.Files;
using MigrationCheck.Histories;
using MigrationCheck.Options;

namespace MigrationCheck.Tests.Frameworks;

/// <summary>What must hold for every framework, tried on the sample projects in <c>tests/frameworks</c>.</summary>
public sealed class SamplePropertyTests
{
    private static readonly int Rounds = int.TryParse(Environment.GetEnvironmentVariable("PROPERTY_CASES"), out var n)
        ? n
        : 40;

    private static readonly string[] Debris =
    [
        .. "' \" ` ( ) [ ] { } , ; : . * ** ... \\ # // /* é 😀 ${x} #{x} %s ? $1 <<~A".Split(' '),
        "\n",
        "\nend\n",
        "# verify: ack-next DM-18 why\n",
    ];

    /// <summary>Each is a value in at least one language, so that most files still parse with it.</summary>
    private static readonly string[] Values =
    [
        .. "x x() x.y None nil null undefined true True 0 -1 1.5 1e99 99999999999 [] {} [[]] [x] [1] '' \"\" \"'\" \"a.b.c.d\"".Split(
            ' '
        ),
        $"\"{new string('é', 80)}\"",
    ];

    public static TheoryData<string> Samples =>
        [
            .. Directory
                .EnumerateFiles(Folder, "sent.sql", SearchOption.AllDirectories)
                .Select(NameOf)
                .Order(StringComparer.Ordinal),
        ];

    private static string Folder
    {
        get
        {
            var folder = new DirectoryInfo(AppContext.BaseDirectory);
            while (folder.Name != "tests")
            {
                folder = folder.Parent.ShouldNotBeNull();
            }

            return Path.Join(folder.FullName, "frameworks");
        }
    }

    [Theory]
    [MemberData(nameof(Samples))]
    public void Mangled_code_is_analyzed_or_refused_by_name(string sample)
    {
        var files = FilesOf(sample);
        var migrations = MigrationPathsIn(files);
        var random = new Random(Seed: 18);
        for (var round = 0; round < Rounds; round++)
        {
            var mangled = new Dictionary<string, string>(files);
            foreach (var path in migrations.Where(_ => random.Next(2) == 0))
            {
                mangled[path] = round % 4 == 0 ? WithDebris(files[path], random) : WithOtherValues(files[path], random);
            }

            var error = Record.Exception(() => ShouldPointIntoFiles(Audit(mangled, Encoding.UTF8.GetBytes), mangled));
            var isClear = error is null || (error is InputException && files.Keys.Any(error.Message.Contains));
            isClear.ShouldBeTrue($"Round {round}: {error}");
        }
    }

    [Theory]
    [MemberData(nameof(Samples))]
    public void Encodings_and_line_ends_move_no_finding(string sample)
    {
        var files = FilesOf(sample);
        Func<string, byte[]>[] ways =
        [
            text => [.. Encoding.UTF8.Preamble, .. Encoding.UTF8.GetBytes(text.ReplaceLineEndings("\r\n"))],
            text => [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(text.TrimEnd())],
            text => Encoding.UTF8.GetBytes(text.ReplaceLineEndings("\r")),
        ];

        var clean = Describe(Audit(files, Encoding.UTF8.GetBytes));

        clean.ShouldNotBeEmpty();
        foreach (var save in ways)
        {
            Describe(Audit(files, save)).ShouldBe(clean);
        }
    }

    private static string NameOf(string recording) => TreePath.Between(Folder, Path.GetDirectoryName(recording)!);

    private static Dictionary<string, string> FilesOf(string sample)
    {
        var project = Path.Join(Folder, sample, "project");
        return Directory
            .EnumerateFiles(project, "*", SearchOption.AllDirectories)
            .ToDictionary(path => TreePath.Between(project, path), File.ReadAllText);
    }

    private static Discovery Find(Dictionary<string, string> files, Func<string, byte[]> save) =>
        new HistoryFinder(ProjectConfiguration.Empty).InTree(new SavedTree(files, save));

    private static List<string> MigrationPathsIn(Dictionary<string, string> files)
    {
        var histories = Find(files, Encoding.UTF8.GetBytes).Histories;
        return [.. histories.SelectMany(history => history.Migrations).Select(migration => migration.Path).Distinct()];
    }

    private static Report Audit(Dictionary<string, string> files, Func<string, byte[]> save) =>
        Analyzer.Check(Find(files, save).Histories, new AnalysisOptions { Audit = true });

    private static List<string> Describe(Report report) =>
        [
            .. report.Findings.Select(finding =>
                $"{finding.Location with { SqlOffset = null }} {finding.Rule.Id} {finding.Message}"
            ),
            .. report.NotAnalyzed.Select(gap => gap.ToString()),
        ];

    private static void ShouldPointIntoFiles(Report report, Dictionary<string, string> files)
    {
        foreach (var location in report.Findings.Select(finding => finding.Location))
        {
            location.Line.ShouldBeInRange(1, files[location.File].Count('\n') + 1);
        }
    }

    private static string WithDebris(string text, Random random)
    {
        var start = random.Next(text.Length);
        var end = Math.Min(start + random.Next(12), text.Length);
        return text[..start] + Debris[random.Next(Debris.Length)] + text[end..];
    }

    /// <summary>Puts other values in place of some quoted strings, as if the calls were made wrongly.</summary>
    private static string WithOtherValues(string text, Random random)
    {
        var quote = text.Count('"') >= text.Count('\'') ? '"' : '\'';
        var parts = text.Split(quote);
        var result = new StringBuilder();
        foreach (var (index, part) in parts.Index())
        {
            var isQuoted = index % 2 == 1;
            if (!isQuoted)
            {
                result.Append(part);
            }
            else
            {
                var isReplaced = random.Next(parts.Length) < 4;
                result.Append(isReplaced ? Values[random.Next(Values.Length)] : $"{quote}{part}{quote}");
            }
        }

        return result.ToString();
    }

    private sealed class SavedTree(Dictionary<string, string> files, Func<string, byte[]> save) : IFileTree
    {
        public IReadOnlyList<string> Paths => [.. files.Keys];

        public void Prefetch(IReadOnlyCollection<string> paths) { }

        public byte[] Read(string path) =>
            save(files.GetValueOrDefault(path) ?? throw new InputException($"{path}: no such file."));
    }
}
