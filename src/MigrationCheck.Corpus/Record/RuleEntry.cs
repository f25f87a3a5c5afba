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
    public bool ClearsBar(IEnumerable<Verdict> verdicts)
    {
        var own = verdicts.Where(verdict => verdict.Rule == Id).ToList();
        var (real, mutated) = (
            Tally.Of(own.Where(verdict => verdict.Mutation is null)),
            Tally.Of(own.Where(verdict => verdict.Mutation is not null))
        );
        return Bar switch
        {
            Bar.Real => real.Judged >= 10 && real.Confirmed * 100 >= real.Judged * 98,
            Bar.Mutated => real.Refuted + mutated.Refuted == 0 && mutated.Confirmed >= 50,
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
