using MigrationCheck.Histories;
using MigrationCheck.Parsing;
using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Postgres;
using MigrationCheck.Replay.Procedures;
using MigrationCheck.Replay.Rows;

namespace MigrationCheck.Replay;

/// <summary>An operation about to take effect, with a read-only view of the state before it.</summary>
internal class Step(IReadOnlyDatabase database, Site site, Operation operation, Frame frame)
{
    private Dictionary<Delegate, object>? _shared;

    public IReadOnlyDatabase Database { get; } = database;

    public Site Site { get; } = site;

    public Operation Operation { get; } = operation;

    public Frame Frame { get; } = frame;

    /// <summary>The table of a <see cref="TableOperation"/>; a stand-in when the catalog does not list it.</summary>
    public Table? Table { get; init; }

    /// <summary>The column of a <see cref="ColumnOperation"/>; a stand-in when the table does not list it.</summary>
    public Column? Column { get; init; }

    /// <summary>The table surely does not exist.</summary>
    public bool TableIsMissing { get; init; }

    public UnknownNames UnknownNames => field ??= UnknownNames.In(this);

    public IReadOnlyCatalog Catalog => Database.Catalog;

    public IReadOnlyRowFacts Rows => Database.Rows;

    /// <summary>Whether the operation leaves the table's children alone.</summary>
    public bool Only => Operation is TableOperation { Table.Only: true };

    /// <summary>
    /// The text that the operation was read from, or null when it comes from a string of dynamic SQL.
    /// </summary>
    public SqlText? Text
    {
        get
        {
            var isWrittenInFile = Site.Statement.Operations.Any(written => ReferenceEquals(written, Operation));
            if (!isWrittenInFile)
            {
                return null;
            }

            return Operation.Text ?? Site.Statement.Text;
        }
    }

    /// <summary>The table's column of that name, or a stand-in for it.</summary>
    public static Column ColumnOf(Table table, string name) =>
        table.FindColumn(name) ?? new Column(table, name) { IsAssumed = true };

    /// <summary>Works out once what several rules ask about this step. None of them may change the result.</summary>
    /// <param name="workOut">A static method, which also names the result.</param>
    public T Shared<T>(Func<Step, T> workOut)
        where T : class
    {
        _shared ??= [];
        if (!_shared.TryGetValue(workOut, out var result))
        {
            result = workOut(this);
            _shared[workOut] = result;
        }

        return (T)result;
    }

    /// <summary>Whether a relation that the catalog does not list can be called missing.</summary>
    public bool IsMissing(QualifiedName relation) => IsMissing(Catalog, Site, relation);

    /// <inheritdoc cref="IsMissing(QualifiedName)"/>
    public static bool IsMissing(IReadOnlyCatalog catalog, Site site, QualifiedName relation)
    {
        if (site.Migration.State != ChangeState.Merged && site.Script.TablesOfMissingModels.Contains(relation.Name))
        {
            return true;
        }

        if (!catalog.IsSurelyAbsent(relation) || site.Script.HasUnresolvedPlaceholders)
        {
            return false;
        }

        if (site.Migration.State != ChangeState.Merged || catalog.WasRemoved(relation))
        {
            return true;
        }

        // A merged migration that uses a name never seen before shows that the history is partial, unless the name
        // looks like a typo.
        return NearestName.Among(relation.Name, catalog.TableNamesBeside(relation)) is not null;
    }

    /// <summary>Whether the table surely has no column of that name.</summary>
    public bool IsMissing(Table table, string column) =>
        table.FindColumn(column) is null
        && (Catalog.KnowsAllParts(table) || IsMissingFromModel(table, column))
        && !Builtins.IsSystemColumn(column)
        && !Site.Script.HasUnresolvedPlaceholders;

    /// <summary>A framework refuses a field that its model lacks, whatever else the table may hold.</summary>
    public bool IsMissingFromModel(Table table, string column) =>
        Site.Migration.State != ChangeState.Merged && Site.Script.ColumnsOfMissingFields.Contains((table.Name, column));
}

/// <summary>Stands in for an operation once all the migrations of a deploy have run.</summary>
internal sealed record DeployEnded : Operation;

/// <summary>Is told of each step of a replay, and of what the replay has to skip.</summary>
internal interface IReplayObserver
{
    /// <summary>The step is about to take effect.</summary>
    void Before(Step step);

    /// <summary>The replay could not follow something.</summary>
    void Skipped(Site site, string reason);
}
