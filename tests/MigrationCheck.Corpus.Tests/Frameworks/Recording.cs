using MigrationCheck.Corpus.Judging;
using MigrationCheck.Histories;

namespace MigrationCheck.Corpus.Tests.Frameworks;

/// <summary>What a framework sent for one file of a sample project.</summary>
internal sealed class RecordedMigration(string path)
{
    public string Path { get; } = path;

    public bool HoldsDataCode { get; set; }

    public List<string> Lines { get; } = [];

    public IEnumerable<string> Statements =>
        Step.Of(MigrationScript.FromSql(string.Join('\n', Lines))).Select(step => step.Sql);
}

/// <summary>A <c>sent.sql</c> file. Its format is described in <c>tests/frameworks/README.md</c>.</summary>
internal sealed class Recording
{
    private const string FrameworkMarker = "-- framework: ";
    private const string MigrationMarker = "-- migration: ";
    private const string DataCodeMarker = "-- holds data code";
    private const string RowsMarker = "-- compare rows";

    /// <summary>The statements above the first migration, which both databases start from.</summary>
    public RecordedMigration Setup { get; } = new("the setup");

    public List<RecordedMigration> Migrations { get; } = [];

    public bool ComparesRows { get; private set; }

    public static Recording Parse(string text)
    {
        text.ShouldStartWith(FrameworkMarker, Case.Sensitive, "A recording first names the framework's version.");
        var recording = new Recording();
        foreach (var line in text.Split('\n'))
        {
            recording.Add(line);
        }

        return recording;
    }

    private void Add(string line)
    {
        var current = Migrations.LastOrDefault() ?? Setup;
        if (line.StartsWith(MigrationMarker, StringComparison.Ordinal))
        {
            var path = line[MigrationMarker.Length..].Trim();
            if (path != current.Path)
            {
                Migrations.Add(new RecordedMigration(path));
            }
        }
        else if (line == DataCodeMarker)
        {
            current.HoldsDataCode = true;
        }
        else if (line == RowsMarker)
        {
            ComparesRows = true;
        }
        else
        {
            current.Lines.Add(line);
        }
    }
}
