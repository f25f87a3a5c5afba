using MigrationCheck.Histories;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows;
using MigrationCheck.Replay.Rows.Seeds;

namespace MigrationCheck.Replay;

/// <summary>What a step that cannot be followed may have done.</summary>
[Flags]
internal enum Doubt
{
    None = 0,

    /// <summary>It may have written rows.</summary>
    Rows = 1,

    /// <summary>It may have created relations.</summary>
    Additions = 2,

    /// <summary>It may have changed or dropped objects that existed.</summary>
    Alterations = 4,
    All = Rows | Additions | Alterations,
}

/// <summary>Everything the replay knows at one moment. Rules read it; only the replay changes it.</summary>
internal sealed class Database : IReadOnlyDatabase
{
    private readonly SeededRows _seeds = new();

    public Database(MigrationTool tool, int postgresVersion)
    {
        Tool = tool;
        PostgresVersion = postgresVersion;
        Deploy = new Deploy(Catalog, _seeds);
        Transaction = new Transaction(Catalog);
        WriteLog = new WriteLog(Catalog);
    }

    public MigrationTool Tool { get; }

    public int PostgresVersion { get; }

    public Catalog Catalog { get; } = new();

    public Deploy Deploy { get; private set; }

    public Transaction Transaction { get; }

    public RowFacts Rows => Deploy.Rows;

    public WriteLog WriteLog { get; }

    public NameLedger Names { get; } = new();

    IReadOnlyNameLedger IReadOnlyDatabase.Names => Names;

    IReadOnlyWriteLog IReadOnlyDatabase.WriteLog => WriteLog;

    public Moment? LastUnknownWrite { get; private set; }

    IReadOnlyCatalog IReadOnlyDatabase.Catalog => Catalog;

    IReadOnlyDeploy IReadOnlyDatabase.Deploy => Deploy;

    IReadOnlyTransaction IReadOnlyDatabase.Transaction => Transaction;

    IReadOnlyRowFacts IReadOnlyDatabase.Rows => Rows;

    public void StartDeploy()
    {
        Catalog.Now = Catalog.Now with { Deploy = Catalog.Now.Deploy + 1 };
        Deploy = new Deploy(Catalog, _seeds);
    }

    /// <summary>Gives up the knowledge that a step which cannot be followed may have made false.</summary>
    public void ApplyDoubt(Doubt doubt)
    {
        if (doubt.HasFlag(Doubt.Rows))
        {
            Rows.ForgetAll();
            LastUnknownWrite = Catalog.Now;
        }

        if (doubt.HasFlag(Doubt.Additions) || doubt.HasFlag(Doubt.Alterations))
        {
            Names.NoteUnknownStep(Catalog.Now);
        }

        if (doubt.HasFlag(Doubt.Additions))
        {
            // Every name starts with the empty prefix, so any relation may exist now.
            Catalog.UnknownNamePrefixes.Add("");
            foreach (var schema in Catalog.Schemas)
            {
                schema.DoubtFreedNames(_ => true);
            }
        }

        if (doubt.HasFlag(Doubt.Alterations))
        {
            Catalog.Now = Catalog.Now with { Epoch = Catalog.Now.Epoch + 1 };
        }
    }
}
