namespace MigrationCheck.Parsing.Syntax;

/// <summary>What a table lock keeps other sessions from doing, from weak to strong.</summary>
internal enum LockLevel
{
    /// <summary>SHARE UPDATE EXCLUSIVE or weaker: others still read and write.</summary>
    Weak,

    /// <summary>SHARE, SHARE ROW EXCLUSIVE or EXCLUSIVE.</summary>
    BlocksWrites,

    /// <summary>ACCESS EXCLUSIVE.</summary>
    BlocksReads,
}

/// <summary>Changes how the session behaves, and no object or row.</summary>
internal abstract record SessionOperation : Operation;

/// <summary>SET, RESET or <c>set_config</c> of a setting that the replay follows.</summary>
/// <param name="Value">Null restores the default. A value that is computed is empty.</param>
internal sealed record ChangeSetting(string Name, string? Value, bool IsLocal) : SessionOperation
{
    public const string LockTimeout = "lock_timeout";

    public const string ReplicationRole = "session_replication_role";
    public const string CheckFunctionBodies = "check_function_bodies";

    public static IReadOnlyList<string> FollowedNames { get; } = [LockTimeout, ReplicationRole, CheckFunctionBodies];
}

/// <summary>SET CONSTRAINTS.</summary>
/// <param name="Names">Empty for ALL.</param>
internal sealed record SetConstraints(IReadOnlyList<QualifiedName> Names, bool IsDeferred) : SessionOperation;
