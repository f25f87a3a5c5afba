using System.Text.Json;
using MigrationCheck.Files;
using MigrationCheck.Histories.Scripts;
using MigrationCheck.Parsing;

namespace MigrationCheck.Histories.Layouts;

/// <summary>
/// Tells whether Prisma sends a file's statements one by one, as it does from 7.4. The project's version of Prisma is
/// read only for a migration where this matters.
/// </summary>
/// <param name="manifests">The paths of the <c>package.json</c> files around the history, nearest first.</param>
internal sealed class PrismaSplitting(FileIndex files, List<string> manifests)
{
    private const string Manifest = "package.json";
    private const int LevelsToManifest = 4;
    private static readonly Version FirstVersionThatSplits = new(7, 4);

    private readonly Lazy<bool> _versionSplits = new(() => NearestVersion(files, manifests) >= FirstVersionThatSplits);

    /// <summary>Null when there is no <c>package.json</c> around the history.</summary>
    public static PrismaSplitting? Around(Folder root)
    {
        var manifests = root.Upwards(LevelsToManifest)
            .Where(folder => folder.Has(Manifest))
            .Select(folder => folder.PathOf(Manifest))
            .ToList();
        return manifests.Count > 0 ? new PrismaSplitting(root.Index, manifests) : null;
    }

    public bool AppliesTo(ScriptBuilder script) =>
        script.MayReadOtherFiles
        && (UsesConcurrentlyOnlyToCreateIndexes(script.Text) || LosesTemporaryTable(script.Text))
        && _versionSplits.Value;

    /// <summary>Whether the file has an ON COMMIT clause, and nothing that is known to fail Prisma's parser.</summary>
    private static bool LosesTemporaryTable(byte[] text)
    {
        if (!Utf8Text.Contains(text, "OMMIT"u8) && !Utf8Text.Contains(text, "ommit"u8))
        {
            return false;
        }

        var lexer = new SqlLexer(text);
        Token previous = default;
        var hasClause = false;
        while (lexer.NextSignificant() is { Kind: not TokenKind.End } token)
        {
            var isBlock = token.Kind == TokenKind.DollarString && !lexer.IsWord(previous, "as"u8);
            if (isBlock || lexer.IsWord(token, "concurrently"u8))
            {
                return false;
            }

            hasClause |= lexer.IsWord(previous, "on"u8) && lexer.IsWord(token, "commit"u8);
            previous = token;
        }

        return hasClause;
    }

    // Prisma sends a file whole if its own parser fails, as it does on DROP INDEX CONCURRENTLY.
    private static bool UsesConcurrentlyOnlyToCreateIndexes(byte[] text)
    {
        // The first letter is left out so that "Concurrently" is found too.
        if (!Utf8Text.Contains(text, "ONCURRENTLY"u8) && !Utf8Text.Contains(text, "oncurrently"u8))
        {
            return false;
        }

        var lexer = new SqlLexer(text);
        Token beforePrevious = default;
        Token previous = default;
        var createsConcurrently = false;
        while (lexer.NextSignificant() is { Kind: not TokenKind.End } token)
        {
            if (lexer.IsWord(token, "concurrently"u8))
            {
                var creates = lexer.IsWord(beforePrevious, "create"u8) || lexer.IsWord(beforePrevious, "unique"u8);
                if (!creates || !lexer.IsWord(previous, "index"u8))
                {
                    return false;
                }

                createsConcurrently = true;
            }

            beforePrevious = previous;
            previous = token;
        }

        return createsConcurrently;
    }

    private static Version? NearestVersion(FileIndex files, List<string> manifests) =>
        manifests.Select(path => VersionIn(files, path)).FirstOrDefault(version => version is not null);

    /// <summary>The lowest version that the manifest allows; null when it names none or cannot be read.</summary>
    private static Version? VersionIn(FileIndex files, string path)
    {
        try
        {
            using var manifest = JsonDocument.Parse(files.ReadText(path));
            return RequiredRange(manifest.RootElement) is { } range ? LowestVersionIn(range) : null;
        }
        catch (Exception error) when (error is InputException or JsonException or InvalidOperationException)
        {
            return null;
        }
    }

    // The package "prisma" runs the migrations, so it is preferred to the client library.
    private static string? RequiredRange(JsonElement manifest) =>
        manifest
            .EnumerateObject()
            .Where(section => section.Name is "dependencies" or "devDependencies")
            .SelectMany(section => section.Value.EnumerateObject())
            .Where(package => package.Name is "prisma" or "@prisma/client")
            .OrderByDescending(package => package.Name == "prisma")
            .Select(package => package.Value.GetString())
            .FirstOrDefault();

    /// <summary>Gives 7.4 for <c>^7.4.1</c>, and 7.0 for <c>7</c> or <c>7.x</c>.</summary>
    private static Version? LowestVersionIn(string range)
    {
        var lowerBound = range.TrimStart('^', '~', '>', '=', 'v', ' ').Split('-', ' ')[0];
        var numbers = lowerBound.Replace('x', '0').Split('.');
        var major = numbers[0];
        var minor = numbers.Length > 1 ? numbers[1] : "0";
        return Version.TryParse($"{major}.{minor}", out var version) ? version : null;
    }
}
