using System.Text;
using System.Xml;
using MigrationCheck.Files;
using MigrationCheck.Histories.Scripts;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace MigrationCheck.Histories.Layouts.Liquibase;

/// <summary>Reads a changelog in XML, YAML or JSON into one kind of tree.</summary>
internal static class ChangelogReader
{
    private const int MaxDepth = 100;

    /// <summary>The file's <c>databaseChangeLog</c>, or null when it is some other document.</summary>
    /// <exception cref="InputException">It is a changelog, but not a well-formed one.</exception>
    public static ChangelogNode? Read(FileIndex files, string path)
    {
        if (!Utf8Text.Contains(files.Peek(path), "databaseChangeLog"u8))
        {
            return null;
        }

        var text = Encoding.UTF8.GetString(files.ReadText(path));
        try
        {
            return Parse(path, text).Child("databaseChangeLog");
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

    private static ChangelogNode Parse(string path, string text)
    {
        if (FileNames.EndsWith(path, ".xml"))
        {
            return ParseXml(text);
        }

        // JSON is YAML, except that it may be indented with tabs.
        return ParseYaml(FileNames.EndsWith(path, ".json") ? text.Replace('\t', ' ') : text);
    }

    private static long LineOf(Exception error) =>
        error switch
        {
            XmlException xml => xml.LineNumber,
            YamlException yaml => yaml.Start.Line,
            _ => 1,
        };

    private static int Deeper(int depth)
    {
        if (depth >= MaxDepth)
        {
            throw new InvalidOperationException($"it nests more than {MaxDepth} levels deep.");
        }

        return depth + 1;
    }

    private static ChangelogNode ParseXml(string text)
    {
        var document = new ChangelogNode(name: "", line: 1);
        var settings = new XmlReaderSettings { DtdProcessing = DtdProcessing.Ignore, XmlResolver = null };
        using var reader = XmlReader.Create(new StringReader(text), settings);
        ReadXmlContent(reader, document, depth: 0);
        return document;
    }

    private static void ReadXmlContent(XmlReader reader, ChangelogNode node, int depth)
    {
        while (reader.Read())
        {
            switch (reader.NodeType)
            {
                case XmlNodeType.EndElement:
                    return;
                case XmlNodeType.Text or XmlNodeType.CDATA:
                    var textSoFar = node[ChangelogNode.TextAttribute];
                    node.Attributes[ChangelogNode.TextAttribute] = textSoFar + reader.Value.Trim();
                    break;
                case XmlNodeType.Element:
                    ReadXmlElement(reader, node, depth);
                    break;
            }
        }
    }

    private static void ReadXmlElement(XmlReader reader, ChangelogNode parent, int depth)
    {
        var element = parent.AddChild(reader.LocalName, ((IXmlLineInfo)reader).LineNumber);
        var hasContent = !reader.IsEmptyElement;
        while (reader.MoveToNextAttribute())
        {
            element.Attributes[reader.LocalName] = reader.Value;
        }

        if (hasContent)
        {
            ReadXmlContent(reader, element, Deeper(depth));
        }
    }

    private static ChangelogNode ParseYaml(string text)
    {
        var document = new ChangelogNode(name: "", line: 1);
        var parser = new Parser(new StringReader(text));
        parser.Consume<StreamStart>();
        if (parser.TryConsume<DocumentStart>(out _))
        {
            ReadYamlValue(parser, document, depth: 0);
        }

        return document;
    }

    // The items of a list go straight into the node, so that the tree has the shape that XML gives it.
    private static void ReadYamlValue(IParser parser, ChangelogNode node, int depth)
    {
        if (parser.TryConsume<SequenceStart>(out _))
        {
            while (!parser.TryConsume<SequenceEnd>(out _))
            {
                ReadYamlValue(parser, node, Deeper(depth));
            }
        }
        else if (parser.TryConsume<MappingStart>(out _))
        {
            while (!parser.TryConsume<MappingEnd>(out _))
            {
                ReadYamlPair(parser, node, depth);
            }
        }
        else
        {
            parser.SkipThisAndNestedEvents();
        }
    }

    private static void ReadYamlPair(IParser parser, ChangelogNode node, int depth)
    {
        // A plain value is an attribute, except that "sql: SELECT 1" is the element <sql>SELECT 1</sql>.
        var key = parser.Consume<Scalar>();
        if (key.Value != "sql" && parser.TryConsume<Scalar>(out var value))
        {
            node.Attributes[key.Value] = value.Value;
            return;
        }

        // XML has no "changes" element: the changes stand directly in their changeset.
        var element = key.Value == "changes" ? node : node.AddChild(key.Value, (int)key.Start.Line);
        if (parser.TryConsume<Scalar>(out var sql))
        {
            element.Attributes[ChangelogNode.TextAttribute] = sql.Value;
        }
        else
        {
            ReadYamlValue(parser, element, Deeper(depth));
        }
    }
}
