using MigrationCheck.Corpus.Record;

namespace MigrationCheck.Corpus.Publishing;

/// <summary>Builds, writes and compares the files that quote the record, by path from the repository's root.</summary>
internal static class GeneratedFiles
{
    private const string HeadlineStart = "<!-- measured:start -->";
    private const string HeadlineEnd = "<!-- measured:end -->";
    private const int MostLinesShown = 20;

    public static Dictionary<string, string> From(CorpusFolder corpus)
    {
        var measurements = Measurements.Recorded(corpus);
        var rules = corpus.Rules;
        var page = new ClaimsPage(measurements, rules, corpus.Published) { Regression = corpus.Regression };
        var readme = ReadIfExists(corpus.Repository, "README.md") ?? "";
        var headline =
            $"{new Headline(measurements).Text()}\n\n"
            + "[MEASURED-CLAIMS.md](MEASURED-CLAIMS.md) has every rule's figures and their limits.";
        return new()
        {
            ["MEASURED-CLAIMS.md"] = page.Page(),
            ["README.md"] = WithHeadline(readme, headline),
            ["src/MigrationCheck/Reporting/measured-claims.tsv"] = ProgramFigures.Of(measurements, rules),
        };
    }

    /// <summary>Writes those of the files whose content has changed.</summary>
    public static void Write(string repository, Dictionary<string, string> files)
    {
        foreach (var (name, content) in files.Where(file => ReadIfExists(repository, file.Key) != file.Value))
        {
            var path = Path.Combine(repository, name);
            Directory.CreateDirectory(Path.GetDirectoryName(path)!);
            File.WriteAllText(path, content);
        }
    }

    /// <summary>For each stored file that is not as given, its name and the lines that would go and come.</summary>
    /// <param name="showsLines">False to give only the names.</param>
    public static IEnumerable<string> Differences(
        string repository,
        Dictionary<string, string> files,
        bool showsLines = true
    )
    {
        foreach (var (name, fresh) in files)
        {
            var stored = ReadIfExists(repository, name);
            if (stored != fresh)
            {
                yield return showsLines ? DescribeDifference(name, stored ?? "", fresh) : $"{name} differs.";
            }
        }
    }

    private static string DescribeDifference(string name, string stored, string fresh)
    {
        var storedLines = stored.Split('\n');
        var freshLines = fresh.Split('\n');
        var removed = storedLines.Except(freshLines).Take(MostLinesShown).Select(line => $"- {line}");
        var added = freshLines.Except(storedLines).Take(MostLinesShown).Select(line => $"+ {line}");
        return string.Join('\n', removed.Concat(added).Prepend($"{name} differs:"));
    }

    private static string? ReadIfExists(string repository, string name)
    {
        var path = Path.Combine(repository, name);
        return File.Exists(path) ? File.ReadAllText(path) : null;
    }

    private static string WithHeadline(string readme, string headline)
    {
        var start = readme.IndexOf(HeadlineStart, StringComparison.Ordinal);
        var end = readme.IndexOf(HeadlineEnd, StringComparison.Ordinal);
        if (start < 0 || end <= start)
        {
            throw new InputException(
                $"README.md needs the lines {HeadlineStart} and {HeadlineEnd}, between which the headline goes."
            );
        }

        var before = readme[..(start + HeadlineStart.Length)];
        var after = readme[end..];
        return $"{before}\n{headline}\n{after}";
    }
}
