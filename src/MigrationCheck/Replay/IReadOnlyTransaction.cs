using MigrationCheck.Histories;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Transactions;

namespace MigrationCheck.Replay;

/// <summary>The running transaction, for those who only read it.</summary>
internal interface IReadOnlyTransaction
{
    TransactionOpener Opener { get; }

    /// <summary>How the tool runs the current section.</summary>
    TransactionMode Mode { get; }

    /// <summary>The migration has said BEGIN, perhaps inside the tool's own transaction.</summary>
    bool HasWrittenBegin { get; }

    /// <summary>The section mixes commands that cannot run in a transaction with commands that can.</summary>
    bool IsMixed { get; }

    /// <summary>A merged migration mixed such commands, so the tool must be set up to allow it.</summary>
    bool MayMix { get; }

    /// <summary>The tables on which the transaction holds a lock that blocks writes.</summary>
    IReadOnlyDictionary<Table, HeldLock> Locks { get; }

    /// <summary>The deferred checks and triggers that may be waiting for the transaction to commit.</summary>
    IReadOnlyList<PendingEvent> PendingEvents { get; }

    /// <summary>Whether a constraint is only checked at commit, as it is declared or as SET CONSTRAINTS says.</summary>
    bool IsDeferred(Constraint constraint);

    /// <summary>The migration has set a <c>lock_timeout</c>, which is still in force.</summary>
    bool HasLockTimeout { get; }

    /// <summary>The session acts as a replica, and so fires no ordinary triggers.</summary>
    bool IsReplica { get; }

    /// <inheritdoc cref="SessionSettings.SkipsBodyChecks"/>
    bool SkipsBodyChecks { get; }

    /// <inheritdoc cref="SessionSettings.MayInheritSkippedBodyChecks"/>
    bool MayInheritSkippedBodyChecks { get; }

    /// <summary>The enum labels that the transaction added, which cannot be used until it commits.</summary>
    IReadOnlyList<(EnumType Type, string Label)> NewLabels { get; }

    /// <summary>Whether the table may hold rows that this transaction has written or rewritten.</summary>
    bool MayHaveWritten(Table table);
}
