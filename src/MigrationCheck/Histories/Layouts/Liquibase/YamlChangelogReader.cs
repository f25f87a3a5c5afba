using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace MigrationCheck.Histories.Layouts.Liquibase;

/// <summary>Reads YAML or JSON into nodes that have the shape which XML gives them.</summary>
internal sealed class YamlChangelogReader(ChangelogText text, string yaml)
{
    // An alias repeats what its anchor holds, aliases included, so a short file can stand for a huge one.
    private const int MaxRepeatedEvents = 200_000;

    private readonly List<ParsingEvent> _events = [];
    private int _next;
    private int _lastEnd;

    private ParsingEvent Next => _events[_next];

    public void Read(ChangelogNode document, List<ChangelogComment> comments)
    {
        ReadEvents();
        if (_events.Count > 0)
        {
            ReadValue(document, depth: 0, holdsChanges: false);
        }

        if (yaml.Contains("verify", StringComparison.OrdinalIgnoreCase))
        {
            ReadComments(comments);
        }
    }

    private static bool IsNull(Scalar scalar) => scalar is { Style: ScalarStyle.Plain, Value: "" or "~" or "null" };

    /// <summary>Lists the events of the first document, with each alias replaced by what it stands for.</summary>
    private void ReadEvents()
    {
        var parser = new Parser(new StringReader(yaml));
        parser.Consume<StreamStart>();
        if (!parser.TryConsume<DocumentStart>(out _))
        {
            return;
        }

        var anchors = new Dictionary<AnchorName, int>();
        var repeatedCount = 0;
        while (!parser.Accept<DocumentEnd>(out _))
        {
            var current = parser.Consume<ParsingEvent>();
            if (current is AnchorAlias alias)
            {
                var repeated = ValueAt(anchors.GetValueOrDefault(alias.Value, _events.Count));
                repeatedCount += repeated.Count;
                _events.AddRange(repeated);
            }
            else
            {
                if (current is NodeEvent { Anchor.IsEmpty: false } anchored)
                {
                    anchors[anchored.Anchor] = _events.Count;
                }

                _events.Add(current);
            }

            if (repeatedCount > MaxRepeatedEvents)
            {
                throw new InvalidOperationException("its aliases repeat too much.");
            }
        }
    }

    private List<ParsingEvent> ValueAt(int start)
    {
        var depth = 0;
        for (var index = start; index < _events.Count; index++)
        {
            depth += _events[index].NestingIncrease;
            if (depth == 0)
            {
                return _events[start..(index + 1)];
            }
        }

        throw new InvalidOperationException("an alias has no complete anchor before it.");
    }

    // The items of a list go straight into the node.
    private void ReadValue(ChangelogNode node, int depth, bool holdsChanges)
    {
        var first = Take();
        if (first is Scalar scalar)
        {
            AddText(node, ChangelogNode.TextAttribute, scalar);
            return;
        }

        while (Next is not (SequenceEnd or MappingEnd))
        {
            if (first is SequenceStart)
            {
                ReadValue(node, ChangelogText.Deeper(depth), holdsChanges);
            }
            else
            {
                ReadPair(node, depth, holdsChanges);
            }
        }

        Take();
    }

    private void ReadPair(ChangelogNode node, int depth, bool holdsChanges)
    {
        var key = Take() as Scalar ?? throw new InvalidOperationException("a key is not plain text.");

        // A plain value is an attribute, except that "sql: SELECT 1" is the element <sql>SELECT 1</sql>.
        var isElement = holdsChanges || (key.Value == "sql" && node.Name != "sql");
        if (!isElement && Next is Scalar value)
        {
            Take();
            AddText(node, key.Value, value);
        }
        else if (key.Value == "<<")
        {
            Merge(node, depth);
        }
        else if (key.Value is "changes" or "columns")
        {
            // XML has no such elements: changes stand directly in their changeset, and columns in their change.
            ReadValue(node, ChangelogText.Deeper(depth), holdsChanges: key.Value == "changes");
        }
        else
        {
            var element = node.AddChild(key.Value, (int)key.Start.Line, text.OffsetOf(key.Start.Index));
            ReadValue(element, ChangelogText.Deeper(depth), holdsChanges: false);
            element.Span = element.Span with { End = _lastEnd };
            DropMergedNamesake(node, element);
        }
    }

    /// <summary>Takes over what <c>&lt;&lt;: *anchor</c> holds. The node's own keys win.</summary>
    private void Merge(ChangelogNode node, int depth)
    {
        var merged = new ChangelogNode(node.Name, node.Line, node.Span.Start);
        ReadValue(merged, ChangelogText.Deeper(depth), holdsChanges: false);
        foreach (var (name, value) in merged.Attributes)
        {
            node.Attributes.TryAdd(name, value);
        }

        node.Children.AddRange(merged.Children.FindAll(child => node.Child(child.Name) is null));
    }

    private static void DropMergedNamesake(ChangelogNode node, ChangelogNode element)
    {
        if (element.Name == "constraints")
        {
            node.Children.RemoveAll(child => child.Name == element.Name && child != element);
        }
    }

    private ParsingEvent Take()
    {
        var taken = Next;
        _next++;
        if (taken is Scalar)
        {
            // A block of text ends only after its last line break, which is no part of the element.
            var end = yaml.AsSpan(0, (int)Math.Min(taken.End.Index, yaml.Length)).TrimEnd().Length;
            _lastEnd = Math.Max(_lastEnd, text.OffsetOf(end));
        }

        return taken;
    }

    private void AddText(ChangelogNode node, string attribute, Scalar scalar)
    {
        if (IsNull(scalar))
        {
            return;
        }

        var start = scalar.Start.Index;
        var run = scalar.Style switch
        {
            ScalarStyle.DoubleQuoted => new TextRun(scalar.Value, text.OffsetOf(start + 1), '\\'),
            ScalarStyle.SingleQuoted => new TextRun(scalar.Value, text.OffsetOf(start + 1), '\''),
            ScalarStyle.Plain => new TextRun(scalar.Value, text.OffsetOf(start)),
            _ => new TextRun(scalar.Value, text.OffsetOf((int)scalar.Start.Line + 1, column: 1)),
        };
        node.AddText(attribute, run);
    }

    private void ReadComments(List<ChangelogComment> comments)
    {
        var scanner = new Scanner(new StringReader(yaml), skipComments: false);
        while (scanner.MoveNext())
        {
            if (scanner.Current is YamlDotNet.Core.Tokens.Comment comment)
            {
                comments.Add(new ChangelogComment(comment.Value, text.OffsetOf(comment.Start.Index)));
            }
        }
    }
}
