using MigrationCheck.Histories;
using MigrationCheck.Replay.Objects;
using MigrationCheck.Replay.Rows;

namespace MigrationCheck.Replay;

/// <summary>What a step that cannot be followed may have done.</summary>
[Flags]
internal enum Doubt
{
    None = 0,
    Rows = 1,

    /// <summary>Created relations.</summary>
    Additions = 2,

    /// <summary>Changed or dropped what existed.</summary>
    Alterations = 4,
    All = Rows | Additions | Alterations,
}

/// <summary>Everything the replay knows at one moment. Rules read it; only the replay changes it.</summary>
internal sealed class Database : IReadOnlyDatabase
{
    public Database(MigrationTool tool, int postgresVersion)
    {
        (Tool, PostgresVersion) = (tool, postgresVersion);
        Deploy = new Deploy(Catalog);
        Transaction = new Transaction(Catalog);
    }

    public MigrationTool Tool { get; }

    public int PostgresVersion { get; }

    public Catalog Catalog { get; } = new();

    public Deploy Deploy { get; private set; }

    public Transaction Transaction { get; }

    public RowFacts Rows => Deploy.Rows;

    public Moment? LastUnknownWrite { get; private set; }

    IReadOnlyCatalog IReadOnlyDatabase.Catalog => Catalog;

    IReadOnlyDeploy IReadOnlyDatabase.Deploy => Deploy;

    IReadOnlyTransaction IReadOnlyDatabase.Transaction => Transaction;

    IReadOnlyRowFacts IReadOnlyDatabase.Rows => Rows;

    public void StartDeploy()
    {
        Catalog.Now = Catalog.Now with { Deploy = Catalog.Now.Deploy + 1 };
        Deploy = new Deploy(Catalog);
    }

    public void Admit(Doubt doubt)
    {
        if (doubt.HasFlag(Doubt.Rows))
        {
            Rows.ForgetAll();
            LastUnknownWrite = Catalog.Now;
        }

        if (doubt.HasFlag(Doubt.Additions))
        {
            Catalog.UnknownNamePrefixes.Add("");
        }

        if (doubt.HasFlag(Doubt.Alterations))
        {
            Catalog.Now = Catalog.Now with { Epoch = Catalog.Now.Epoch + 1 };
        }
    }
}
