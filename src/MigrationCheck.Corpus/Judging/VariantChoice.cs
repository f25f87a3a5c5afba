using MigrationCheck.Corpus.Postgres;
using MigrationCheck.Corpus.Rows;

namespace MigrationCheck.Corpus.Judging;

/// <summary>Chooses the variants that can matter to a migration.</summary>
internal static class VariantChoice
{
    /// <param name="hasClaimAboutRows">Whether a finding or a proof says that rows matter.</param>
    public static List<Variant> For(Survey survey, Catalog before, IReadOnlyList<Step> steps, bool hasClaimAboutRows)
    {
        if (survey.Error is not null)
        {
            return [];
        }

        // Rows cannot matter here, but a claim that they do is still put to the test once.
        if (!survey.TouchesRows)
        {
            return hasClaimAboutRows ? [Variant.Set] : [];
        }

        var variants = Variant.All.ToList();
        var hasUnvalidated = survey.Tables.Any(table => table.Constraints.Exists(constraint => !constraint.IsValid));
        if (!hasUnvalidated)
        {
            variants.Remove(Variant.Unvalidated);
        }

        var addsUniqueKey = steps.Any(step => step.Redefines && (step.Has("unique") || step.Has("primary")));
        var updatesKey = survey.Written.Any(table => table.Keys.Exists(key => table.Assigned.Exists(key.Includes)));
        if (addsUniqueKey || updatesKey)
        {
            variants.Add(Variant.Pairs);
        }

        if (survey.After is { } after)
        {
            variants.AddRange(AimedRows.For(survey.ToFill, after));
        }

        variants.AddRange(new WriteRows(before, survey.Written).Variants());

        var indexing = steps.Where(MayBuildIndex).ToList();
        if (
            OversizedRows.For(survey.ToFill, column => indexing.Exists(step => step.Mentions(column.Name))) is { } large
        )
        {
            variants.Add(large);
        }

        return variants;
    }

    /// <summary>The variants for a migration whose cast has failed.</summary>
    public static IEnumerable<Variant> Castable(Survey survey)
    {
        var enumLabels = survey.NewEnums.Select(type => type.Labels[0]);

        // "1" reads as a number, as a boolean and as JSON.
        string[] texts = [.. enumLabels, "1", SampleValues.Uuid(0), "2024-01-01"];
        return texts.Distinct().Select(Variant.Castable);
    }

    private static bool MayBuildIndex(Step step) =>
        !step.IsInert && (step.Mentions("index") || step.Mentions("unique") || step.Mentions("primary"));
}
