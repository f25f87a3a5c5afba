using MigrationCheck.Corpus.Record;

namespace MigrationCheck.Corpus.Publishing;

/// <summary>A pool's totals. They name no migration and no SQLSTATE, so they are safe for a held-out pool.</summary>
internal static class PoolSection
{
    public static string Of(PoolResults pool, IReadOnlyList<RuleEntry> rules)
    {
        var results = pool.Results;
        var tables = new Tables(results, rules);
        List<string> paragraphs =
        [
            Heading(pool),
            tables.Coverage(),
            "These are the failures on data, whether or not a rule looks for them.",
            tables.FailuresOnDataByCorpus(),
            "These are the rules that are judged on real migrations. Here the bar decides nothing.",
            tables.RealRules(),
        ];
        if (results.Mutants > 0)
        {
            paragraphs.Add($"These rules are judged on {results.Mutants:N0} mutants. {MutantShare.Sentence(results)}");
            paragraphs.Add(tables.MutatedRules());
        }

        return string.Join("\n\n", paragraphs);
    }

    public static string Heading(PoolResults pool)
    {
        var recorded = pool.Results.Projects.Count;
        var share = recorded == pool.Pinned ? $"{recorded}" : $"{recorded} of the {pool.Pinned}";
        var rule = pool.Pool.HeldOut ? " We look only at their totals, and change nothing because of them." : "";
        return $"## The {pool.Pool.Name} projects\n\nThese figures come from {share} {pool.Pool.Description}.{rule}";
    }
}
