using MigrationCheck.Corpus.Record;

namespace MigrationCheck.Corpus.Publishing;

/// <summary>Says how many of the failing mutants were reported, whichever rule they belong to.</summary>
internal static class MutantShare
{
    public static string Sentence(Results results)
    {
        var failing = results.Mutants - results.Records.Sum(record => record.MutantsAccepted);

        // A mutant has at most one miss, which is its first failing statement.
        var missed = results.Verdicts.Count(verdict => verdict is { Mutation: not null, Outcome: Outcome.Missed });
        var reported = failing - missed;
        return $"Of the {failing:N0} mutants that fail, **{reported:N0}** ({Table.Share(reported, failing)}) "
            + "had a finding with the right SQLSTATE on their first failing statement.";
    }
}
