using System.Globalization;
using MigrationCheck.Diagnostics;
using MigrationCheck.Files;
using MigrationCheck.Histories.Layouts;
using MigrationCheck.Options;

namespace MigrationCheck.Configuration;

/// <summary>Checks every key and value of a configuration file.</summary>
/// <param name="resolvePath">Turns a path in the file into a path as shown in reports.</param>
internal sealed class ConfigurationReader(string path, Func<string, string> resolvePath)
{
    private const string HistoryBlock = "[[history]]";
    private const string AcknowledgeBlock = "[[acknowledge]]";

    public static readonly string[] FileKeys =
    [
        "include",
        "exclude",
        "pg-version",
        "baseline",
        "statistics",
        "small-table-rows",
        "placeholders",
        "rules",
        "history",
        "acknowledge",
    ];
    public static readonly string[] HistoryKeys = ["root", "layout", "transaction", "baseline", "placeholders"];
    public static readonly string[] AcknowledgeKeys = ["rule", "file", "target", "reason"];

    private readonly TomlValues _values = new(path);

    public ProjectConfiguration Read(byte[] toml)
    {
        var file = TomlParser.Parse(TextDecoder.ToText(toml, path), path);
        _values.CheckKeys(file, "the file", FileKeys);
        return new ProjectConfiguration
        {
            Path = path,
            Include = ReadPatterns(file, "include"),
            IncludeLine = file.Find("include")?.Line ?? 0,
            Exclude = ReadPatterns(file, "exclude"),
            Baseline = ReadBaseline(file),
            Statistics = _values.OptionalText(file, "statistics") is { } statistics ? resolvePath(statistics) : null,
            Placeholders = ReadPlaceholders(file),
            Histories = ReadHistories(file),
            Analysis = new AnalysisOptions
            {
                PostgresVersion = ReadPostgresVersion(file),
                SmallTableRows = ReadSmallTableRows(file),
                Severities = ReadSeverities(file),
                Acknowledgements = [.. _values.Blocks(file, "acknowledge").Select(ReadAcknowledgement)],
            },
        };
    }

    private Globs ReadPatterns(TomlNode file, string key)
    {
        if (file.Find(key) is not { } node)
        {
            return Globs.None;
        }

        if (node.Items is null)
        {
            throw _values.Error(node, $"'{key}' must be a list of patterns, such as [\"db/migrations/**\"].");
        }

        return new Globs(node.Items.Select(item => ReadPattern(item, key)));
    }

    private string ReadPattern(TomlNode node, string key)
    {
        var pattern = _values.Text(node, key);
        if (Globs.Fault(pattern) is { } fault)
        {
            throw _values.Error(node, $"the pattern '{pattern}' {fault}.");
        }

        return pattern;
    }

    private string? ReadBaseline(TomlNode table) =>
        _values.OptionalText(table, "baseline") is { } written ? resolvePath(written) : null;

    private int ReadPostgresVersion(TomlNode file)
    {
        const int Oldest = AnalysisOptions.OldestPostgres;
        const int Newest = AnalysisOptions.NewestPostgres;
        if (file.Find("pg-version") is not { } node)
        {
            return Newest;
        }

        if (node.Value is not long version || version is < Oldest or > Newest)
        {
            var message = $"'pg-version' must be a whole number from {Oldest} to {Newest}, without quotes.";
            throw _values.Error(node, message);
        }

        return (int)version;
    }

    private long ReadSmallTableRows(TomlNode file)
    {
        if (file.Find("small-table-rows") is not { } node)
        {
            return AnalysisOptions.DefaultSmallTableRows;
        }

        return node.Value is long rows and >= 0
            ? rows
            : throw _values.Error(node, "'small-table-rows' must be a whole number of 0 or more, without quotes.");
    }

    private Dictionary<string, string> ReadPlaceholders(TomlNode table)
    {
        var placeholders = new Dictionary<string, string>(StringComparer.Ordinal);
        foreach (var (name, node) in _values.Section(table, "placeholders"))
        {
            placeholders[name] = ReadPlaceholder(node, name);
        }

        return placeholders;
    }

    private string ReadPlaceholder(TomlNode node, string name) =>
        node.Value switch
        {
            string text when !text.Contains('\0') => text,
            long number => number.ToString(CultureInfo.InvariantCulture),
            bool flag => flag ? "true" : "false",
            _ => throw _values.Error(
                node,
                $"the placeholder '{name}' must be a string. Put a name that has dots in quotes."
            ),
        };

    private RuleDescriptor FindRule(TomlNode node, string idOrName)
    {
        if (RuleCatalog.Find(idOrName) is { } rule)
        {
            return rule;
        }

        var choices = string.Join(", ", RuleCatalog.All.Select(known => known.Id));
        throw _values.Error(node, $"unknown rule '{idOrName}'. The rules are {choices}.");
    }

    private Dictionary<RuleId, Severity?> ReadSeverities(TomlNode file)
    {
        var severities = new Dictionary<RuleId, Severity?>();
        foreach (var (idOrName, node) in _values.Section(file, "rules"))
        {
            var id = FindRule(node, idOrName).Id;
            var severity = ReadSeverity(node, idOrName);

            // A rule can appear twice, once by its id and once by its name.
            if (!severities.TryAdd(id, severity))
            {
                throw _values.Error(node, $"{id} already has a severity.");
            }
        }

        return severities;
    }

    /// <summary>Returns null for a rule that is turned off.</summary>
    private Severity? ReadSeverity(TomlNode node, string rule) =>
        (node.Value as string)?.ToLowerInvariant() switch
        {
            "error" => Severity.Error,
            "warning" => Severity.Warning,
            "info" => Severity.Info,
            "off" => null,
            _ => throw _values.Error(
                node,
                $"the severity of {rule} must be \"error\", \"warning\", \"info\" or \"off\"."
            ),
        };

    private List<HistoryConfiguration> ReadHistories(TomlNode file)
    {
        var histories = new List<HistoryConfiguration>();
        foreach (var block in _values.Blocks(file, "history"))
        {
            histories.Add(ReadHistory(block, earlierHistories: histories));
        }

        return histories;
    }

    private HistoryConfiguration ReadHistory(TomlNode block, List<HistoryConfiguration> earlierHistories)
    {
        _values.CheckKeys(block, HistoryBlock, HistoryKeys);
        var rootNode = _values.Required(block, HistoryBlock, "root");
        var root = resolvePath(_values.Text(rootNode, "root"));
        if (earlierHistories.Find(other => other.Root == root) is { } earlier)
        {
            throw _values.Error(rootNode, $"line {earlier.Line} already configures this root.");
        }

        return new HistoryConfiguration(root, rootNode.Line)
        {
            Layout = ReadLayout(block),
            Transaction = _values.OptionalBoolean(block, "transaction"),
            Baseline = ReadBaseline(block),
            Placeholders = ReadPlaceholders(block),
        };
    }

    private string? ReadLayout(TomlNode block)
    {
        if (block.Find("layout") is not { } node)
        {
            return null;
        }

        if (LayoutList.Find(_values.Text(node, "layout")) is { } layout)
        {
            return layout.Tool.Layout;
        }

        var choices = LayoutList.All.Select(known => known.Tool.Layout).Order(StringComparer.Ordinal);
        throw _values.Error(node, $"unknown layout '{node.Value}'. The layouts are {string.Join(", ", choices)}.");
    }

    private StoredAcknowledgement ReadAcknowledgement(TomlNode block)
    {
        _values.CheckKeys(block, AcknowledgeBlock, AcknowledgeKeys);
        var ruleNode = _values.Required(block, AcknowledgeBlock, "rule");
        return new StoredAcknowledgement(
            Rule: FindRule(ruleNode, _values.Text(ruleNode, "rule")),
            File: resolvePath(_values.RequiredText(block, AcknowledgeBlock, "file")),
            Target: _values.OptionalText(block, "target"),
            Reason: _values.RequiredText(block, AcknowledgeBlock, "reason"),
            DeclaredInFile: path,
            DeclaredAtLine: block.Line
        );
    }
}
