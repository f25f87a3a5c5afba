using MigrationCheck.Files;
using MigrationCheck.Histories.Frameworks.Liquibase;

namespace MigrationCheck.Histories.Layouts.Liquibase;

/// <summary>What the changesets of a changelog take over from it and from the includes that led to it.</summary>
/// <param name="MayBeSkipped">They run only in some contexts, or under a precondition of the changelog.</param>
internal sealed record ChangelogScope(Changelog Changelog, PropertyValues Properties, bool MayBeSkipped);

/// <summary>Follows changelogs through their includes, and collects what they run.</summary>
internal sealed class ChangelogWalk(Changelogs changelogs)
{
    private readonly Dictionary<string, string> _properties = new(StringComparer.Ordinal);
    private readonly List<LayoutStep> _first = [];
    private readonly List<LayoutStep> _inPlace = [];
    private readonly List<LayoutStep> _last = [];
    private string? _requiredEngine;
    private string? _skippedEngine;

    public List<LayoutStep> Steps => [.. _first, .. _inPlace, .. _last];

    /// <summary>Every file reached: changelogs and SQL.</summary>
    public HashSet<string> Visited { get; } = new(StringComparer.Ordinal);

    /// <summary>The database that the master's precondition asks for, or that all changesets are for.</summary>
    public string? OtherEngine => _requiredEngine ?? (Steps.Count == 0 ? _skippedEngine : null);

    /// <summary>Adds the steps of a master, unless it has been reached before.</summary>
    public void Visit(string master) => Visit(master, includedFrom: null);

    private static ChangeSetOptions OptionsOf(ChangelogNode node) => new(name => node[name]);

    private static string? FirstEngineIn(string? list) => list?.Split(',')[0].Trim();

    private void Visit(string path, ChangelogScope? includedFrom)
    {
        if (!Visited.Add(path))
        {
            return;
        }

        var inherited = includedFrom?.Properties ?? new PropertyValues(_properties);
        if (FileNames.IsSql(path))
        {
            _inPlace.Add(ChangeSetSteps.SqlStep(path, TreePath.NameOf(path), inherited, FormattedSql.Shape));
        }

        if (changelogs.Document(path) is not { } changelog)
        {
            return;
        }

        var precondition = Precondition.ToRun(changelog.Root, inherited);
        if (precondition != Precondition.Fails)
        {
            var mayBeSkipped =
                includedFrom is { MayBeSkipped: true }
                || OptionsOf(changelog.Root).HasContext
                || precondition != Precondition.Holds;
            AddEntries(new ChangelogScope(changelog, inherited.ForIncluded(), mayBeSkipped));
        }
        else if (Visited.Count == 1)
        {
            _requiredEngine = FirstEngineIn(changelog.Root.Child("preConditions")!.Child("dbms")?["type"]);
        }
    }

    private void AddEntries(ChangelogScope scope)
    {
        foreach (var node in scope.Changelog.Entries)
        {
            var dbms = node["dbms"] is { } written ? scope.Properties.ExpandKnown(written) : null;
            if (!new ChangeSetOptions(name => name == "dbms" ? dbms : node[name]).RunsOnPostgres)
            {
                _skippedEngine ??= node.Name == "changeSet" ? FirstEngineIn(dbms) : null;
            }
            else if (node.Name == "property")
            {
                AddProperties(scope, node);
            }
            else if (node.IsInclude)
            {
                FollowInclude(scope, node);
            }
            else if (node.Name == "changeSet")
            {
                AddChangeSet(scope, node);
            }
        }
    }

    private void AddProperties(ChangelogScope scope, ChangelogNode property)
    {
        var isGlobal = !"false".Equals(property["global"], StringComparison.OrdinalIgnoreCase);
        if (property["name"] is { } name && property["value"] is { } value)
        {
            scope.Properties.Add(name, value, isGlobal);
        }
        else if (property["file"] is not null && changelogs.Targets(scope.Changelog.Path, property) is [var file])
        {
            foreach (var line in LiquibaseProperties.Read(changelogs.Files.Peek(file)))
            {
                scope.Properties.Add(line.Name, line.Value, isGlobal);
            }
        }
    }

    private void FollowInclude(ChangelogScope scope, ChangelogNode include)
    {
        var changelog = scope.Changelog.Path;
        if (changelogs.Targets(changelog, include) is not { } targets)
        {
            var mayBeMissing = include["errorIfMissing"] == "false" || include["errorIfMissingOrEmpty"] == "false";
            if (!mayBeMissing)
            {
                _inPlace.Add(ChangeSetSteps.Missing(changelog, include));
            }

            return;
        }

        if (include.Name == "include" && !IsReadable(targets[0]))
        {
            var reason = $"it includes {include["file"]}, which is not a changelog in SQL, XML, YAML or JSON";
            _inPlace.Add(ChangeSetSteps.Unknown(changelog, include, reason));
            return;
        }

        var inner = scope with { MayBeSkipped = scope.MayBeSkipped || OptionsOf(include).HasContext };
        foreach (var target in targets)
        {
            Visit(target, inner);
        }
    }

    private bool IsReadable(string path) => FileNames.IsSql(path) || changelogs.Document(path) is not null;

    private void AddChangeSet(ChangelogScope scope, ChangelogNode changeSet)
    {
        var steps = new ChangeSetSteps(changelogs, scope, changeSet).List();
        Visited.UnionWith(steps.Select(step => step.Path));
        var place = changeSet["runOrder"] switch
        {
            "first" => _first,
            "last" => _last,
            _ => _inPlace,
        };
        place.AddRange(steps);
    }
}
