using MigrationCheck.Parsing.Syntax;
using MigrationCheck.Replay.Objects;

namespace MigrationCheck.Replay.Transactions;

/// <summary>
/// The settings that the migration has changed. SET LOCAL lasts until the transaction ends. A plain SET is counted on
/// until the migration ends too, because the next one may run on another connection.
/// </summary>
internal sealed class SessionSettings(IReadOnlyCatalog catalog)
{
    private readonly Dictionary<string, string?> _inTransaction = [];
    private readonly Dictionary<string, (string? Value, int Migration)> _uncommitted = [];
    private readonly Dictionary<string, (string? Value, int Migration)> _committed = [];

    private Moment? _bodyChecksTurnedOffAt;

    /// <summary>The running migration has turned <c>check_function_bodies</c> off, or may have.</summary>
    public bool SkipsBodyChecks => MayBeOff(ValueOf(ChangeSetting.CheckFunctionBodies));

    /// <summary>A migration of this deploy left that setting off, which lasts on its connection.</summary>
    public bool MayInheritSkippedBodyChecks => _bodyChecksTurnedOffAt?.Deploy == catalog.Now.Deploy;

    public bool HasLockTimeout => ValueOf(ChangeSetting.LockTimeout) is { } timeout && !IsZero(timeout);

    /// <summary>As a replica, the session fires no ordinary triggers and checks no foreign keys.</summary>
    public bool IsReplica =>
        "replica".Equals(ValueOf(ChangeSetting.ReplicationRole), StringComparison.OrdinalIgnoreCase);

    /// <param name="isGuarded">The change may not happen, so it can only take a protection away.</param>
    public void Change(ChangeSetting change, bool isGuarded)
    {
        var setsTimeout = change is { Name: ChangeSetting.LockTimeout, Value: { } timeout } && !IsZero(timeout);
        if (isGuarded && setsTimeout)
        {
            // Within the branch, the timeout is set for the statements that follow.
            _inTransaction[change.Name] = change.Value;
            return;
        }

        var isAboutBodyChecks = change.Name == ChangeSetting.CheckFunctionBodies;
        if (isAboutBodyChecks && !change.IsLocal)
        {
            _bodyChecksTurnedOffAt = MayBeOff(change.Value) ? catalog.Now : null;
        }

        var value = isGuarded && !isAboutBodyChecks ? null : change.Value;
        _inTransaction[change.Name] = value;
        if (!change.IsLocal)
        {
            _uncommitted[change.Name] = (value, catalog.Now.Migration);
        }
    }

    public void RollBack() => _uncommitted.Clear();

    public void EndTransaction()
    {
        foreach (var (name, setting) in _uncommitted)
        {
            _committed[name] = setting;
        }

        _uncommitted.Clear();
        _inTransaction.Clear();
    }

    /// <summary>Whether a duration such as <c>0</c> or <c>'0s'</c> has digits, and all of them are zeros.</summary>
    private static bool IsZero(string duration) =>
        duration.Contains('0', StringComparison.Ordinal) && !duration.AsSpan().ContainsAnyInRange('1', '9');

    private static bool MayBeOff(string? value) =>
        value?.ToLowerInvariant() is not (null or "on" or "true" or "t" or "yes" or "y" or "1");

    private string? ValueOf(string name)
    {
        if (_inTransaction.TryGetValue(name, out var value))
        {
            return value;
        }

        var committed = _committed.GetValueOrDefault(name);
        return committed.Migration == catalog.Now.Migration ? committed.Value : null;
    }
}
