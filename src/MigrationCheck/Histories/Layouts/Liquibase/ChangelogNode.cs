using System.Text;
using System.Xml;
using MigrationCheck.Files;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace MigrationCheck.Histories.Layouts.Liquibase;

/// <summary>An element of a changelog, whether it was written in XML, YAML or JSON.</summary>
internal sealed class ChangelogNode(string name, int line)
{
    private const int MaxDepth = 100;

    public string Name { get; } = name;

    public int Line { get; } = line;

    public Dictionary<string, string> Attributes { get; } = new(StringComparer.OrdinalIgnoreCase);

    public List<ChangelogNode> Children { get; } = [];

    /// <summary>Everything the element says, without its formatting.</summary>
    public string Content =>
        $"{Name}({string.Join(',', Attributes)};{string.Join(',', Children.Select(child => child.Content))})";

    public string? this[string attribute] => Attributes.GetValueOrDefault(attribute);

    /// <summary>The file's <c>databaseChangeLog</c>, or null when it is some other document.</summary>
    /// <exception cref="InputException">It is a changelog, but not a well-formed one.</exception>
    public static ChangelogNode? Read(FileIndex files, string path)
    {
        if (files.Peek(path).AsSpan().IndexOf("databaseChangeLog"u8) < 0)
        {
            return null;
        }

        var text = Encoding.UTF8.GetString(files.ReadText(path));
        var document = new ChangelogNode("", 1);
        try
        {
            if (FileNames.Ends(path, ".xml"))
            {
                using var reader = XmlReader.Create(
                    new StringReader(text),
                    new XmlReaderSettings { DtdProcessing = DtdProcessing.Ignore, XmlResolver = null }
                );
                document.ReadXml(reader, depth: 0);
            }
            else
            {
                // JSON is YAML, but for the tabs that it may be indented with.
                var parser = new Parser(
                    new StringReader(FileNames.Ends(path, ".json") ? text.Replace('\t', ' ') : text)
                );
                parser.Consume<StreamStart>();
                if (parser.TryConsume<DocumentStart>(out _))
                {
                    document.ReadYaml(parser, depth: 0);
                }
            }
        }
        catch (Exception error) when (error is XmlException or YamlException or InvalidOperationException)
        {
            var at = (error as XmlException)?.LineNumber ?? (error as YamlException)?.Start.Line ?? 1;
            throw new InputException(
                $"{files.Location.Show(path)}:{at}: not a valid changelog, so the order of the migrations is unknown: {error.Message}",
                error
            );
        }

        return document.Children.Find(child => child.Name == "databaseChangeLog");
    }

    private static int Deeper(int depth) =>
        depth < MaxDepth
            ? depth + 1
            : throw new InvalidOperationException($"it nests more than {MaxDepth} levels deep.");

    private void ReadXml(XmlReader reader, int depth)
    {
        while (reader.Read() && reader.NodeType != XmlNodeType.EndElement)
        {
            if (reader.NodeType is XmlNodeType.Text or XmlNodeType.CDATA)
            {
                Attributes[""] = this[""] + reader.Value.Trim();
            }
            else if (reader.NodeType == XmlNodeType.Element)
            {
                var child = new ChangelogNode(reader.LocalName, ((IXmlLineInfo)reader).LineNumber);
                var isEmpty = reader.IsEmptyElement;
                Children.Add(child);
                while (reader.MoveToNextAttribute())
                {
                    child.Attributes[reader.LocalName] = reader.Value;
                }

                if (!isEmpty)
                {
                    child.ReadXml(reader, Deeper(depth));
                }
            }
        }
    }

    // A list's items, and a changeset's "changes", are laid into this node, as XML has them.
    private void ReadYaml(IParser parser, int depth)
    {
        if (parser.TryConsume<SequenceStart>(out _))
        {
            while (!parser.TryConsume<SequenceEnd>(out _))
            {
                ReadYaml(parser, Deeper(depth));
            }
        }
        else if (parser.TryConsume<MappingStart>(out _))
        {
            while (!parser.TryConsume<MappingEnd>(out _))
            {
                ReadYamlPair(parser, depth);
            }
        }
        else
        {
            parser.SkipThisAndNestedEvents();
        }
    }

    private void ReadYamlPair(IParser parser, int depth)
    {
        var key = parser.Consume<Scalar>();
        if (key.Value != "sql" && parser.TryConsume<Scalar>(out var value))
        {
            Attributes[key.Value] = value.Value;
            return;
        }

        var target = this;
        if (key.Value != "changes")
        {
            Children.Add(target = new ChangelogNode(key.Value, (int)key.Start.Line));
        }

        if (parser.TryConsume<Scalar>(out var sql))
        {
            target.Attributes[""] = sql.Value;
        }
        else
        {
            target.ReadYaml(parser, Deeper(depth));
        }
    }
}
