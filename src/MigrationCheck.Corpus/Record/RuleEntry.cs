using MigrationCheck.Diagnostics;

namespace MigrationCheck.Corpus.Record;

/// <summary>What decides a rule's default severity.</summary>
internal enum Tier
{
    /// <summary>Always an error.</summary>
    Blocking,

    /// <summary>An error once it clears its bar, and a warning until then.</summary>
    Earned,

    /// <summary>A risk that teams often take on purpose: a warning however well it measures.</summary>
    Advisory,

    /// <summary>Information that never fails a check.</summary>
    Context,
}

/// <summary>What a rule's verdicts must show before the rule counts as trustworthy.</summary>
internal enum Bar
{
    /// <summary>Execution cannot judge the rule.</summary>
    None,

    /// <summary>At least 10 findings on real migrations judged, and 98% of them confirmed.</summary>
    Real,

    /// <summary>No finding on anything that PostgreSQL accepts, and 50 confirmed on mutants.</summary>
    Mutated,
}

/// <summary>One rule in <c>corpus/rules.json</c>.</summary>
internal sealed record RuleEntry(string Id, Tier Tier, Bar Bar, Severity Severity)
{
    private const int FewestJudged = 10;
    private const int LowestPercentConfirmed = 98;
    private const int FewestConfirmedOnMutants = 50;

    public bool ClearsBar(IEnumerable<Verdict> verdicts)
    {
        var own = verdicts.Where(verdict => verdict.Rule == Id).ToList();
        var real = Tally.Of(own.Where(verdict => verdict.Mutation is null));
        var mutated = Tally.Of(own.Where(verdict => verdict.Mutation is not null));
        return Bar switch
        {
            Bar.Real => real.Judged >= FewestJudged && real.ConfirmsAtLeast(LowestPercentConfirmed),
            Bar.Mutated => real.Refuted + mutated.Refuted == 0 && mutated.Confirmed >= FewestConfirmedOnMutants,
            _ => false,
        };
    }

    /// <summary>The default severity that the verdicts allow.</summary>
    public Severity Deserves(IEnumerable<Verdict> verdicts) =>
        Tier switch
        {
            Tier.Blocking => Severity.Error,
            Tier.Earned when ClearsBar(verdicts) => Severity.Error,
            Tier.Context => Severity.Info,
            _ => Severity.Warning,
        };
}
