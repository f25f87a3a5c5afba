using System.Text;
using System.Text.Json;
using MigrationCheck.Files;
using MigrationCheck.Histories.Scripts;
using MigrationCheck.Parsing;

namespace MigrationCheck.Histories.Layouts;

/// <summary>From 7.4, Prisma sends statements one by one. Its version is read only for a migration that needs this.</summary>
internal sealed class PrismaSplitting(FileIndex files, List<string> manifests)
{
    private const string Manifest = "package.json";
    private readonly Lazy<bool> _isRecent = new(() =>
        manifests.Select(path => VersionIn(files, path)).FirstOrDefault(version => version is not null)
        >= new Version(7, 4)
    );

    public static PrismaSplitting? Around(Folder root) =>
        root.Upwards(4).Where(folder => folder.Has(Manifest)).Select(folder => folder.PathOf(Manifest)).ToList()
            is { Count: > 0 } found
            ? new(root.Index, found)
            : null;

    public bool AppliesTo(ScriptBuilder script) =>
        script.MayReadOtherFiles && OnlyCreatesConcurrently(script.Text) && _isRecent.Value;

    // Prisma sends a file whole if its own parser fails, as it does on DROP INDEX CONCURRENTLY.
    private static bool OnlyCreatesConcurrently(byte[] text)
    {
        if (text.AsSpan().IndexOf("ONCURRENTLY"u8) < 0 && text.AsSpan().IndexOf("oncurrently"u8) < 0)
        {
            return false;
        }

        var lexer = new SqlLexer(text);
        var (before, previous, creates) = ("", "", false);
        while (lexer.NextSignificant() is { Kind: not TokenKind.End } token)
        {
            var word =
                token.Kind == TokenKind.Word ? Encoding.UTF8.GetString(token.Span.Of(text)).ToLowerInvariant() : "";
            if (word == "concurrently" && (before, previous) is not ("create" or "unique", "index"))
            {
                return false;
            }

            (before, previous, creates) = (previous, word, creates || word == "concurrently");
        }

        return creates;
    }

    /// <summary>The lowest version that the manifest allows; null when it names none or cannot be read.</summary>
    private static Version? VersionIn(FileIndex files, string path)
    {
        try
        {
            using var manifest = JsonDocument.Parse(files.ReadText(path));
            var range = manifest
                .RootElement.EnumerateObject()
                .Where(section => section.Name is "dependencies" or "devDependencies")
                .SelectMany(section => section.Value.EnumerateObject())
                .Where(package => package.Name is "prisma" or "@prisma/client")
                .OrderBy(package => package.Name != "prisma")
                .Select(package => package.Value.GetString())
                .FirstOrDefault();
            var numbers = $"{range?.TrimStart('^', '~', '>', '=', 'v', ' ').Split('-', ' ')[0]}.0"
                .Replace('x', '0')
                .Split('.');
            return Version.TryParse($"{numbers[0]}.{numbers[1]}", out var version) ? version : null;
        }
        catch (Exception error) when (error is InputException or JsonException or InvalidOperationException)
        {
            return null;
        }
    }
}
