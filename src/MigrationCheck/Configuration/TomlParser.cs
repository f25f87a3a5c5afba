using Tomlyn;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace MigrationCheck.Configuration;

/// <summary>Builds a tree of <see cref="TomlNode"/> from Tomlyn's syntax tree.</summary>
internal static class TomlParser
{
    /// <exception cref="InputException">The text is not valid TOML.</exception>
    public static TomlNode Parse(string text, string path)
    {
        var document = ParseDocument(text, path);
        var root = NewTable(line: 1);
        AddPairs(root, document.KeyValues, path);
        foreach (var section in document.Tables)
        {
            var table = OpenSection(root, section, path);
            AddPairs(table, section.Items, path);
        }

        return root;
    }

    private static DocumentSyntax ParseDocument(string text, string path)
    {
        DocumentSyntax document;
        try
        {
            document = SyntaxParser.Parse(text, path, validate: true);
        }
        catch (TomlException exception)
        {
            throw new InputException(NotValid(path, exception.Line ?? 1, exception.Message), exception);
        }

        var error = document.Diagnostics.FirstOrDefault(message => message.Kind == DiagnosticMessageKind.Error);
        if (error is not null)
        {
            throw new InputException(NotValid(path, error.Span.Start.Line + 1, error.Message));
        }

        return document;
    }

    private static string NotValid(string path, int line, string cause) =>
        $"{path}:{line}: not valid TOML: {cause.ReplaceLineEndings(" ")}";

    /// <summary>Returns the table that the keys under a <c>[header]</c> or <c>[[header]]</c> go into.</summary>
    private static TomlNode OpenSection(TomlNode root, TableSyntaxBase section, string path)
    {
        var names = PartsOf(section.Name!);
        var line = LineOf(section.Name!);
        var parent = Descend(root, names[..^1], line, path);
        if (!parent.TryGetValue(names[^1], out var node))
        {
            node = section is TableArraySyntax ? new TomlNode(new List<TomlNode>(), line) : NewTable(line);
            parent.Add(names[^1], node);
        }

        if (node.Items is not { } blocks)
        {
            return node;
        }

        var block = NewTable(line);
        blocks.Add(block);
        return block;
    }

    private static void AddPairs(TomlNode table, IEnumerable<KeyValueSyntax> pairs, string path)
    {
        foreach (var pair in pairs)
        {
            var names = PartsOf(pair.Key!);
            var parent = Descend(table, names[..^1], LineOf(pair.Key!), path);
            parent[names[^1]] = ToNode(pair.Value!, path);
        }
    }

    /// <summary>Follows the parts of a dotted key down from a table, and creates the tables that are missing.</summary>
    private static OrderedDictionary<string, TomlNode> Descend(TomlNode start, string[] names, int line, string path)
    {
        var node = start;
        foreach (var name in names)
        {
            if (node.Table is { } table)
            {
                table.TryAdd(name, NewTable(line));
                node = table[name];
            }

            // For example, [history.placeholders] belongs to the latest [[history]].
            if (node.Items is [.., var latest])
            {
                node = latest;
            }
        }

        return node.Table ?? throw new InputException(NotValid(path, line, "a key is both a value and a table."));
    }

    private static TomlNode ToNode(ValueSyntax value, string path)
    {
        var line = LineOf(value);
        switch (value)
        {
            case StringValueSyntax text:
                return new TomlNode(text.Value, line);
            case IntegerValueSyntax number:
                return new TomlNode(number.Value, line);
            case BooleanValueSyntax flag:
                return new TomlNode(flag.Value, line);
            case ArraySyntax array:
                var items = array.Items.Select(item => ToNode(item.Value!, path)).ToList();
                return new TomlNode(items, line);
            case InlineTableSyntax inline:
                var table = NewTable(line);
                AddPairs(table, inline.Items.Select(item => item.KeyValue!), path);
                return table;
            default:
                return new TomlNode(Value: null, line);
        }
    }

    private static TomlNode NewTable(int line) =>
        new(new OrderedDictionary<string, TomlNode>(StringComparer.Ordinal), line);

    private static int LineOf(SyntaxNode node) => node.Span.Start.Line + 1;

    /// <summary>The names in a dotted key such as <c>history.placeholders</c>.</summary>
    private static string[] PartsOf(KeySyntax key) =>
        [NameOf(key.Key), .. key.DotKeys.Select(item => NameOf(item.Key))];

    private static string NameOf(BareKeyOrStringValueSyntax? key) =>
        key switch
        {
            BareKeySyntax bare => bare.Key?.Text ?? "",
            StringValueSyntax quoted => quoted.Value ?? "",
            _ => "",
        };
}
