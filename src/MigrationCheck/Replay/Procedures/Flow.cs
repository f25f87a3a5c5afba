namespace MigrationCheck.Replay.Procedures;

/// <summary>Whether the statements that follow are sure to run. Each member skips more than the last.</summary>
internal enum Flow
{
    Continues,

    /// <summary>What follows may be skipped by EXIT or CONTINUE.</summary>
    MayExit,

    /// <summary>What follows may be skipped by RETURN.</summary>
    MayReturn,
}

/// <summary>Combines the flows of several paths.</summary>
internal static class Flows
{
    /// <summary>The flow that may skip more.</summary>
    public static Flow Furthest(Flow first, Flow second) => first > second ? first : second;
}
