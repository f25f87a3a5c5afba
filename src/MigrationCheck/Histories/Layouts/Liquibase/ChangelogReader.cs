using System.Xml;
using MigrationCheck.Files;
using MigrationCheck.Histories.Scripts;
using YamlDotNet.Core;

namespace MigrationCheck.Histories.Layouts.Liquibase;

/// <summary>Reads a changelog in XML, YAML or JSON into one kind of tree.</summary>
internal static class ChangelogReader
{
    /// <summary>Null when the file is some other document.</summary>
    /// <exception cref="InputException">It is a changelog, but not a well-formed one.</exception>
    public static Changelog? Read(FileIndex files, string path)
    {
        if (!Utf8Text.Contains(files.Peek(path), "databaseChangeLog"u8))
        {
            return null;
        }

        try
        {
            return Parse(path, files.ReadText(path));
        }
        catch (Exception error) when (error is XmlException or YamlException or InvalidOperationException)
        {
            throw new InputException(
                $"{files.Location.Show(path)}:{LineOf(error)}: "
                    + $"not a valid changelog, so the order of the migrations is unknown: {error.Message}",
                error
            );
        }
    }

    private static Changelog? Parse(string path, byte[] bytes)
    {
        var text = new ChangelogText(bytes);
        var document = new ChangelogNode(name: "", line: 1, start: 0);
        var comments = new List<ChangelogComment>();
        if (FileNames.EndsWith(path, ".xml"))
        {
            XmlChangelogReader.Read(text, document, comments);
        }
        else
        {
            // JSON is YAML, except that it may be indented with tabs.
            var yaml = FileNames.EndsWith(path, ".json") ? text.Characters.Replace('\t', ' ') : text.Characters;
            new YamlChangelogReader(text, yaml).Read(document, comments);
        }

        comments.RemoveAll(comment => !FileNames.Contains(comment.Text, "verify"));
        return document.Child("databaseChangeLog") is { } root ? new Changelog(path, bytes, root, comments) : null;
    }

    private static long LineOf(Exception error) =>
        error switch
        {
            XmlException xml => xml.LineNumber,
            YamlException yaml => yaml.Start.Line,
            _ => 1,
        };
}
