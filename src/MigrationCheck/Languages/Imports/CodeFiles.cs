using MigrationCheck.Files;

namespace MigrationCheck.Languages.Imports;

/// <summary>The source files of one tree, each parsed once.</summary>
internal sealed class CodeFiles(FileIndex index)
{
    /// <summary>
    /// A migration's imports are followed, and theirs. Going further would read the whole application.
    /// </summary>
    public const int MaxImportDepth = 2;

    private readonly Dictionary<string, SourceFile> _parsed = new(StringComparer.Ordinal);

    public FileIndex Index { get; } = index;

    /// <summary>Held while code is read after the search, when migrations are loaded on several threads.</summary>
    public Lock Gate { get; } = new();

    public static CodeFiles Of(FileIndex index) => index.Shared(files => new CodeFiles(files));

    /// <exception cref="InputException">The file cannot be read.</exception>
    public SourceFile Parse(string path)
    {
        if (!_parsed.TryGetValue(path, out var file))
        {
            var language = SourceFile.LanguageOf(path) ?? throw new ArgumentException($"{path} is not code.");
            file = SourceFile.Parse(path, language, Index.ReadText(path));
            _parsed[path] = file;
        }

        return file;
    }

    /// <summary>Null when the file cannot be read.</summary>
    public SourceFile? TryParse(string path)
    {
        try
        {
            return Parse(path);
        }
        catch (InputException)
        {
            return null;
        }
    }

    /// <summary>Fetches files and what they import from a remote tree, in one batch for each level.</summary>
    public void PrefetchWithImports(IReadOnlyCollection<string> paths)
    {
        if (Index.Disk is not null)
        {
            return;
        }

        Index.Tree.Prefetch(paths);
        var seen = paths.ToHashSet();
        var level = paths;
        for (var depth = 1; depth <= MaxImportDepth && level.Count > 0; depth++)
        {
            level = [.. level.SelectMany(ImportedBy).Where(seen.Add)];
            Index.Tree.Prefetch(level);
        }
    }

    private IEnumerable<string> ImportedBy(string path)
    {
        if (SourceFile.LanguageOf(path) is null || TryParse(path) is not { } file)
        {
            return [];
        }

        return file.Imports.Select(module => ModulePaths.Find(Index, file, module)).OfType<string>();
    }
}
