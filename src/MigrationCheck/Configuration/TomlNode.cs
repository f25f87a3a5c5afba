using Tomlyn;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace MigrationCheck.Configuration;

/// <summary>A TOML value that remembers its line, which Tomlyn's own model does not.</summary>
/// <param name="Value">A string, long or bool; a list of nodes; a dictionary of nodes; or null for the other kinds.</param>
internal sealed record TomlNode(object? Value, int Line)
{
    public OrderedDictionary<string, TomlNode>? Table => Value as OrderedDictionary<string, TomlNode>;

    public List<TomlNode>? Items => Value as List<TomlNode>;

    /// <exception cref="InputException">The text is not valid TOML.</exception>
    public static TomlNode Parse(string text, string path)
    {
        var document = ParseDocument(text, path);
        var root = NewTable(1);
        Fill(root, document.KeyValues, path);
        foreach (var header in document.Tables)
        {
            var names = Names(header.Name!);
            var table = NewTable(LineOf(header.Name!));
            var parent = Descend(root, names[..^1], table.Line, path);
            parent.TryAdd(
                names[^1],
                header is TableArraySyntax ? new TomlNode(new List<TomlNode>(), table.Line) : table
            );
            parent[names[^1]].Items?.Add(table);
            Fill(parent[names[^1]].Items is null ? parent[names[^1]] : table, header.Items, path);
        }

        return root;
    }

    private static DocumentSyntax ParseDocument(string text, string path)
    {
        try
        {
            var document = SyntaxParser.Parse(text, path, validate: true);
            return
                document.Diagnostics.FirstOrDefault(message => message.Kind == DiagnosticMessageKind.Error) is { } error
                ? throw new InputException(
                    $"{path}:{error.Span.Start.Line + 1}: not valid TOML: {error.Message.ReplaceLineEndings(" ")}"
                )
                : document;
        }
        catch (TomlException error)
        {
            throw new InputException(
                $"{path}:{error.Line ?? 1}: not valid TOML: {error.Message.ReplaceLineEndings(" ")}",
                error
            );
        }
    }

    private static TomlNode NewTable(int line) =>
        new(new OrderedDictionary<string, TomlNode>(StringComparer.Ordinal), line);

    private static int LineOf(SyntaxNode node) => node.Span.Start.Line + 1;

    private static string[] Names(KeySyntax key) => [Name(key.Key), .. key.DotKeys.Select(item => Name(item.Key))];

    private static string Name(BareKeyOrStringValueSyntax? key) =>
        (key is BareKeySyntax bare ? bare.Key?.Text : (key as StringValueSyntax)?.Value) ?? "";

    private static OrderedDictionary<string, TomlNode> Descend(TomlNode node, string[] names, int line, string path)
    {
        foreach (var name in names)
        {
            node.Table?.TryAdd(name, NewTable(line));
            node = node.Table?[name] ?? node;
            node = node.Items is [.., var last] ? last : node;
        }

        return node.Table
            ?? throw new InputException($"{path}:{line}: not valid TOML: a key is both a value and a table.");
    }

    private static TomlNode Fill(TomlNode table, IEnumerable<KeyValueSyntax> pairs, string path)
    {
        foreach (var pair in pairs)
        {
            var names = Names(pair.Key!);
            Descend(table, names[..^1], LineOf(pair.Key!), path)[names[^1]] = Convert(pair.Value!, path);
        }

        return table;
    }

    private static TomlNode Convert(ValueSyntax value, string path) =>
        value switch
        {
            StringValueSyntax text => new(text.Value, LineOf(value)),
            IntegerValueSyntax number => new(number.Value, LineOf(value)),
            BooleanValueSyntax flag => new(flag.Value, LineOf(value)),
            ArraySyntax array => new(array.Items.Select(item => Convert(item.Value!, path)).ToList(), LineOf(value)),
            InlineTableSyntax table => Fill(NewTable(LineOf(value)), table.Items.Select(item => item.KeyValue!), path),
            _ => new(null, LineOf(value)),
        };
}
