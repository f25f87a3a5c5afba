using System.Xml;

namespace MigrationCheck.Histories.Layouts.Liquibase;

/// <summary>Reads XML into nodes. It loads no DTD and no schema.</summary>
internal sealed class XmlChangelogReader
{
    private readonly ChangelogText _text;
    private readonly XmlReader _reader;
    private readonly List<ChangelogComment> _comments;

    private XmlChangelogReader(ChangelogText text, XmlReader reader, List<ChangelogComment> comments)
    {
        _text = text;
        _reader = reader;
        _comments = comments;
    }

    private IXmlLineInfo Place => (IXmlLineInfo)_reader;

    /// <summary>Where the present node's name or text begins, which is after marks such as <c>&lt;!--</c>.</summary>
    private int Offset => _text.OffsetOf(Place.LineNumber, Place.LinePosition);

    private int NodeStart =>
        Offset
        - _reader.NodeType switch
        {
            XmlNodeType.Element => "<".Length,
            XmlNodeType.EndElement => "</".Length,
            XmlNodeType.Comment => "<!--".Length,
            _ => 0,
        };

    public static void Read(ChangelogText text, ChangelogNode document, List<ChangelogComment> comments)
    {
        var settings = new XmlReaderSettings { DtdProcessing = DtdProcessing.Ignore, XmlResolver = null };
        using var reader = XmlReader.Create(new StringReader(text.Characters), settings);
        reader.Read();
        new XmlChangelogReader(text, reader, comments).ReadContent(document, depth: 0);
    }

    /// <summary>Reads up to the end tag of the node, or the end of the file.</summary>
    private void ReadContent(ChangelogNode node, int depth)
    {
        while (!_reader.EOF && _reader.NodeType != XmlNodeType.EndElement)
        {
            if (_reader.NodeType == XmlNodeType.Element)
            {
                ReadElement(node, depth);
            }
            else
            {
                ReadLeaf(node);
                _reader.Read();
            }
        }
    }

    private void ReadLeaf(ChangelogNode node)
    {
        switch (_reader.NodeType)
        {
            case XmlNodeType.Text:
                node.AddText(ChangelogNode.TextAttribute, new TextRun(_reader.Value, Offset, '&'));
                break;
            case XmlNodeType.CDATA:
            case XmlNodeType.Whitespace when node.Attributes.ContainsKey(ChangelogNode.TextAttribute):
                node.AddText(ChangelogNode.TextAttribute, new TextRun(_reader.Value, Offset));
                break;
            case XmlNodeType.Comment:
                _comments.Add(new ChangelogComment(_reader.Value, NodeStart));
                break;
        }
    }

    private void ReadElement(ChangelogNode parent, int depth)
    {
        var element = parent.AddChild(_reader.LocalName, Place.LineNumber, NodeStart);
        var hasContent = !_reader.IsEmptyElement;
        while (_reader.MoveToNextAttribute())
        {
            if (_reader.Name != "xmlns" && _reader.Prefix is not ("xmlns" or "xsi" or "xml"))
            {
                element.AddText(_reader.LocalName, new TextRun(_reader.Value, Offset, '&'));
            }
        }

        _reader.Read();
        if (hasContent)
        {
            ReadContent(element, ChangelogText.Deeper(depth));
            _reader.Read();
        }

        element.Span = element.Span with { End = _reader.EOF ? _text.OffsetOf(long.MaxValue) : NodeStart };
    }
}
