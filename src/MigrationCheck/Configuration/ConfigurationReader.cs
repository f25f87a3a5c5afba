using System.Globalization;
using MigrationCheck.Diagnostics;
using MigrationCheck.Files;
using MigrationCheck.Histories.Layouts;
using MigrationCheck.Options;

namespace MigrationCheck.Configuration;

/// <summary>Checks every key and value of a configuration file.</summary>
/// <param name="resolve">Turns a path in the file into a path as shown in reports.</param>
internal sealed class ConfigurationReader(string path, Func<string, string> resolve)
{
    public ProjectConfiguration Read(byte[] toml)
    {
        var keys = Keys(
            TomlNode.Parse(TextDecoder.ToText(toml, path), path),
            "the file",
            ["include", "exclude", "pg-version", "baseline", "placeholders", "rules", "history", "acknowledge"]
        );
        return new ProjectConfiguration
        {
            Path = path,
            Include = Patterns(keys, "include"),
            IncludeLine = keys.GetValueOrDefault("include")?.Line ?? 0,
            Exclude = Patterns(keys, "exclude"),
            Baseline = OptionalPath(keys, "baseline"),
            Placeholders = Placeholders(keys),
            Histories = Histories(keys),
            Analysis = new AnalysisOptions
            {
                PostgresVersion = keys.TryGetValue("pg-version", out var version)
                    ? PostgresVersion(version)
                    : AnalysisOptions.NewestPostgres,
                Severities = Severities(keys),
                Acknowledgements = [.. Blocks(keys, "acknowledge").Select(Acknowledgement)],
            },
        };
    }

    private InputException Error(TomlNode node, string message) => new($"{path}:{node.Line}: {message}");

    private OrderedDictionary<string, TomlNode> Table(TomlNode node, string what) =>
        node.Table ?? throw Error(node, $"{what} must be a table.");

    private OrderedDictionary<string, TomlNode> Keys(TomlNode node, string what, string[] valid)
    {
        var table = Table(node, what);
        foreach (var (key, value) in table)
        {
            if (!valid.Contains(key))
            {
                throw Error(value, $"unknown key '{key}'. The keys of {what} are {string.Join(", ", valid)}.");
            }
        }

        return table;
    }

    private string Text(TomlNode node, string key) =>
        node.Value is string text && !string.IsNullOrWhiteSpace(text) && !text.Contains('\0')
            ? text.Trim()
            : throw Error(node, $"'{key}' must be a string that is not empty.");

    private TomlNode Required(TomlNode block, string what, string key) =>
        block.Table!.GetValueOrDefault(key) ?? throw Error(block, $"{what} needs a '{key}'.");

    private string? OptionalPath(OrderedDictionary<string, TomlNode> keys, string key) =>
        keys.TryGetValue(key, out var node) ? resolve(Text(node, key)) : null;

    private List<TomlNode> Blocks(OrderedDictionary<string, TomlNode> keys, string key) =>
        keys.TryGetValue(key, out var node)
            ? node.Items ?? throw Error(node, $"write each '{key}' as [[{key}]], with double brackets.")
            : [];

    private Globs Patterns(OrderedDictionary<string, TomlNode> keys, string key)
    {
        if (!keys.TryGetValue(key, out var node))
        {
            return Globs.None;
        }

        var items = node.Items
            ?? throw Error(node, $"'{key}' must be a list of patterns, such as [\"db/migrations/**\"].");
        return new Globs(
            items.Select(item =>
                Text(item, key) is var pattern && Globs.Fault(pattern) is { } fault
                    ? throw Error(item, $"the pattern '{pattern}' {fault}.")
                    : pattern
            )
        );
    }

    private int PostgresVersion(TomlNode node) =>
        node.Value is long version and >= AnalysisOptions.OldestPostgres and <= AnalysisOptions.NewestPostgres
            ? (int)version
            : throw Error(
                node,
                $"'pg-version' must be a whole number from {AnalysisOptions.OldestPostgres} to {AnalysisOptions.NewestPostgres}, without quotes."
            );

    private Dictionary<string, string> Placeholders(OrderedDictionary<string, TomlNode> keys)
    {
        var values = new Dictionary<string, string>(StringComparer.Ordinal);
        foreach (
            var (name, node) in keys.TryGetValue("placeholders", out var table) ? Table(table, "[placeholders]") : []
        )
        {
            values[name] = node.Value switch
            {
                string text when !text.Contains('\0') => text,
                long number => number.ToString(CultureInfo.InvariantCulture),
                bool flag => flag ? "true" : "false",
                _ => throw Error(
                    node,
                    $"the placeholder '{name}' must be a string. Put a name that has dots in quotes."
                ),
            };
        }

        return values;
    }

    private RuleDescriptor ReadRule(TomlNode node, string idOrName) =>
        RuleCatalog.Find(idOrName)
        ?? throw Error(
            node,
            $"unknown rule '{idOrName}'. The rules are {string.Join(", ", RuleCatalog.All.Select(rule => rule.Id))}."
        );

    private Dictionary<RuleId, Severity?> Severities(OrderedDictionary<string, TomlNode> keys)
    {
        var severities = new Dictionary<RuleId, Severity?>();
        foreach (var (rule, node) in keys.TryGetValue("rules", out var table) ? Table(table, "[rules]") : [])
        {
            var id = ReadRule(node, rule).Id;
            Severity? severity = node.Value switch
            {
                "error" => Severity.Error,
                "warning" => Severity.Warning,
                "info" => Severity.Info,
                "off" => null,
                _ => throw Error(node, $"the severity of {rule} must be \"error\", \"warning\", \"info\" or \"off\"."),
            };
            if (!severities.TryAdd(id, severity))
            {
                throw Error(node, $"{id} already has a severity.");
            }
        }

        return severities;
    }

    private List<HistoryConfiguration> Histories(OrderedDictionary<string, TomlNode> keys)
    {
        var histories = new List<HistoryConfiguration>();
        foreach (var block in Blocks(keys, "history"))
        {
            var history = Keys(block, "[[history]]", ["root", "layout", "transaction", "baseline", "placeholders"]);
            var rootNode = Required(block, "[[history]]", "root");
            var root = resolve(Text(rootNode, "root"));
            if (histories.Find(other => other.Root == root) is { } earlier)
            {
                throw Error(rootNode, $"line {earlier.Line} already configures this root.");
            }

            histories.Add(
                new HistoryConfiguration(root, rootNode.Line)
                {
                    Layout = history.TryGetValue("layout", out var layout) ? LayoutId(layout) : null,
                    Transaction = history.TryGetValue("transaction", out var flag)
                        ? flag.Value as bool?
                            ?? throw Error(flag, "'transaction' must be true or false, without quotes.")
                        : null,
                    Baseline = OptionalPath(history, "baseline"),
                    Placeholders = Placeholders(history),
                }
            );
        }

        return histories;
    }

    private string LayoutId(TomlNode node) =>
        LayoutList.Find(Text(node, "layout"))?.Tool.Layout
        ?? throw Error(
            node,
            $"unknown layout '{node.Value}'. The layouts are {string.Join(", ", LayoutList.All.Select(layout => layout.Tool.Layout).Order(StringComparer.Ordinal))}."
        );

    private StoredAcknowledgement Acknowledgement(TomlNode block)
    {
        const string What = "[[acknowledge]]";
        var keys = Keys(block, What, ["rule", "file", "target", "reason"]);
        var rule = Required(block, What, "rule");
        return new StoredAcknowledgement(
            ReadRule(rule, Text(rule, "rule")),
            resolve(Text(Required(block, What, "file"), "file")),
            keys.TryGetValue("target", out var target) ? Text(target, "target") : null,
            Text(Required(block, What, "reason"), "reason"),
            path,
            block.Line
        );
    }
}
