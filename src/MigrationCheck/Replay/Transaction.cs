using MigrationCheck.Histories;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Replay;

/// <summary>What keeps a transaction open beyond one statement.</summary>
internal enum TransactionOpener
{
    None,

    /// <summary>BEGIN in the migration.</summary>
    Written,

    /// <summary>The migration tool's own BEGIN.</summary>
    Tool,

    /// <summary>The tool sends several statements as one query.</summary>
    Query,
}

/// <summary>The running transaction: who opened it, and what lasts until it ends.</summary>
internal sealed class Transaction(Catalog catalog)
{
    private readonly List<Action> _atEnd = [];

    public TransactionOpener Opener { get; set; }

    /// <summary>How the tool runs the current section.</summary>
    public TransactionMode Mode { get; set; }

    /// <summary>The migration has said BEGIN, perhaps inside the tool's own transaction.</summary>
    public bool HasWrittenBegin { get; set; }

    /// <summary>The section has both commands that need autocommit and others.</summary>
    public bool IsMixed { get; set; }

    /// <summary>A merged migration was mixed, so the tool is set up to allow that.</summary>
    public bool MayMix { get; set; }

    /// <summary>The tables on which it holds a lock that blocks writes.</summary>
    public HashSet<Table> Locked { get; } = [];

    /// <summary>Enum labels that it added, and that cannot be used until it commits.</summary>
    public List<(EnumType Type, string Label)> NewLabels { get; } = [];

    public void AtEnd(Action action) => _atEnd.Add(action);

    public void End()
    {
        for (var i = _atEnd.Count - 1; i >= 0; i--)
        {
            _atEnd[i]();
        }

        _atEnd.Clear();
        HasWrittenBegin = false;
        Locked.Clear();
        NewLabels.Clear();
        catalog.Uncommitted.Clear();
    }
}
