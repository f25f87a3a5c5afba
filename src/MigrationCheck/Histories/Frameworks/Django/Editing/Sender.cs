using MigrationCheck.Histories.Frameworks.Django.Models;
using MigrationCheck.Languages;
using MigrationCheck.Languages.Values;

namespace MigrationCheck.Histories.Frameworks.Django.Editing;

/// <summary>A statement that waits for the end of its migration, and follows renames until then.</summary>
/// <param name="Send">Sends it, with the names that it has by then.</param>
internal sealed record Deferred(string Table, IReadOnlyList<string> Columns, Action<Deferred> Send)
{
    /// <summary>The table that a foreign key points at.</summary>
    public string? TargetTable { get; init; }

    public string? TargetColumn { get; init; }

    /// <summary>The name of an index that is not named after its columns.</summary>
    public string? Name { get; init; }

    /// <summary>The operation that asked for it.</summary>
    public Place Place { get; init; }

    public bool Mentions(string table, string column) =>
        (Table == table && Columns.Contains(column)) || (TargetTable == table && TargetColumn == column);
}

/// <summary>Sends the statements of one migration, and holds back those that Django runs at its end.</summary>
internal sealed class Sender(SqlOutput output, Introspection database)
{
    /// <summary>Stands for a part of a statement that is not known.</summary>
    public const string Hole = TextValue.Hole;

    private List<Deferred> _deferred = [];

    /// <summary>The operation in hand.</summary>
    public Place Place { get; set; }

    public Introspection Database { get; } = database;

    public void Send(string sql) => output.Send(Place, sql);

    public void Alter(string table, string change) => Send($"ALTER TABLE {DjangoNames.Quote(table)} {change}");

    /// <summary>SQL that the migration itself holds.</summary>
    public void SendRaw(Value sql) => output.SendRaw(Place, sql);

    public void Unknown(string reason, Reach reach) => output.Unknown(Place, reason, reach);

    /// <summary>A change to a table of which nothing more is known.</summary>
    public void UnknownChange(string table) => Alter(table, $"ADD {Hole} {Hole}, DROP {Hole}");

    /// <summary>Keeps a table that no migration here creates from being reported as missing.</summary>
    public void NoteOutsideTable(string table) => output.NoteOutsideRelations(DjangoNames.Bare(table));

    /// <summary>Lists an operation that Django itself would refuse, although its SQL may pass.</summary>
    public void NoteRefusal(string cause) => Unknown($"{cause}, so Django may refuse this", Reach.Nothing);

    public void NoteMissingField(ModelKey model, string table, string name)
    {
        output.NoteMissingField(DjangoNames.Bare(table), name);
        NoteRefusal($"the model {model} has no field {name}");
    }

    /// <summary>Django stops at a model that it lacks, and sends nothing. This statement fails in its place.</summary>
    public void FailOnTable(string table)
    {
        output.NoteMissingModel(DjangoNames.Bare(table));
        Send($"ANALYZE /* Django looks for this model. */ {DjangoNames.Quote(table)}");
    }

    /// <summary>Django stops at a field that it lacks, and sends nothing. This statement fails in its place.</summary>
    public void FailOnColumn(string table, string column) =>
        Alter(table, $"ALTER /* Django looks for this field. */ {DjangoNames.Quote(column)} SET STATISTICS -1");

    public void Defer(Deferred statement) => _deferred.Add(statement with { Place = Place });

    public bool HasDeferred(string table, string column) =>
        _deferred.Exists(waiting => waiting.Mentions(table, column));

    public bool CancelDeferred(Predicate<Deferred> isCancelled) => _deferred.RemoveAll(isCancelled) > 0;

    public void RenameInDeferred(string table, string newName) =>
        _deferred = _deferred.ConvertAll(waiting =>
            waiting with
            {
                Table = waiting.Table == table ? newName : waiting.Table,
                TargetTable = waiting.TargetTable == table ? newName : waiting.TargetTable,
            }
        );

    public void RenameInDeferred(string table, string column, string newName)
    {
        _deferred = _deferred.ConvertAll(waiting => waiting.Mentions(table, column) ? Renamed(waiting) : waiting);

        Deferred Renamed(Deferred waiting) =>
            waiting with
            {
                Columns = waiting.Table == table ? [.. waiting.Columns.Select(NameOf)] : waiting.Columns,
                TargetColumn = waiting.TargetTable == table ? NameOf(waiting.TargetColumn!) : waiting.TargetColumn,
            };

        string NameOf(string name) => name == column ? newName : name;
    }

    public void SendDeferred()
    {
        foreach (var statement in _deferred)
        {
            Place = statement.Place;
            statement.Send(statement);
        }

        _deferred.Clear();
    }
}
