using MigrationCheck.Histories;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Replay;

/// <summary>The running transaction, for those who only read it.</summary>
internal interface IReadOnlyTransaction
{
    TransactionOpener Opener { get; }

    /// <summary>How the tool runs the current section.</summary>
    TransactionMode Mode { get; }

    /// <summary>The migration has said BEGIN, perhaps inside the tool's own transaction.</summary>
    bool HasWrittenBegin { get; }

    /// <summary>The section has both commands that need autocommit and others.</summary>
    bool IsMixed { get; }

    /// <summary>A merged migration was mixed, so the tool is set up to allow that.</summary>
    bool MayMix { get; }

    /// <summary>The tables on which it holds a lock that blocks writes.</summary>
    IReadOnlySet<Table> Locked { get; }

    /// <summary>Enum labels that it added, and that cannot be used until it commits.</summary>
    IReadOnlyList<(EnumType Type, string Label)> NewLabels { get; }
}
