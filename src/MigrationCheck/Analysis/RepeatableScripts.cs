using MigrationCheck.Diagnostics;
using MigrationCheck.Histories;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Analysis;

/// <summary>
/// Follows what the deployed versions of repeatable scripts made, to say so when that is in the way of the change. It
/// also picks, among the findings in an unchanged script that runs again, those that the change causes.
/// </summary>
internal sealed class RepeatableScripts
{
    private readonly Dictionary<ObjectKey, Migration> _makers = [];
    private readonly Dictionary<(MigrationScript Script, TextSpan Statement), Obstacle> _obstacles = [];
    private readonly HashSet<string> _changedRelations = [];

    /// <summary>The files whose present text was replayed as deployed, though it may not be.</summary>
    private readonly HashSet<string> _doubtfulPaths = [];

    /// <param name="isChecked">The step is part of the change.</param>
    public void Before(Step step, bool isChecked)
    {
        if (isChecked)
        {
            _changedRelations.UnionWith(RelationsChangedBy(step));
            NoteObstacle(step);
        }

        NoteDoubt(step);
        NoteMaker(step);
    }

    /// <summary>The finding as it is to be reported; null when it has nothing to do with the change.</summary>
    public Finding? Review(Site site, Finding finding)
    {
        if (site.Migration.RunsAgain)
        {
            return IsCausedByChange(finding) ? WithRerunHelp(finding) : null;
        }

        var isRefusal = finding.SqlState is SqlStates.DependentObjectsExist or SqlStates.FeatureNotSupported;
        if (isRefusal && _obstacles.TryGetValue((site.Script, finding.Statement), out var obstacle))
        {
            return WithObstacleHelp(finding, obstacle);
        }

        var mayMeetItsOwnCopy = _doubtfulPaths.Contains(site.Migration.Path) && IsClash(finding);
        return mayMeetItsOwnCopy ? finding with { Severity = Severity.Warning } : finding;
    }

    private static IEnumerable<string> RelationsChangedBy(Step step) =>
        step.Operation switch
        {
            DataOperation => [],
            TableOperation change => [change.Table.Name.Name],
            CreateTable create => [create.Name.Name],
            CreateView create => [create.Name.Name],
            MoveObject move => [move.Object.Name.Name],
            DropObjects => new DropPlan(Needed(step)).All.OfType<Relation>().Select(relation => relation.Name),
            _ => [],
        };

    /// <summary>The objects that the step drops or retypes, which nothing may depend on.</summary>
    private static List<CatalogObject> Needed(Step step) =>
        step.Operation switch
        {
            DropColumn or AlterType when step.Column is { } column => [column],
            DropObjects drop => [.. drop.Objects.Select(step.Catalog.Find).OfType<CatalogObject>()],
            _ => [],
        };

    private static ObjectKey? KeyOfCreated(Step step) =>
        step.Operation switch
        {
            CreateView create => new ObjectKey(step.Catalog.SchemaFor(create.Name), create.Name.Name),
            CreateRoutine create => new ObjectKey(step.Catalog.SchemaFor(create.Name), create.Name.Name),
            CreateTrigger create when step.Table is { } table => new ObjectKey(table, create.Name),
            SetPolicy policy when step.Table is { } table => new ObjectKey(table, policy.Name),
            _ => null,
        };

    private static ObjectKey KeyOf(CatalogObject item) =>
        item switch
        {
            SchemaObject member => new ObjectKey(member.Schema, member.Name),
            Attachment attachment => new ObjectKey(attachment.Table, attachment.Name),
            _ => new ObjectKey(item, item.Name),
        };

    private static bool IsInDeployedRepeatable(Site site)
    {
        if (site.Migration.State != ChangeState.Merged)
        {
            return false;
        }

        var offset = site.Span.Start;
        return site.Migration.Kind == MigrationKind.Repeatable
            || site.Script.Sections.Any(part =>
                part.IsRepeatable && part.Span.Start <= offset && offset < part.Span.End
            );
    }

    private static bool IsClash(Finding finding) =>
        finding.SqlState
            is SqlStates.DuplicateTable
                or SqlStates.DuplicateColumn
                or SqlStates.DuplicateObject
                or SqlStates.DuplicateFunction
                or SqlStates.DuplicateSchema
                or SqlStates.UniqueViolation
                or SqlStates.DependentObjectsExist;

    private static Finding WithRerunHelp(Finding finding)
    {
        const string Help = "This script runs again in the same deploy, so change it together with the migration.";
        return finding with { Help = Help, Fix = null };
    }

    private void NoteMaker(Step step)
    {
        if (KeyOfCreated(step) is not { } key)
        {
            return;
        }

        if (IsInDeployedRepeatable(step.Site))
        {
            _makers[key] = step.Site.Migration;
        }
        else
        {
            _makers.Remove(key);
        }
    }

    private void NoteDoubt(Step step)
    {
        var migration = step.Site.Migration;
        var isDoubtful = migration.DeployedText switch
        {
            DeployedText.Doubtful => true,
            // Text that uses what the deployed schema lacks was written for the change.
            DeployedText.Presumed => step.UnknownNames.Columns.Count > 0 || step.UnknownNames.Relations.Count > 0,
            _ => false,
        };
        if (isDoubtful)
        {
            _doubtfulPaths.Add(migration.Path);
        }
    }

    private void NoteObstacle(Step step)
    {
        if (_makers.Count == 0)
        {
            return;
        }

        var blockers = new DropPlan(Needed(step)).Blockers.Select(blocker => blocker.Dependent).ToList();
        if (blockers.Find(blocker => _makers.ContainsKey(KeyOf(blocker))) is not { } made)
        {
            return;
        }

        var obstacle = new Obstacle(_makers[KeyOf(made)].Path, made.Description, blockers.TrueForAll(IsDoubtful));
        _obstacles.TryAdd((step.Site.Script, step.Site.Statement.Text.Span), obstacle);
    }

    private bool IsDoubtful(CatalogObject item) =>
        _makers.TryGetValue(KeyOf(item), out var maker) && _doubtfulPaths.Contains(maker.Path);

    // The script ran in the last deploy, so it can only fail now on a relation that the change has altered.
    private bool IsCausedByChange(Finding finding) =>
        finding is { SqlState: not null, Target.Table: { } relation } && _changedRelations.Contains(relation);

    private static Finding WithObstacleHelp(Finding finding, Obstacle obstacle)
    {
        var advice = $"Drop {obstacle.Description} first, and have that file create it again if it is still needed.";
        if (obstacle.IsDoubtful)
        {
            var doubt = $"The deployed version of {obstacle.Path} is in the way if it is like the present one.";
            return finding with { Severity = Severity.Warning, IsCertain = false, Help = $"{doubt} {advice}" };
        }

        var cause =
            $"The deployed version of {obstacle.Path} is in the way: editing or deleting the file does not "
            + "remove what it made before this statement runs.";
        return finding with { Help = $"{cause} {advice}" };
    }

    /// <param name="Owner">The schema or table within which the name is unique.</param>
    private readonly record struct ObjectKey(CatalogObject Owner, string Name);

    /// <summary>An object that a repeatable script made, and that depends on what a statement changes.</summary>
    private sealed record Obstacle(string Path, string Description, bool IsDoubtful);
}
