using MigrationCheck.Analysis.Data.Live;
using MigrationCheck.Diagnostics;
using MigrationCheck.Histories;
using MigrationCheck.Options;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Projections;
using MigrationCheck.Replay.Transactions;
using MigrationCheck.Rules;

namespace MigrationCheck.Analysis.Data;

/// <summary>
/// Notes, while one history is replayed, what statistics or a database could tell about its findings.
/// </summary>
internal sealed class QuestionCollector(DataSource source)
{
    private readonly TableNameHistory _names = new();
    private readonly Dictionary<Column, List<string>> _formerColumnNames = [];
    private readonly AnswerLimits _limits = new();
    private Dictionary<DeployedName, List<TableTrait>>? _traits;

    // Once a part of the change has been deployed, a database no longer shows what the next part starts from.
    private bool _hasDeployedChange;

    /// <summary>Call this before the rules see a step of a checked migration.</summary>
    public void Prepare(Step step)
    {
        var migration = step.Site.Migration;
        var isToBeDeployed = migration.State == ChangeState.Added || migration.Kind == MigrationKind.Repeatable;
        var isAsked = source == DataSource.Database && isToBeDeployed && !_hasDeployedChange;
        step.Database.Deploy.Projection.IsAskedOfDatabase = isAsked;
        if (isAsked)
        {
            // The first step is the last chance, as a statement on one table can take a foreign key from another.
            _traits ??= TablesOf(step).ToDictionary(NameOf, TableTraits.Of);
            _limits.Note(step);
        }
    }

    /// <summary>Call this at the end of every deploy, checked or not.</summary>
    public void NoteEndOfDeploy(Step step)
    {
        if (source == DataSource.None)
        {
            return;
        }

        if (step.Site.Migration.State == ChangeState.Added)
        {
            _hasDeployedChange = true;
            return;
        }

        _traits = null;
        _names.States.Add(TablesOf(step).ToDictionary(object (table) => table, NameOf));
        foreach (var column in step.Database.Deploy.Renamed.Select(rename => rename.Item).OfType<Column>())
        {
            _formerColumnNames.TryAdd(column, []);
            _formerColumnNames[column].Insert(0, step.Database.Deploy.DeployedName(column));
        }
    }

    /// <returns>Null when there is no data to ask.</returns>
    public DataQuestions? About(Step step, RuleDescriptor rule, Violation violation)
    {
        if (source == DataSource.None)
        {
            return null;
        }

        var table = TableOf(step, violation.Target);
        var column = violation.Target.Column is { } name ? table?.FindColumn(name) : null;
        var projection = step.Database.Deploy.Projection;
        var ownTables = new[] { step.Table, table }.OfType<Table>().Select(own => projection.Deployed(step, own));
        return new DataQuestions(SizedTables(step, rule, table), _names)
        {
            Preflight = _limits.Apply(step, violation.Preflight),
            OwnTables = [.. ownTables.OfType<DeployedTable>()],
            NewName = (step.Operation as CreateIndex)?.Name ?? (step.Operation as AddConstraint)?.Name,
            Traits = _traits ?? [],
            Evidence = table is null ? SampleEvidence.None : EvidenceFor(step, rule, table, column),
            ColumnNames = column is null
                ? []
                : [step.Database.Deploy.DeployedName(column), .. _formerColumnNames.GetValueOrDefault(column, [])],
        };
    }

    private static IEnumerable<Table> TablesOf(Step step) =>
        step.Catalog.Schemas.SelectMany(schema => schema.Relations.Values).OfType<Table>();

    private static DeployedName NameOf(Table table) => new(table.Schema.Name, table.Name);

    private static Table? TableOf(Step step, Target target)
    {
        if (step.Table is { } own && own.Name == target.Table && own.Schema.Name == target.Schema)
        {
            return own;
        }

        return target.Table is null ? null : step.Catalog.FindTable(new QualifiedName(target.Schema, target.Table));
    }

    private static List<SizedTable> SizedTables(Step step, RuleDescriptor rule, Table? table)
    {
        if (table is null)
        {
            return [];
        }

        // A lock that is held during a copy lasts as long as the copied table takes to read.
        var scanned = rule.Category == RuleCategory.Lock ? BulkWrites.ScannedBy(step) : null;
        var projection = step.Database.Deploy.Projection;
        var sized = new List<SizedTable>();
        foreach (var member in new[] { table, scanned ?? table }.Distinct())
        {
            if (projection.Deployed(step, member) is not { } deployed || MayHaveGrown(step, member))
            {
                return [];
            }

            sized.Add(new SizedTable(member.DisplayName, deployed, Identity: member));
        }

        return sized;
    }

    private static bool MayHaveGrown(Step step, Table table)
    {
        var family = table.WithDescendants().Concat(DeployProjection.Ancestors(table));
        var writes = family.SelectMany(step.Database.WriteLog.To);
        return step.Database.Deploy.Projection.WasRegrouped(table)
            || step.Database.LastUnknownWrite?.Deploy == step.Catalog.Now.Deploy
            || writes.Any(logged => logged.Write is Insert && !ListsItsRows(logged));
    }

    /// <summary>An INSERT inside a block or a routine may run any number of times.</summary>
    private static bool ListsItsRows(LoggedWrite logged) =>
        logged is { IsSure: true, Write: Insert { Source.Values.Count: > 0 and <= 1000, IsInMerge: false } };

    private static SampleEvidence EvidenceFor(Step step, RuleDescriptor rule, Table table, Column? column)
    {
        // A sample shows the rows from before the deploy, and so says nothing once the deploy has changed them.
        if (step.Database.WriteLog.To(table).Count > 0)
        {
            return SampleEvidence.None;
        }

        var isAboutNull = rule == RuleCatalog.NotNullFails;
        if (column is null || step.Catalog.IsNew(column))
        {
            return isAboutNull && step.Operation is not DataOperation ? SampleEvidence.RowCount : SampleEvidence.None;
        }

        if (step.Database.Deploy.Retyped.Contains(column))
        {
            return SampleEvidence.None;
        }

        if (isAboutNull && step.Operation is SetNotNull or AddConstraint or ValidateConstraint)
        {
            return SampleEvidence.NullShare;
        }

        var index = (step.Operation as CreateIndex)?.Index ?? (step.Operation as AddConstraint)?.Index;
        var isPlainKey = index is { IsUnique: true, Keys: [{ Column: not null }], Where: null };
        return rule == RuleCatalog.UniqueFails && isPlainKey ? SampleEvidence.DistinctCount : SampleEvidence.None;
    }
}
