using MigrationCheck.Files;

namespace MigrationCheck.Histories.Layouts.Liquibase;

/// <summary>Follows changelogs through their includes, and collects what they run.</summary>
internal sealed class ChangelogWalk
{
    private readonly Changelogs _changelogs;
    private readonly Dictionary<string, string> _properties = new(StringComparer.Ordinal);

    public ChangelogWalk(Changelogs changelogs, IEnumerable<string> masters)
    {
        _changelogs = changelogs;
        foreach (var master in masters)
        {
            Visit(master);
        }
    }

    public List<Step> Steps { get; } = [];

    /// <summary>Every file reached: changelogs and SQL.</summary>
    public HashSet<string> Visited { get; } = new(StringComparer.Ordinal);

    private static bool ChangesNothing(ChangelogNode node) =>
        node.Name
            is "comment"
                or "rollback"
                or "preConditions"
                or "validCheckSum"
                or "tagDatabase"
                or "empty"
                or "output"
                or "modifySql";

    private static Step Unknown(string changelog, ChangelogNode node, string version, string reason) =>
        new(changelog, version)
        {
            Kind = MigrationKind.NotSql,
            Unknown = (node.Line, reason),
            Fingerprint = node.Content,
        };

    private static Step Missing(string changelog, ChangelogNode node) =>
        Unknown(changelog, node, node.Content, $"it includes {node["file"] ?? node["path"]}, which was not found");

    private void Visit(string path)
    {
        if (!Visited.Add(path))
        {
            return;
        }

        if (FileNames.IsSql(path))
        {
            Steps.Add(SqlStep(path, TreePath.NameOf(path), FormattedSql.Shape));
        }

        foreach (
            var node in _changelogs
                .Document(path)
                ?.Children.Where(node => new ChangeSetOptions(name => node[name]).RunsOnPostgres)
                ?? []
        )
        {
            switch (node.Name)
            {
                case "property"
                    when node["name"] is { } name
                        && node["value"] is { } value
                        && !value.Contains("${", StringComparison.Ordinal):
                    _properties.TryAdd(name, value);
                    break;
                case "include"
                    when _changelogs.Targets(path, node) is [var target]
                        && !FileNames.IsSql(target)
                        && _changelogs.Document(target) is null:
                    Steps.Add(
                        Unknown(
                            path,
                            node,
                            node.Content,
                            $"it includes {node["file"]}, which is not a changelog in SQL, XML, YAML or JSON"
                        )
                    );
                    break;
                case "include" or "includeAll" when _changelogs.Targets(path, node) is { } targets:
                    targets.ForEach(Visit);
                    break;
                case "include"
                or "includeAll" when node["errorIfMissing"] != "false" && node["errorIfMissingOrEmpty"] != "false":
                    Steps.Add(Missing(path, node));
                    break;
                case "changeSet":
                    AddChangeSet(path, node);
                    break;
            }
        }
    }

    private void AddChangeSet(string changelog, ChangelogNode changeSet)
    {
        var id = $"{changeSet["author"]}:{changeSet["id"]}";
        var preconditions = changeSet.Children.Find(child => child.Name == "preConditions");
        var isListed = false;
        foreach (var change in changeSet.Children.Where(child => !ChangesNothing(child)))
        {
            var options = new ChangeSetOptions(name => change[name] ?? changeSet[name] ?? preconditions?[name]);
            if (!options.RunsOnPostgres)
            {
                continue;
            }

            if (change.Name != "sqlFile")
            {
                Steps.AddRange(
                    isListed
                        ? []
                        :
                        [
                            Unknown(
                                changelog,
                                changeSet,
                                id,
                                $"changeset {changeSet["id"]} is written in the changelog, not in a SQL file"
                            ),
                        ]
                );
                isListed = true;
            }
            else if (_changelogs.Targets(changelog, change) is [var path])
            {
                Visited.Add(path);
                var step = SqlStep(path, $"{id} {TreePath.NameOf(path)}", script =>
                    options.AddSection(script, script.Whole)
                );
                Steps.Add(step with { Kind = options.RunsAgain ? MigrationKind.Repeatable : MigrationKind.Versioned });
            }
            else
            {
                Steps.Add(Missing(changelog, change));
            }
        }
    }

    private Step SqlStep(string path, string version, Action<Scripts.ScriptBuilder> shape) =>
        new(path, version)
        {
            CreatedAt = Versions.TimeIn(TreePath.NameOf(path)),
            Shape = script =>
            {
                script.ToolPlaceholders = _properties;
                shape(script);
            },
        };
}
