using MigrationCheck.Files;
using MigrationCheck.Histories.Frameworks.Liquibase;
using MigrationCheck.Histories.Scripts;

namespace MigrationCheck.Histories.Layouts.Liquibase;

/// <summary>
/// The steps of one changeset in XML, YAML or JSON. A change that names a SQL file is a step in that file, and the
/// changes between two such are one step in the changelog.
/// </summary>
internal sealed class ChangeSetSteps(Changelogs changelogs, ChangelogScope scope, ChangelogNode changeSet)
{
    private readonly ChangeSetOptions _options = new(name => changeSet[name]);
    private readonly string _id = $"{changeSet["author"]}:{changeSet["id"]}";
    private readonly string _precondition = Precondition.ToRun(changeSet, scope.Properties);
    private readonly List<LayoutStep> _steps = [];
    private int _partsInChangelog;

    private Changelog Changelog => scope.Changelog;

    private MigrationKind Kind => _options.RunsAgain ? MigrationKind.Repeatable : MigrationKind.Versioned;

    private bool MayNotCount => _options.IsConditional || scope.MayBeSkipped;

    public static LayoutStep SqlStep(
        string path,
        string version,
        PropertyValues properties,
        Action<ScriptBuilder> shape
    )
    {
        return new LayoutStep(path, version)
        {
            CreatedAt = Versions.TimeIn(TreePath.NameOf(path)),
            Shape = WithProperties,
        };

        void WithProperties(ScriptBuilder script)
        {
            script.ToolPlaceholders = properties.Known();
            shape(script);
        }
    }

    public static LayoutStep Missing(string changelog, ChangelogNode node) =>
        Unknown(changelog, node, $"it includes {node.WrittenTarget}, which was not found");

    public static LayoutStep Unknown(string changelog, ChangelogNode node, string reason) =>
        new(changelog, Version: node.Content)
        {
            Kind = MigrationKind.NotSql,
            Unknown = (node.Line, reason),
            Fingerprint = node.Content,
        };

    public List<LayoutStep> List()
    {
        if (_precondition == Precondition.Fails)
        {
            return Precondition.StopsDeploy(changeSet)
                ?
                [
                    Unknown(
                        Changelog.Path,
                        changeSet,
                        "its precondition asks for another database, which ends the deploy"
                    ),
                ]
                : [];
        }

        var changes = changeSet.Children.FindAll(IsChangeForPostgres);
        var inChangelog = new List<ChangelogNode>();
        foreach (var change in changes)
        {
            if (NamesSqlFile(change))
            {
                AddPart(inChangelog, isWholeChangeSet: false);
                inChangelog = [];
                AddSqlFile(change);
            }
            else
            {
                inChangelog.Add(change);
            }
        }

        AddPart(inChangelog, isWholeChangeSet: inChangelog.Count == changes.Count);
        return _steps;
    }

    private static bool NamesSqlFile(ChangelogNode change) =>
        change.Name == "sqlFile" || (change.Name is "createView" or "createProcedure" && change["path"] is not null);

    private bool IsChangeForPostgres(ChangelogNode node)
    {
        var changesNothing =
            node.Name is "comment" or "rollback" or "preConditions" or "validCheckSum" or "validCheckSums"
            || node.Name is "tagDatabase" or "empty" or "output" or "modifySql";
        return !changesNothing && ChangeSetOptions.AllowsPostgres(scope.Properties.ExpandKnown(node["dbms"] ?? "all"));
    }

    private void AddPart(List<ChangelogNode> changes, bool isWholeChangeSet)
    {
        if (changes.Count == 0)
        {
            return;
        }

        // A later part cannot test the precondition again, since the earlier ones have changed the answer.
        var isAlwaysMet = _precondition == Precondition.Holds;
        var precondition = isWholeChangeSet || isAlwaysMet ? _precondition : Precondition.Unknown;
        var condition = MayNotCount ? Precondition.AtMost(precondition) : precondition;
        var part = new ChangeSetPart(scope, changeSet, changes, condition, DataFilesOf(changes));

        // Liquibase knows a changeset by its file, its author and its id.
        var file = changeSet["logicalFilePath"] ?? Changelog.Root["logicalFilePath"] ?? Changelog.Path;
        var edited = changes.Concat(changeSet.Children.Where(child => child.Name == "modifySql"));
        _partsInChangelog++;
        _steps.Add(
            new LayoutStep(Changelog.Path, $"{TreePath.NameOf(file)} {_id} {_partsInChangelog}")
            {
                Kind = Kind,
                RunsAlways = _options.RunsAlways,
                CreatedAt = Versions.TimeIn(TreePath.NameOf(Changelog.Path)),
                Fingerprint = string.Concat(edited.Select(node => node.Content)),
                OtherFiles = [.. part.DataFiles.Values],
                Generate = settings => new ChangeSetScript(part, changelogs.Files, settings).Build(),
            }
        );
    }

    private Dictionary<ChangelogNode, string> DataFilesOf(List<ChangelogNode> changes)
    {
        var files = new Dictionary<ChangelogNode, string>();
        foreach (var change in changes.Where(change => change.Name is "loadData" or "loadUpdateData"))
        {
            if (changelogs.Targets(Changelog.Path, change) is [var path])
            {
                files[change] = path;
            }
        }

        return files;
    }

    private void AddSqlFile(ChangelogNode change)
    {
        if (changelogs.Targets(Changelog.Path, change) is not [var path])
        {
            _steps.Add(Missing(Changelog.Path, change));
            return;
        }

        var isConditional = MayNotCount || _precondition != Precondition.Holds;
        var shape = new SqlFileShape(changeSet, change, scope, isConditional);
        var step = SqlStep(path, $"{_id} {TreePath.NameOf(path)}", scope.Properties, shape.Apply);
        _steps.Add(step with { Kind = Kind, RunsAlways = _options.RunsAlways });
    }
}
