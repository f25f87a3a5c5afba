using MigrationCheck.Histories;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows;

namespace MigrationCheck.Replay;

/// <summary>Everything that the replay knows at one moment, as rules see it.</summary>
internal interface IReadOnlyDatabase
{
    MigrationTool Tool { get; }

    int PostgresVersion { get; }

    IReadOnlyCatalog Catalog { get; }

    IReadOnlyDeploy Deploy { get; }

    IReadOnlyTransaction Transaction { get; }

    IReadOnlyRowFacts Rows { get; }

    IReadOnlyWriteLog WriteLog { get; }

    IReadOnlyNameLedger Names { get; }

    /// <summary>When a step that cannot be followed last had the chance to write rows.</summary>
    Moment? LastUnknownWrite { get; }
}
